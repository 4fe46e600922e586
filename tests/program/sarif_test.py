"""SARIF, as the standard and GitHub's code scanning take it."""
import json
import pathlib
import unittest
import urllib.parse

from program import ssar
from report_formats_test import HOSTILE_NAME, ReportTest
from sarif_log import SCHEMA, marked, results_in

FAILS = "check c: a; b |= [a]false\n"


class Sarif(ReportTest):
    def results_of(self, *arguments, **options):
        return results_in(self, ssar(*arguments, "--format", "sarif", **options).stdout)

    def test_every_specification_gives_a_log_that_github_takes(self):
        paths = sorted(pathlib.Path("specs").glob("[a-m]*.ssar"))
        for command in ("check", "review"):
            results = self.results_of(command, *paths, "--list-passes", "--max-states", 2000)
            self.assertGreater(len(results), len(paths))

    def test_a_claim_that_passes_is_no_alert(self):
        for command in ("check", "review"):
            arguments = (command, "specs/assembly_line.ssar", "--only", "glass_last")
            self.assertEqual(self.results_of(*arguments), [])
            self.assertEqual(self.results_of(*arguments, "--list-passes")[0]["kind"], "pass")
        rechecked = "refute c: a; c |= [a]<c>true refined by [a ~> u + (u; v)]"
        self.assertEqual(self.results_of("check", "-", text=rechecked), [])

    def test_a_clash_marks_both_of_its_places(self):
        results = self.results_of("review", "specs/peterson.ssar", "--only", "can_acquire")
        clash = next(one for one in results if one["ruleId"] == "condition-stops-verdict")
        self.assertEqual([marked(place)[1] for place in clash["locations"] + clash["relatedLocations"]],
                         ["setflag(i, true)", "setflag(i, w)"])

    def test_a_verdict_marks_its_claim_and_has_its_run(self):
        (result,) = self.results_of("check", "specs/assembly_line.ssar", "--only", "glass_last", "--list-passes")
        self.assertEqual(marked(result["locations"][0])[1], "glass_last")
        move = result["codeFlows"][0]["threadFlows"][0]["locations"][2]["location"]
        self.assertEqual((move["message"]["text"], marked(move)[1]),
                         ("adjust_gear, part of adjust, by Line", "adjust_gear"))

    def test_each_move_stands_at_its_own_action(self):
        self.write("lib.ssar", "\n" * 20 + "proc Q = go;\n tick;\n STOP\n")
        for flags in ([], ["--direct"]):
            path = self.write("m.ssar", """import "lib.ssar"
                proc Unused = tick; work; u; rest
                proc P = tick;
                  work;
                  tick;
                  go
                step Other = [rest ~> u]
                step S = [work ~> u;
                  v]
                check c: P ||{go} Q deadlock free refined by S""")
            (result,) = self.results_of("check", path, *flags)
            moves = [marked(one["location"]) for one in result["codeFlows"][0]["threadFlows"][0]["locations"]]
            self.assertEqual(moves, [(3, "tick"), (8, "u"), (9, "v"), (5, "tick"), (6, "go"), (22, "tick")])

    def test_a_verdict_that_is_easily_misread_is_no_pass(self):
        result = self.results_of("check", "specs/peterson.ssar", "--only", "traced_shared")[0]
        self.assertEqual((result["ruleId"], result["level"]), ("claim-with-caveat", "warning"))

    def test_bad_input_has_a_place_in_a_file(self):
        for text, flags in (("check c: Nobody deadlock free", []), ("proc P = a", []), (FAILS, ["--only", "d"]),
                            ("const N = 1 " + FAILS, ["--set", "N=+"])):
            self.write("m.ssar", text)
            (result,) = self.results_of("check", "m.ssar", *flags, cwd=self.folder)
            self.assertEqual((result["ruleId"], result["locations"][0]["physicalLocation"]["artifactLocation"]),
                             ("input-error", {"uri": "m.ssar"}))

    def test_an_error_without_a_file_is_a_notification(self):
        for arguments in (["absent.ssar"], ["--nonsense"]):
            text = ssar("check", *arguments, "--format", "sarif").stdout
            self.assertEqual(results_in(self, text), [])
            (invocation,) = json.loads(text)["runs"][0]["invocations"]
            self.assertFalse(invocation["executionSuccessful"])
            self.assertIn(arguments[0], invocation["toolExecutionNotifications"][0]["message"]["text"])

    def test_a_uri_has_no_dots_and_no_link(self):
        for name in ("top/a", "top/lib"):
            (self.folder / name).mkdir(parents=True)
        self.write("top/lib/broken.ssar", "proc P = Nobody")
        self.write("outside.ssar", "proc Q = Nobody")
        self.write("top/a/m.ssar", 'import "../lib/broken.ssar" import "../../outside.ssar" check c: R deadlock free')
        (self.folder / "top/link").symlink_to("a")
        for path in ("./a/../a/m.ssar", "link/m.ssar", self.folder / "top/a/m.ssar"):
            uris = {one["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]
                    for one in self.results_of("check", path, cwd=self.folder / "top")}
            self.assertEqual(uris, {"a/m.ssar", "lib/broken.ssar", (self.folder.resolve() / "outside.ssar").as_uri()})

    def test_a_fingerprint_stays_when_lines_move(self):
        def fingerprints(text):
            return [one["partialFingerprints"] for one in self.results_of("check", "-", text=text)]
        other = FAILS.replace("c:", "d:")
        self.assertEqual(fingerprints(FAILS + other)[::-1], fingerprints("\n// moved\n" + other + "  " + FAILS))

    def test_hostile_text_is_no_link_or_placeholder(self):
        for command in ("check", "review"):
            first = results_in(self, self.hostile_output(command, "--format", "sarif", "--list-passes"))[0]
            uri = first["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]
            self.assertRegex(uri, r"^[\w%.]+$")
            self.assertEqual(urllib.parse.unquote_to_bytes(uri), HOSTILE_NAME)

    @unittest.skipUnless(SCHEMA.exists(), "run scripts/install-test-tools for the schema")
    def test_the_schema_refuses_a_wrong_log(self):
        text = ssar("check", "-", "--format", "sarif", text=FAILS).stdout
        with self.assertRaisesRegex(Exception, "executionOrders"):
            results_in(self, text.replace("executionOrder", "executionOrders"))


if __name__ == "__main__":
    unittest.main()
