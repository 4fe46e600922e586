"""`ssar review --base`."""
import json
import pathlib
import re
import shutil
import subprocess
import unittest

from program import TOOLS, ProgramTest, ssar
from sarif_log import marked, results_in

BANK = """import "lib/steps.ssar"
const N = 2
proc Teller(i: 1..N) = transfer(i); Teller(i)
proc Lock(k: 1..2) = lock(k); unlock(k); Lock(k)
proc Bank = (||| i in 1..N . Teller(i)) ||{lock, unlock} (Lock(1) ||| Lock(2))
proc Clock = tick; Clock
check live: Bank deadlock free refined by Locking
check ticks: Clock |= [true*]<tick>true
"""
STEPS = """step Locking =
  [transfer(1) ~> lock(1); lock(2); unlock(2); unlock(1)]
  [transfer(2) ~>
     begin;
     lock(1); lock(2);
     unlock(2); unlock(1)]
"""
CROSSED = STEPS.replace("     lock(1); lock(2);", "     lock(2); lock(1);")


class ChangesTest(ProgramTest):
    def git(self, *arguments):
        return subprocess.run(["git", "-c", "user.name=test", "-c", "user.email=test@localhost", *arguments],
                              cwd=self.folder, capture_output=True, text=True, check=True).stdout

    def commit(self, bank=BANK, steps=STEPS):
        self.edit(bank, steps)
        self.git("init", "-q")
        self.git("add", ".")
        self.git("commit", "-q", "--allow-empty", "--no-gpg-sign", "-m", "base")

    def edit(self, bank=BANK, steps=STEPS):
        (self.folder / "lib").mkdir(exist_ok=True)
        self.write("bank.ssar", bank)
        self.write("lib/steps.ssar", steps)

    def review(self, *flags, path="bank.ssar", base="HEAD", **options):
        return ssar("review", path, "--base", base, *flags, **{"cwd": self.folder, **options})

    def changes(self, *flags, traps=False, **options):
        done = self.review("--format", "json", *flags, **options)
        changes = [(one["kind"], one["subject"]) for one in json.loads(done.stdout)["changes"]]
        return done.returncode, [one for one in changes if one[0].startswith("trap") == traps]


class Verdicts(ChangesTest):
    def test_comments_and_layout_reach_nothing(self):
        self.commit()
        self.edit("// A bank\n" + BANK.replace("; ", " ;\n "), STEPS.replace("begin;", "begin; /* now */"))
        self.assertEqual(self.changes(), (0, []))
        self.assertEqual(self.review().stdout, "since HEAD: nothing got worse; the change reaches 0 of 2 claims\n")

    def test_a_change_in_an_import_breaks_a_claim_and_touches_nothing(self):
        self.commit()
        self.edit(steps=CROSSED)
        before = {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}
        self.assertEqual(self.changes(), (1, [("claim_broke", "live"), ("step_changed", "step Locking")]))
        self.assertIn(("trap_added", "step Locking"), self.changes(traps=True)[1])
        self.assertRegex(self.review().stdout, r"(?s)^since HEAD: 1 claim broke; the change reaches 1 of 2.*deadlock")
        self.assertEqual(before, {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()})

    def test_the_way_back_mends_it_and_an_old_failure_is_not_worse(self):
        self.commit(steps=CROSSED)
        self.edit()
        self.assertEqual(self.changes(), (0, [("claim_mended", "live"), ("step_changed", "step Locking")]))
        self.assertIn(("trap_removed", "lock(2)"), self.changes(traps=True)[1])
        self.edit(steps=CROSSED.replace("begin", "start"))
        self.assertEqual(self.changes(), (0, [("claim_unchanged", "live"), ("step_changed", "step Locking")]))

    def test_a_claim_that_becomes_unknown(self):
        self.commit()
        self.edit(BANK.replace("Clock = tick; Clock", "Clock = tick; (Clock ||| tick; Clock)"))
        self.assertEqual(self.changes("--max-states", 500), (3, [("claim_unknown", "ticks")]))

    def test_a_newly_blocked_action_is_worse_though_every_claim_holds(self):
        text = "check c: (a + b) ||{x, y} y |= <b>true refined by [a ~> u; v]"
        self.commit("act x\n" + text)
        self.edit("act x\n" + text.replace("u; v", "u; x"))
        code, changes = self.changes()
        self.assertEqual((code, changes[0][0]), (1, "action_blocked"))
        self.assertLessEqual({"claim_unchanged", "condition_broke"}, {kind for kind, _ in changes})
        self.commit("act x\n" + text.replace("u; v", "u; x"))
        self.edit("act x\n" + text)
        code, changes = self.changes()
        self.assertEqual(code, 0)
        self.assertLessEqual({"action_unblocked", "condition_mended"}, {kind for kind, _ in changes})

    def test_a_second_body_that_the_same_action_blocks_is_news(self):
        text = "check c: (a(1) + a(2) + c + b) ||{b} STOP |= <c>true refined by [a(1) ~> b][a(2) ~> u]"
        self.commit(text)
        self.edit(text.replace("~> u", "~> b"))
        code, changes = self.changes()
        self.assertEqual((code, changes[0][0]), (1, "action_blocked"))

    def test_a_new_claim_is_worse_if_it_brings_a_block(self):
        claim = "\n{} {}: (a + c + b) ||{{b}} STOP |= {} refined by [a ~> {}]".format
        self.commit(claim("check", "old", "<c>true", "u"))
        self.edit(claim("check", "new", "<c>true", "b"))
        code, changes = self.changes()
        self.assertEqual((code, changes[0][0]), (1, "action_blocked"))
        self.edit(claim("refute", "shown", "<a>true", "b"))
        self.assertEqual(self.changes()[0], 0)
        self.commit(claim("check", "old", "<c>true", "b"))
        self.edit(claim("check", "old", "<c>true", "b") + claim("check", "more", "<c>[c]false", "b"))
        self.assertEqual(self.changes(), (0, [("claim_added", "more")]))

    def test_a_claim_on_demand_is_reached_by_a_declaration_that_is_gone(self):
        text = ("proc P(n: 0..30000) = when n < 30000 then up; P(n + 1) + when max(n, 0) == 30000 then bad\n"
                "check c: P(0) |= [true* . bad]false  act bad\n")
        self.commit("fun max(a: 0..30000, b: 0..30000) = b\n" + text)
        self.edit(text)
        self.assertEqual(self.changes(), (1, [("claim_broke", "c")]))

    def test_an_assertion_on_demand_is_reached_by_a_new_channel(self):
        text = "channel up\nP(n) = if n < 400000 then up -> P(n + 1) else RUN(Events)\nassert RUN({up}) [T= P(0)\n"
        self.write("m.csp", text)
        self.commit()
        self.write("m.csp", text + "channel bad\n")
        self.assertEqual(self.changes(path="m.csp"), (1, [("claim_broke", "RUN({up}) [T= P(0)")]))

    def test_a_constant_or_an_aut_file_reaches_a_claim(self):
        text = 'const N = 1 proc P = import "p.aut" check c: P |= <a>true check d: b(N) |= <b(1)>true act a, b'
        self.write("p.aut", 'des (0,1,2)\n(0,"a",1)\n')
        self.commit(text)
        self.write("p.aut", 'des (0,1,2)\n(1,"a",0)\n')
        self.edit(text.replace("N = 1", "N = 2"))
        self.assertEqual(self.changes(), (1, [("claim_broke", "c"), ("claim_broke", "d")]))
        self.assertEqual(self.changes("--only", "d"), (1, [("claim_broke", "d")]))

    def test_a_renamed_claim_is_compared_with_its_old_self(self):
        self.commit()
        self.edit(BANK.replace("live:", "alive:"))
        self.assertEqual(self.changes(), (0, [("claim_renamed", "alive")]))
        self.edit(BANK.replace("live:", "alive:"), CROSSED)
        self.assertIn("alive: held, and now fails", self.review().stdout)

    def test_a_script_is_compared_too(self):
        text = "channel a, b\nP = a -> P\nQ = b -> Q\nassert P :[deadlock free]\nassert Q :[deadlock free]\n"
        self.write("m.csp", text)
        self.commit()
        self.write("m.csp", text.replace("b -> Q", "b -> STOP"))
        self.assertEqual(self.changes(path="m.csp"), (1, [("claim_broke", "Q :[deadlock free]")]))
        self.assertEqual([self.changes("--only", line, path="m.csp")[0] for line in (4, 5)], [0, 1])
        self.assertEqual([ssar("check", self.folder / "m.csp", "--only", line).returncode for line in (4, 5, 1)],
                         [0, 1, 2])
        (result,) = results_in(self, self.review("--format", "sarif", path="m.csp").stdout)
        self.assertEqual(marked(result["locations"][0], self.folder), (3, "Q = b -> STOP"))

    def test_claims_that_come_and_go(self):
        self.commit()
        self.edit(BANK.replace("ticks: Clock |= [true*]", "first: Clock |= "))
        self.assertEqual(self.changes(), (0, [("claim_added", "first"), ("claim_removed", "ticks")]))
        self.edit(BANK + "check stops: Clock |= [tick]false")
        self.assertEqual(self.changes(), (1, [("claim_broke", "stops")]))

    def test_a_file_that_is_new_or_was_broken(self):
        self.commit("check c: Nobody deadlock free")
        self.edit()
        self.write("new.ssar", BANK)
        added = [("claim_added", "live"), ("claim_added", "ticks")]
        self.assertEqual(self.changes(path="new.ssar"), (0, [("file_added", "new.ssar"), *added]))
        self.assertEqual(self.changes(), (0, [("base_unreadable", "bank.ssar"), *added]))

    def test_any_way_to_name_the_file_will_do(self):
        self.commit()
        self.edit(steps=CROSSED)
        for path, folder in (("../bank.ssar", self.folder / "lib"), (self.folder / "bank.ssar", "/")):
            self.assertEqual(self.changes(path=path, cwd=folder)[1][0], ("claim_broke", "live"))
            self.assertEqual(len(self.changes(path=path, cwd=folder)[1]), 2)

    def test_what_is_missing_gets_a_plain_answer(self):
        self.edit()
        self.assertIn("is in no git repository", self.review().stderr)
        self.commit()
        for done, words in ((self.review(base="nowhere"), "no revision `nowhere`"),
                            (ssar("review", "bank.ssar", "--base=--help", cwd=self.folder), "no revision"),
                            (self.review(env={"PATH": "/nowhere"}), "needs `git`"),
                            (self.review(path="absent.ssar"), "cannot read"),
                            (self.review(path="-"), "standard input")):
            self.assertEqual(done.returncode, 2)
            self.assertIn(words, done.stderr)


class Formats(ChangesTest):
    def test_a_finding_stands_on_the_changed_line(self):
        self.commit()
        for bank, steps, line in ((BANK, CROSSED, (5, "lock(2); lock(1);")),
                                  (BANK.replace("tick; Clock", "tick"), STEPS, (6, "proc Clock = tick"))):
            self.edit(bank, steps)
            result = results_in(self, self.review("--format", "sarif").stdout)[0]
            self.assertEqual((result["ruleId"], marked(result["locations"][0], self.folder)), ("claim-got-worse", line))
            self.assertIn("codeFlows", result)

    @unittest.skipUnless(shutil.which("cmark-gfm"), "needs cmark-gfm")
    def test_in_markdown_the_users_text_stays_text(self):
        label = r'"``` `` @team #1 <img src=x> [x](http://localhost/) www.localhost.test *a* | \\"'
        text = f"act x\nproc P = a; {label}\ncheck c: P ||{{x}} 0 deadlock free refined by [a ~> {label}; u]"
        self.commit(text)
        self.edit(text.replace("; u]", "; x]"))
        self.git("tag", "_a_`@team")
        for done in (self.review("--format", "markdown", base="_a_`@team"),
                     ssar("check", "bank.ssar", "--format", "markdown", cwd=self.folder)):
            page = subprocess.run(["cmark-gfm", "--unsafe", "-e", "autolink", "-e", "table"], input=done.stdout,
                                  capture_output=True, text=True, check=True).stdout
            self.assertEqual(done.returncode, 1)
            self.assertIn("@team #1 &lt;img src=x&gt;", page)
            self.assertLessEqual(set(re.findall(r"<(\w+)", page)), {"h3", "ul", "li", "p", "strong", "code", "pre"})
            self.assertNotRegex(re.sub(r"(?s)<code.*?</code>", "", page), "team|img|localhost")

    def test_a_comment_stays_short(self):
        claims = "".join(f"check c{number}: P |= <a>true\n" for number in range(60))
        self.commit("act a proc P = a\n" + claims)
        self.edit("act a proc P = b\n" + claims)
        lines = self.review("--format", "markdown").stdout.splitlines()
        self.assertEqual((lines[0], len(lines), lines[-1]),
                         ("### ssar, since `HEAD`: 60 claims broke; the change reaches 60 of 60 claims", 28,
                          "- and 35 more findings"))

    @unittest.skipUnless(shutil.which("actionlint", path=TOOLS), "run scripts/install-test-tools for actionlint")
    def test_the_workflow_in_the_manual_passes_actionlint(self):
        (workflow,) = re.findall(r"(?ms)^```yaml\n(.*?)^```$", pathlib.Path("docs/pull-requests.md").read_text("utf-8"))
        done = subprocess.run([TOOLS / "actionlint", "-"], input=workflow, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stdout)


if __name__ == "__main__":
    unittest.main()
