"""`ssar lsp` by its bare protocol: what an editor would not send, or could not time."""
import importlib
import json
import signal
import sys
import unittest

from program import SSAR, ProgramTest

sys.path.append("benchmarks")
Client = importlib.import_module("lsp_client").Client

PARSE_ERROR, INVALID_REQUEST, NO_METHOD, INVALID_PARAMS = -32700, -32600, -32601, -32602
NOT_INITIALISED, CANCELLED, MODIFIED = -32002, -32800, -32801
ENDLESS = "proc Endless = a; Endless; b + c; (Endless ||{a} Endless)\ncheck endless: Endless deadlock free\n"


def position_of(text, part, after=""):
    before = text[:text.index(part, text.index(after))].replace("\r\n", "\n").replace("\r", "\n").split("\n")
    return {"line": len(before) - 1, "character": len(before[-1].encode("utf-16-le")) // 2}


def range_of(text, first, past):
    return {"start": position_of(text, first), "end": position_of(text, past)}


class ServerTest(ProgramTest):
    def setUp(self):
        super().setUp()
        signal.alarm(300)
        self.uri = (self.folder / "m é.ssar").as_uri()

    def start(self, *options, initialised=True):
        self.client = Client(SSAR, *options)
        self.addCleanup(lambda: self.client.input.closed or self.client.close())
        if initialised:
            self.client.request("initialize", {"capabilities": {}, "rootUri": self.folder.as_uri()})
        return self.client

    def at(self, method, text, part, after="", uri=None, **more):
        return self.client.request("textDocument/" + method, {
            "textDocument": {"uri": uri or self.uri}, "position": position_of(text, part, after), **more})

    def run_command(self, command, claim):
        return self.client.ask("workspace/executeCommand", {"command": command, "arguments": [self.uri, claim]})

    def lenses(self):
        lenses = self.client.request("textDocument/codeLens", {"textDocument": {"uri": self.uri}})["result"]
        return [lens["command"]["title"] for lens in lenses]


class Protocol(ServerTest):
    def expect_to_go_on(self, code, request=None):
        self.assertEqual(self.client.answer_to(request)["error"]["code"], code)
        self.assertEqual(self.client.request("no/such")["error"]["code"], NO_METHOD)
        self.assertEqual([one for one in self.client.unread if "error" in one], [])

    def test_a_malformed_message_gets_an_error(self):
        client = self.start()
        for body, code in ((b"{", PARSE_ERROR), (b"", PARSE_ERROR), (b'"\xff"', PARSE_ERROR), (b"7", INVALID_REQUEST),
                           (b'{"method": 1}', INVALID_REQUEST), (b'{"id": [], "method": "x"}', INVALID_REQUEST),
                           (b"[" * 200_000 + b"]" * 200_000, INVALID_REQUEST)):
            client.write_body(body)
            self.expect_to_go_on(code)
        for header in (b"Content-Length: many\r\n\r\n{}", b"Content-Length: -2\r\n\r\n{}", b"Nonsense\r\n\r\n{}",
                       b"Content-Length: 1\r\n\r\n{}"):
            client.write(header)
            self.expect_to_go_on(PARSE_ERROR)

    def test_a_huge_message_gets_an_error(self):
        client = self.start()
        client.write_body(json.dumps({"id": 1, "method": "x" * 34_000_000}).encode())
        self.expect_to_go_on(INVALID_REQUEST)
        client.write(b"Content-Length: 999999999999999\r\n\r\n{}")
        self.expect_to_go_on(INVALID_REQUEST)

    def test_wrong_parameters_get_an_error(self):
        client = self.start()
        client.open(self.uri, "proc P = a")
        document = {"textDocument": {"uri": self.uri}}
        for method in ("hover", "definition", "references", "rename", "completion", "codeAction"):
            for parameters in (None, [], document, {"textDocument": {"uri": "file:///closed.ssar"}},
                               {**document, "position": {"line": "1"}}):
                self.expect_to_go_on(INVALID_PARAMS, client.ask("textDocument/" + method, parameters))
        deep = "[" * 100_000 + "]" * 100_000
        client.write_body(b'{"id": "deep", "method": "textDocument/rename", "params": {"position": %s, %s}'
                          % (deep.encode(), json.dumps(document)[1:].encode()))
        self.expect_to_go_on(INVALID_PARAMS, "deep")
        client.notify("textDocument/didChange", {**document, "contentChanges": [{"text": "proc Q = b"}, {"text": 1}]})
        self.assertEqual(client.request("textDocument/documentSymbol", document)["result"][0]["name"], "P")
        far = {**document, "position": {"line": 10**9, "character": 10**9}}
        self.assertIn("result", client.request("textDocument/hover", far))

    def test_the_life_cycle(self):
        client = self.start(initialised=False)
        self.assertEqual(client.request("shutdown")["error"]["code"], NOT_INITIALISED)
        self.assertEqual(client.request("initialize", {})["result"]["serverInfo"]["name"], "ssar")
        client.open(self.uri, ENDLESS)
        self.run_command("ssar.check", "endless")
        self.assertIsNone(client.request("shutdown")["result"])
        client.notify("exit")
        self.assertEqual(client.process.wait(), 0)
        client.close()
        self.assertEqual(self.start().close(), 1)


class Places(ServerTest):
    def test_they_are_in_utf16_units_of_the_text_as_the_editor_has_it(self):
        client = self.start()
        for number, lead in enumerate(("", "/* 𝒜𝒜 é */ ", "\ufeff", "/* \u200b\u00ad */\u2060", "// x\r\n\r\n",
                                       "// x\r", "/* \u2028 \x85 */ ", "\u00a0\u3000\t")):
            text = f"{lead}proc Ü𝐀 = ü; {lead}Nobody; Ü𝐀"
            uri = f"untitled:{number}"
            client.open(uri, text)
            (error,) = client.diagnostics(uri, 0)
            self.assertEqual(error["range"], range_of(text, "Nobody", "; Ü"), text)
            found = self.at("definition", text, "Ü", after="Nobody", uri=uri)["result"]
            self.assertEqual(found, {"uri": uri, "range": range_of(text, "Ü", " =")})


class Checks(ServerTest):
    def test_a_claim_that_is_too_large_for_the_background_is_checked_by_its_lens(self):
        client = self.start()
        client.open(self.uri, "check big: (||| i in 1..17 . fix(x = p(i); q(i); x)) divergence free\n"
                              "check last: a |= false")
        client.diagnostics(self.uri, 0, "last: fails")
        self.assertIn("check in full", self.lenses()[0])
        self.assertEqual(client.answer_to(self.run_command("ssar.check", "big"))["result"]["verdict"], "holds")
        self.assertRegex(self.lenses()[0], "^holds")

    def test_an_endless_check_holds_nothing_up_and_ends_in_three_ways(self):
        client = self.start()
        client.open(self.uri, ENDLESS)
        for version, (end, code) in enumerate(((lambda: self.run_command("ssar.stop", "endless"), CANCELLED),
                                               (lambda: client.notify("$/cancelRequest", {"id": request}), CANCELLED),
                                               (lambda: client.change(self.uri, 9, "proc P = a"), MODIFIED))):
            request = self.run_command("ssar.check", "endless")
            self.assertIn("stop", self.lenses()[0])
            client.open(f"untitled:{version}", "check c: Nobody deadlock free")
            client.diagnostics(f"untitled:{version}", 0, "Nobody")
            self.assertEqual(len(self.at("references", ENDLESS, "Endless")["result"]), 5)
            end()
            self.assertEqual(client.answer_to(request)["error"]["code"], code)
        self.assertEqual(self.lenses(), [])

    def test_no_verdict_outlives_its_text(self):
        client = self.start()
        client.open(self.uri, "check c: a |= true")
        for version in range(1, 41):
            client.change(self.uri, version, f"check c: a |= {'true' if version % 2 else 'false'}")
        client.diagnostics(self.uri, 40, "c: fails")
        self.assertRegex(self.lenses()[0], "^fails")
        for message in client.unread:
            self.assertFalse(message["params"]["diagnostics"] and message["params"]["version"] % 2, message)

    def test_an_import_is_read_again_when_it_changes_on_the_disk(self):
        client = self.start()
        client.open(self.uri, 'import "lib.ssar"\ncheck c: P |= <a>true')
        client.diagnostics(self.uri, 0, "cannot read")
        library = self.write("lib.ssar", "proc P = Nobody")
        client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": library.as_uri(), "type": 1}]})
        client.diagnostics(self.uri, 0, "an imported file has an error")
        client.diagnostics(library.as_uri(), None, "Nobody")
        client.notify("textDocument/didClose", {"textDocument": {"uri": self.uri}})
        self.assertEqual(client.diagnostics(library.as_uri(), None), [])

    def test_the_report_is_of_the_unsaved_text(self):
        client = self.start()
        client.open(self.uri, "check unsaved: a deadlock free")
        page = client.answer_to(self.run_command("ssar.report", None))["result"]
        self.assertRegex(page, r"(?s)^<!.*unsaved.*</html>")


class Rename(ServerTest):
    def test_it_is_refused_where_the_meaning_would_change(self):
        self.write("p.aut", 'des (0,1,2)\n(0,"foreign",1)\n')
        text = """const N = 2
            proc F = import "p.aut"
            proc P(i: 1..N) = get(i); put(N); "quoted(1)"; quoted(2); foreign
            proc Q = P(1) ||| F"""
        self.start().open(self.uri, text)
        for part, name in (("get", "put"), ("get", "Get"), ("P(i", "Q"), ("i:", "N"), ("N =", "i"), ("get", "a; b"),
                           ("get", ""), ("get", "tau"), ("quoted(2", "other"), ("foreign", "other"), ("const", "x")):
            self.assertIn("error", self.at("rename", text, part, newName=name), (part, name))
        self.assertEqual(len(self.at("rename", text, "N =", newName="Größe")["result"]["changes"][self.uri]), 3)


if __name__ == "__main__":
    unittest.main()
