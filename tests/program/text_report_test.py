"""The exact words in which `check` explains a verdict."""
import os
import pty
import subprocess
import textwrap
import unittest

from program import SSAR, ProgramTest, check, ssar


class TextTest(ProgramTest):
    maxDiff = None

    def assert_shows(self, text, expected):
        """`expected` is a block of whole lines of the text, up to a common indent."""
        wanted = textwrap.dedent(expected).strip("\n").split("\n")
        lines = text.split("\n")
        start = next((at for at, line in enumerate(lines) if line.strip() == wanted[0].strip()), 0)
        self.assertEqual(textwrap.dedent("\n".join(lines[start:start + len(wanted)])), "\n".join(wanted))


def study(name, *claims):
    done = ssar("check", f"specs/{name}.ssar", *(f"--only={claim}" for claim in claims))
    return done.stdout + done.stderr


def report(text):
    return ssar("check", "-", text=text).stdout


class Debugging(TextTest):
    def test_a_failure_is_lifted_beside_the_abstract_run(self):
        self.assert_shows(study("assembly_line", "glass_last"), """
            refined system   fails: by Theorem 3, the refined system has the bug too
            scope            uninterrupted runs of the bodies only
            Counterexample:
                 abstract    refined       by
              1  get_car     get_car1      Line
              2  windscreen  windscreen    Line
              3  adjust      adjust_gear   Line
              4  adjust      adjust_motor  Line
            Why it fails, on the abstract system:
              the last move breaks `[true* . windscreen . adjust]false`""")

    def test_liveness_gets_a_lasso(self):
        self.assert_shows(report("""proc P = ask; Q  proc Q = retry; Q + done; P
            check c: P |= [ask] mu X. [!done]X refined by [retry ~> wait; poll]"""), """
            Counterexample:
                 abstract  refined  by
              1  ask       ask      P
              then, for ever:
              2  retry     wait     P
              3  retry     poll     P
            Why it fails, on the abstract system:
              the loop puts off `mu X. [!done]X` for ever""")

    def test_a_diamond_that_holds_gets_a_witness(self):
        self.assert_shows(report("check c: a; b + c |= <true* . b>true refined by [a ~> u; v]"), """
            Witness:
                 abstract  refined
              1  a         u
              2  a         v
              3  b         b""")

    def test_a_strategy_is_a_tree_in_the_words_of_the_formula(self):
        self.assert_shows(report("check c: go; (a; c + b; d) |= [go]<a + b>(<c>true && <d>true)"), """
            Why it fails:
              1  after the last move: every move fails to meet `<a + b>(<c>true && <d>true)`
              2    after a: no d is possible, which breaks `<d>true`
              3    after b: no c is possible, which breaks `<c>true`""")

    def test_a_fork_mentions_the_alternatives_that_are_no_moves(self):
        self.assert_shows(report("check c: a; (b + c; d) |= <a>[true]<d>true || [a][b]false"), """
            Why it fails:
              1  at the start: every move fails to meet `<a>[true]<d>true`, and each other alternative fails
              2    after a, b: the last move breaks `[b]false`
              3    after a, b: no d is possible, which breaks `<d>true`""")

    def test_a_part_that_stands_twice_is_quoted_where_the_run_came_by(self):
        self.assertIn("the last move breaks `[true* . b . c]false`\n",
                      report("check c: a + b; c |= [true* . a . c]false && [true* . b . c]false"))
        self.assertIn("after b, c: the last move breaks `[b . c]false`\n",
                      report("check c: a; c + b; c; d |= [a . c]false || [b . c]false"))

    def test_a_deadlock_names_offers_and_the_set_that_blocks_them(self):
        self.assert_shows(study("firmware_update", "hasty_live"), """
            Why it is stuck:
              Updater(0) waits for Application(0), which waits for Updater(0)
              Updater(0) (line 6) offers
                mark(1) (line 20): blocked by `||{reboot}` (line 13), waiting for Application(0)
              Application(0) (line 12) offers
                mark(0) (line 20): blocked by `||{reboot}` (line 13), waiting for Updater(0)""")

    def test_a_deadlock_in_the_first_state(self):
        self.assert_shows(report("proc P = a; b\nproc Q = b; a\ncheck c: P ||{a, b} Q deadlock free"), """
            Why it is stuck:
              P waits for Q, which waits for P
              P (line 1) offers
                a (line 1): blocked by `||{a, b}` (line 3), waiting for Q
              Q (line 2) offers
                b (line 2): blocked by `||{a, b}` (line 3), waiting for P""")


class Steps(TextTest):
    def test_the_table_says_what_carried_and_where_a_verdict_changes(self):
        self.assert_shows(study("payment", "refunded", "live"), """
            claim     abstract  Charge         Refund     Ship           refined
            refunded  holds     Thm 1          rechecked  Thm 1          fails (expected)
            live      holds     deadlock rule  rechecked  deadlock rule  fails (expected)

            refunded holds before and fails after step Refund, where it refines refund(1) (levels 2 and 3)
            live holds before and fails after step Refund, where it refines refund(2) (levels 3 and 4)""")

    def test_a_step_of_the_process_alone_says_what_it_costs(self):
        self.assert_shows(ssar("check", "specs/level_crossing.ssar", "--only=safe", "--verbose").stdout, """
            step Barrier    refines the process alone, and adds states
            step Motors     refines the process alone, and adds states
            step Signal     refines the process alone, and adds no state
            refined system  holds (21 states, with bodies cut down)
            scope           all interleavings
            Bodies cut down, with the same verdict on all interleavings:
              lower: cut in part, to (lights_on + bell); locked
                the formula observes locked (specs/level_crossing.ssar:25:16 and specs/level_crossing.ssar:19:26)
              cut to the first move: raise, clearance(1), clearance(2)""")

    def test_the_broken_lock_is_no_plain_pass(self):
        text = study("peterson", "traced_shared")
        for line in (
                "traced_shared: holds, but only for uninterrupted runs and not on the abstract system",
                "1 of 1 claim as expected; with a warning: traced_shared",
                "warning: `traced_shared` holds only for uninterrupted runs of the body of acquire(0), which shares "
                "setturn(1) with its surroundings",
                "warning: `traced_shared` fails on the abstract system and holds after step Traced, which may have "
                "mended the fault or only blocked the way to it"):
            self.assertIn(line, text.splitlines())
        self.assert_shows(text, """
            scope            uninterrupted runs of the bodies only
            Before you rely on it, add:
              check traced_shared_all: Open[Traced][Exit] |= Mutex
              check traced_shared_live: Open deadlock free refined by Traced, Exit""")

    def test_a_claim_to_add_runs_and_finds_the_bug(self):
        text = "check c: (a; c) ||{x, y} (x; b; y) |= [a . c]false refined by [a ~> x; y]"
        added = check(text)[1]["checks"][0]["notes"]["claims_to_add"][0]
        self.assertEqual([claim["verdict"] for claim in check(f"{text}\n{added}")[1]["checks"]], ["holds", "fails"])

    def test_a_step_inside_the_formula_is_no_plain_pass_either(self):
        claim = "step S = [a ~> u; v]  check c: ((a; bad) ||{u, v} (u; x; v))[S] |= ([a][bad]false)[S] && [bad]false"
        text = report(claim)
        self.assertIn("c: holds, but only for uninterrupted runs\n", text)
        self.assertIn("all interleavings, but a refined box matches only uninterrupted runs\n", text)
        self.assertIn("c: holds\n", report("step S = [a ~> u; v]  check c: (a; b)[S] |= ([a]<b>true)[S] && true"))

    def test_a_blocked_branch_is_named(self):
        self.assert_shows(study("peterson", "can_acquire"), """
            A refined diamond asks for every branch of its body:
              in the body of acquire(0), step Entry (line 20), the branch `getturn(0)` is blocked, though \
`getflag(1,false)` can start""")


class Colour(ProgramTest):
    def on_a_terminal(self, **environment):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        subprocess.run([SSAR, "check", "-"], input=b"check c: a deadlock free", stdout=theirs, timeout=300,
                       env={"TERM": "xterm", **environment}, check=True)
        return os.read(ours, 4096).decode()

    def test_it_is_only_for_a_terminal_that_wants_it(self):
        self.assertTrue(self.on_a_terminal().startswith("c: \x1b[1;32mholds\x1b[0m"))
        self.assertTrue(self.on_a_terminal(NO_COLOR="1").startswith("c: holds"))
        self.assertTrue(report("check c: a deadlock free").startswith("c: holds"))


if __name__ == "__main__":
    unittest.main()
