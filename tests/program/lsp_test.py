"""`ssar lsp` by its bare protocol: what an editor would not send, or could not time."""
import importlib
import json
import os
import pathlib
import random
import re
import signal
import sys
import unittest

from program import SSAR, ProgramTest, check

sys.path.append("benchmarks")
Client = importlib.import_module("lsp_client").Client

PARSE_ERROR, INVALID_REQUEST, NO_METHOD, INVALID_PARAMS = -32700, -32600, -32601, -32602
NOT_INITIALISED, CANCELLED, MODIFIED = -32002, -32800, -32801
ENDLESS = "proc Endless = a; Endless; b + c; (Endless ||{a} Endless)\ncheck endless: Endless deadlock free\n"
WITH_DATA = """type Colour = {red, green}
type Msg = data(num: 0..1, colour: Colour) | ack(num: 0..1) | none
act send(m: Msg), paint(c: Colour)
fun flip(m: Msg): Msg = m[num := 1 - num(m)]
proc Sender(last: Msg) = send(last); Sender(flip(last))
proc Painter = send(?got); match got { data(_, shade) => paint(shade); Painter, _ => Painter }
step Twice = [paint(?tint) ~> dip; brush(tint)]
check live: Sender(data(0, red)) ||{send} Painter deadlock free refined by Twice
check first: Sender(ack(0)) |= <send(ack(_))>true
"""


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

    def test_the_claims_that_an_edit_bears_on_come_first(self):
        client = self.start()
        text = "".join(f"step S{k} = [a ~> u]\ncheck c{k}: a |= false refined by S{k}\n" for k in range(3))
        client.open(self.uri, text)
        client.diagnostics(self.uri, 0, "c2: fails")
        client.change(self.uri, 1, text.replace("S2 = [a ~> u", "S2 = [a ~> v"))
        self.assertEqual([one["message"][:3] for one in client.diagnostics(self.uri, 1, ": fails")
                          if one["severity"] == 1], ["c2:"])
        client.diagnostics(self.uri, 1, "c1: fails")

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

    def test_an_imported_link_may_come_to_lead_elsewhere(self):
        link = self.folder / "lib.ssar"
        link.symlink_to(self.write("bad.ssar", "proc P = Nobody"))
        client = self.start()
        client.open(self.uri, 'import "lib.ssar"  check c: P deadlock free')
        client.diagnostics(self.uri, 0, "an imported file has an error")
        link.unlink()
        link.symlink_to(self.write("stuck.ssar", "proc P = a; STOP"))
        client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": link.as_uri(), "type": 2}]})
        client.diagnostics(self.uri, 0, "fails")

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

    def test_it_reaches_across_the_import_of_a_script(self):
        self.write("a.csp", "datatype D = On | Off\nchannel m : D\nP = m.On -> P\n")
        text = 'import "a.csp"  check c: P |= <m(On)>true'
        self.start().open(self.uri, text)
        for part, name in (("m(On", "bell"), ("On)", "Up")):
            changes = self.at("rename", text, part, newName=name)["result"]["changes"]
            self.assertEqual(sorted(map(len, changes.values())), [1, 2])

    def test_each_name_of_a_specification_can_be_renamed_and_the_verdicts_stay(self):
        client = self.start()
        for text in (pathlib.Path("specs/peterson.ssar").read_text(encoding="utf-8"), WITH_DATA):
            lines, verdicts = text.split("\n"), [one["verdict"] for one in check(text)[1]["checks"]]
            client.open(self.uri, text)
            edits = {}
            for line, content in enumerate(lines):
                for word in re.finditer(r"\w+", content):
                    place = {"textDocument": {"uri": self.uri}, "position": {"line": line, "character": word.start()}}
                    is_known = (line, word.start()) in edits
                    if is_known or not client.request("textDocument/prepareRename", place)["result"]:
                        continue
                    answer = client.request("textDocument/rename", {**place, "newName": word[0] + "_2"})
                    self.assertIn("result", answer, word[0])
                    edits.update({(edit["range"]["start"]["line"], edit["range"]["start"]["character"]): edit
                                  for edit in answer["result"]["changes"][self.uri]})
            self.assertGreater(len(edits), 40)
            for (line, start), edit in sorted(edits.items(), reverse=True):
                lines[line] = lines[line][:start] + edit["newText"] + lines[line][edit["range"]["end"]["character"]:]
            self.assertEqual([one["verdict"] for one in check("\n".join(lines))[1]["checks"]], verdicts)


class Help(ServerTest):
    def test_an_action_shows_its_declared_type(self):
        self.start().open(self.uri, WITH_DATA)
        self.assertEqual(self.at("hover", WITH_DATA, "paint(shade")["result"]["contents"]["value"],
                         "```ssar\nact paint(c: Colour)\n```\n```text\nperformed by Painter\n"
                         "refined: [paint(?tint) ~> dip; brush(tint)]\n```\n")

    def test_each_kind_of_typo_has_a_fix(self):
        self.start()
        for right, wrong in (("check live", "chek live"), ("(flip(", "(flipp("), ("{send}", "{sendd}"),
                             ("by Twice", "by Twise"), ("0, red", "0, redd"), ("c: Colour", "c: Color")):
            text = WITH_DATA.replace(right, wrong)
            self.client.open(self.uri, text)
            here = position_of(text, wrong)
            fix = self.at("codeAction", text, wrong, range={"start": here, "end": here})["result"][0]
            (edit,) = fix["edit"]["changes"][self.uri]
            line = text.split("\n")[here["line"]]
            start, end = (edit["range"][side]["character"] for side in ("start", "end"))
            self.assertEqual(line[:start] + edit["newText"] + line[end:], WITH_DATA.split("\n")[here["line"]])


class Typing(ServerTest):
    def test_every_request_is_answered_in_a_text_that_is_being_mangled(self):
        client, draw = self.start("--max-states", "200"), random.Random(1)
        texts = [path.read_text(encoding="utf-8") for path in sorted(pathlib.Path("specs").glob("*.*"))]
        for _ in range(int(os.environ.get("SSAR_SEED_FACTOR", 1)) * 40):
            text = draw.choice(texts)
            cut = draw.randrange(len(text))
            text = text[:cut] + draw.choice(["", "(", '"', "𝒜", "/*", "\r"]) + text[cut + draw.choice([0, 3, 10**6]):]
            client.open(self.uri, text)
            position = {"line": text.count("\n", 0, cut), "character": draw.randrange(40)}
            parameters = {"textDocument": {"uri": self.uri}, "position": position,
                          "range": {"start": position, "end": position}}
            for method in ("hover", "definition", "references", "completion", "documentSymbol", "codeLens",
                           "codeAction"):
                self.assertIn("result", client.request("textDocument/" + method, parameters), text)
            self.assertNotIn("internal error", json.dumps(client.unread), text)
            client.unread.clear()


if __name__ == "__main__":
    unittest.main()
