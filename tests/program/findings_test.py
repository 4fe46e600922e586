"""What `check` and `review` find beyond the verdict, as data and as words that do not mislead."""
import unittest

from program import ProgramTest, check, ssar

WORKERS = """proc W(i: 1..2) = job(i); done(i); W(i)
proc L = lock; unlock; L
proc Sys = (W(1) ||| W(2)) ||{lock, unlock} L
step S = [job(i) ~> lock; work(i); unlock for i in 1..2]
"""
FALSE_ALARM = WORKERS + "refute c: Sys |= [true*]<true* . done(1)>true refined by S\n"
CHOOSERS = "proc C = x; C + y; C\nproc L = lock; unlock; L\n"
BOTH_LOCK = " deadlock free refined by [x ~> lock; u; unlock][y ~> lock; v; unlock]"


def first(text, *arguments, command="check"):
    return check(text, *arguments, command=command)[1]["checks"][0]


def edited(text, edits):
    lines = text.split("\n")

    def offset(line, column):
        return sum(len(one) + 1 for one in lines[:line - 1]) + column - 1
    for edit in sorted(edits, key=lambda one: (one["line"], one["column"]), reverse=True):
        text = (text[:offset(edit["line"], edit["column"])] + edit["text"]
                + text[offset(edit["end_line"], edit["end_column"]):])
    return text


class Scope(ProgramTest):
    def test_a_failure_of_the_scope_alone_gets_a_warning_and_a_claim_that_holds(self):
        report = check(FALSE_ALARM)[1]
        warning, = report["diagnostics"]
        self.assertEqual(warning["line"], 5)
        self.assertIn("does not interrupt bodies", warning["message"])
        self.assertIn("P[S] |= φ", warning["help"])
        claim = report["checks"][0]
        self.assertEqual(claim["caveats"], ["uninterrupted_runs"])
        self.assertIn("W(1) can do work(1), which does not fit", claim["notes"]["cause"])
        longer = edited(FALSE_ALARM, claim["suggested_claims"][0]["edits"])
        self.assertEqual([one["verdict"] for one in check(longer)[1]["checks"]], ["fails", "holds"])

    def test_a_failure_of_all_interleavings_gets_none(self):
        report = check(FALSE_ALARM.replace("work(i); unlock", "work(i); lock"))[1]
        self.assertEqual((report["checks"][0]["verdict"], report["diagnostics"]), ("fails", []))

    def test_a_step_inside_the_formula_gets_the_warning_too(self):
        system = "step S = [a ~> u; v]  proc P = a; b; P  proc Gap = (a; b) ||{u, v} (u; x; v)  refute c: "
        for claim in ("Gap[S] |= (<a>true)[S] && true", "Gap[S] |= !(([a]false)[S]) && true",
                      "P[S] |= [true*]((<a* . b>true)[S])", "P[S] |= nu X. ((<a>true || <b>true)[S]) && [true]X",
                      "P invariant <a>true || <b>true refined by S",
                      "P[S] |= [true*]((<a* . b>true)[S]) refined by [b ~> w]"):
            with self.subTest(claim):
                warning, = check(system + claim)[1]["diagnostics"]
                self.assertRegex(warning["message"], "fails only because .* inside that of a$")
                self.assertIn("P[S] |= φ", warning["help"])
        for claim in ("Gap[S] |= (<a . a>true)[S] && true", "P[S] |= [true*]((<a>true)[S])",
                      "P[S] |= (<a>true)[S] && false", "P invariant <a>true refined by S",
                      "(u; x; v + a) |= (<a>true)[S]"):
            with self.subTest(claim):
                report = check(system + claim)[1]
                self.assertEqual((report["checks"][0]["verdict"], report["diagnostics"]), ("fails", []))

    def test_such_a_failure_is_told_once_and_with_its_scope(self):
        claim = "check c: fix(x = a; b; x) invariant <true* . b>true refined by [a ~> u; v]"
        text = ssar("check", "-", text=claim).stdout
        self.assertEqual(text.count("Why it fails"), 1, text)
        self.assertIn("a refined diamond matches only uninterrupted runs", text)

    def test_a_suggested_claim_keeps_the_words_of_the_formula_or_is_left_out(self):
        system = "proc P = sum i in 1..40 . a(i); c(i); P\nstep S = [a(i) ~> x; y(i) for i in 1..40]\n"
        claim = system + "check c: P ||{{x}} fix(z = x; z) |= forall i in 1..40 . {} refined by S"
        self.assertEqual(first(claim.format("[true* . a(i) . a(i)]false"))["caveats"], ["uninterrupted_runs"])
        self.assertNotIn("suggested_claims", first(claim.format("[true* . a(i) . a(i)]false")))
        self.assertEqual(first(claim.format("[true* . a(i)][c(i) . c(i)]false"))["suggested_claims"][0]["text"],
                         "check c_all: (P ||{x} fix(z = x; z))[S] |= "
                         "forall i in 1..40 . [true* . a(i)@end][c(i) . c(i)]false")


class Invariants(ProgramTest):
    def test_the_trace_is_the_whole_run_to_the_bad_state(self):
        claim = first("""proc P(n: 0..3000) = if n < 3000 then (go(n); P(n + 1)) else (left + right)
                         check c: P(0) |= [true*](<left>true => [right]false)""")
        self.assertEqual(claim["trace"], {"prefix": [f"go({n})" for n in range(3000)], "loop": []})
        self.assertEqual(claim["notes"]["strategy"],
                         ["after the last move: left and right are both possible, which the formula forbids (line 2)"])

    def test_the_run_is_a_shortest_one_and_ends_where_the_invariant_breaks(self):
        claim = first("""proc Lost = x; (fix(z = y; z) + fix(z = w; z))
                         check c: fix(p = a; a; Lost + b; Lost + home; p) |= [true*]<true* . home>true""")
        self.assertIn(claim["trace"]["prefix"], (["a"], ["b"], ["b", "x"]))

    def test_values_are_filled_in(self):
        claim = first("check c: go; free(2) |= forall a in 1..2 . [true*]!<free(a)>true  act free")
        self.assertEqual(claim["notes"]["cause"],
                         ["the last move, free(2), is one that the formula forbids there (line 1)"])

    def test_an_invariant_says_which_move_the_bad_state_offers(self):
        claim = first("check c: go; (free(2) + other) invariant !<free(2)>true")
        self.assertEqual(claim["notes"]["strategy"],
                         ["after the last move: free(2) is possible, which the formula forbids (line 1)"])


class Reviews(ProgramTest):
    def test_partners_must_guess_with_a_lock_and_without(self):
        for process in ("(C ||{x, y} C)", "((C ||{x, y} C) ||{lock, unlock} L)"):
            with self.subTest(process=process):
                text = CHOOSERS + "check c: " + process + BOTH_LOCK
                self.assertEqual(first(text)["verdict"], "fails")
                findings = first(text, command="review")["findings"]
                trap, = [one for one in findings if one["kind"] == "partners_must_guess"]
                self.assertEqual((trap["action"], trap["line"], trap["related"][0]["line"]), ("lock", 3, 3))
                self.assertEqual(first(edited(text, trap["edits"]))["verdict"], "holds")

    def test_a_lock_alone_is_no_trap(self):
        findings = first(FALSE_ALARM, command="review").get("findings", [])
        self.assertNotIn("partners_must_guess", [one["kind"] for one in findings])

    def test_an_indexed_step_is_not_overwritten_with_one_instance(self):
        findings = first("proc C = sum i in 1..2 . v(i); C\n"
                         "check c: C ||{v} C deadlock free refined by [v(i) ~> dial; say(i) for i in 1..2]",
                         command="review")["findings"]
        self.assertEqual([(one["kind"], one["edits"]) for one in findings if one["repair"]],
                         [("partners_must_guess", [])])

    def test_without_steps_there_is_nothing_to_review(self):
        done = ssar("review", "-", text="check c: a deadlock free")
        self.assertEqual(done.returncode, 0)
        self.assertIn("nothing to review", done.stdout)
        self.assertNotIn("would carry", done.stdout)


class Answers(ProgramTest):
    def test_a_deadlock_starts_with_the_cycle_and_leaves_the_idle_out(self):
        lines = ssar("check", "-", text="""
            proc Lock(m: 1..3) = sum i in 1..3 . take(i, m); give(i, m); Lock(m)
            proc User(i: 1..3, one: 1..3, two: 1..3) = take(i, one); take(i, two); give(i, one); give(i, two); User(i, one, two)
            proc Log = take(3, 1); give(3, 1); Log
            check c: (Log ||| User(1, 1, 2) ||| User(2, 2, 1)) ||{take, give} (Lock(1) ||| Lock(2) ||| Lock(3)) deadlock free
            """).stdout.splitlines()  # noqa: E501
        self.assertEqual(lines[2].strip(), "User(1,1,2) waits for Lock(2), which waits for User(2,2,1), "
                                           "which waits for Lock(1), which waits for User(1,1,2)")
        self.assertFalse([line for line in lines if "Lock(3)" in line or "Log" in line])

    def test_bodies_that_stay_take_one_line_unless_all_is_asked_for(self):
        text = WORKERS + "check c: Sys[S] |= [true*]<work(1)>true"
        lines = [line for line in ssar("check", "-", text=text).stdout.splitlines() if "job(" in line and "×" in line]
        self.assertEqual(lines, ["  No body could be cut down: 2 × job(…), as lock is also in the process; "
                                 "--verbose has the rest"])
        self.assertIn("job(2): kept whole", ssar("check", "-", "--verbose", text=text).stdout)

    def test_the_limit_behind_an_unknown_is_named(self):
        claim = first("check c: fix(x = a; (x ||| x)) deadlock free", "--max-states", "50")
        self.assertEqual((claim["verdict"], claim["limit"]), ("unknown", "states"))


if __name__ == "__main__":
    unittest.main()
