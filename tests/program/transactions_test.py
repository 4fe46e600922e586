"""The transaction rule as a user meets it: reports, reviews and certificates."""
import json
import pathlib
import unittest

from program import ProgramTest, check, ssar

BANK = pathlib.Path("specs/bank.ssar").read_text(encoding="utf-8")
CATALOGUE = pathlib.Path("specs/catalogue.ssar").read_text(encoding="utf-8")
SERVICES = pathlib.Path("specs/services.ssar").read_text(encoding="utf-8")

COUNTER = """proc Cell(v: 0..2) = get(v); Cell(v) + (sum w in 0..2 . set(w); Cell(w))
proc Lock = p; v; Lock
proc T(i: 1..2) = job(i); done(i)
proc Sys = (T(1) ||| T(2)) ||{get, set, p, v} (Cell(0) ||| Lock)
proc Add = sum x in 0..1 . get(x); set(x + 1)
step Racy   = [job(i) ~> work(i); Add; work(i) for i in 1..2]
step Locked = [job(i) ~> p; Add; v for i in 1..2]
"""
# U may have chosen `left` before `a`, and then `b` is gone. In a serial run it chooses afterwards.
EARLY_CHOICE = """proc Lock = p; v; Lock
proc Sys = (fix(x = t; x) ||| (u; STOP)) ||{p, v} Lock
step S = [t ~> p; a; v][u ~> left; p; v + right; p; b; v]
refute c: Sys[S] |= [(!{p, b})* . p . a]<true* . b>true
"""


def claim(text, name, *arguments, command="check"):
    return check(text, "--only", name, *arguments, command=command)[1]["checks"][0]


def kinds(result):
    return [finding["kind"] for finding in result.get("findings", [])]


class Checking(ProgramTest):
    def test_the_states_do_not_grow_with_the_threads(self):
        for text, name in ((BANK, "can_report"), (SERVICES, "can_pay"), (CATALOGUE, "whole"), (CATALOGUE, "can_print")):
            few, many = (claim(text, name, "--set", f"N={threads}") for threads in (2, 9))
            self.assertEqual((many["verdict"], many["levels"][-1]["rules"]), ("holds", ["transaction rule"]))
            self.assertEqual(many["states_explored"], few["states_explored"], name)

    def test_the_direct_check_agrees(self):
        for text in (BANK, SERVICES, CATALOGUE):
            self.assertEqual(check(text, "--confirm", "--set", "N=2")[0], 0)

    def test_a_cycle_of_locks_comes_with_a_real_deadlock(self):
        for text, name in ((BANK, "live_any"), (SERVICES, "nested_live"), (CATALOGUE, "greedy_live")):
            done = ssar("check", self.write("model.ssar", text), "--only", name, "--set", "N=6", "--format", "json")
            result = json.loads(done.stdout)["checks"][0]
            self.assertEqual(result["verdict"], "fails")
            self.assertIn("lock_cycle", kinds(result))
            replay = ssar("simulate", self.folder / "model.ssar", "--set", "N=6", "--replay",
                          self.write("run.json", done.stdout))
            self.assertIn("deadlock", replay.stdout)

    def test_a_race_names_both_moves_and_the_resource(self):
        result = claim(COUNTER + "refute c: Sys[Racy] |= [true* . set(1) . true* . set(1)]false", "c")
        self.assertEqual(result["verdict"], "fails")
        race, = result["findings"]
        self.assertRegex(race["message"], r"get\(0\) \(line 5\) races with set\(1\) \(line 5\) of T\(2\) on Cell\(0\)")

    def test_a_harmless_race_is_reported_and_the_body_is_split(self):
        result = claim(COUNTER + "check c: Sys[Racy] |= [true* . set(0)]false", "c")
        self.assertEqual((result["verdict"], kinds(result)), ("holds", ["race"]))
        self.assertIn("no run with a bug was found", result["notes"]["transaction_faults"][-1])

    def test_a_lock_that_does_not_know_its_holder_is_counted(self):
        result = claim(COUNTER + "check c: Sys[Locked] |= [true* . set(1) . true* . set(1)]false", "c")
        self.assertEqual(result["notes"]["transactions"], ["`get` and `set` happen only under `p`"])

    def test_a_branch_that_was_chosen_early_is_not_missed(self):
        self.assertEqual(claim(EARLY_CHOICE, "c")["verdict"], "fails")

    def test_direct_and_a_priori_turn_it_off(self):
        self.assertNotIn("rules", claim(BANK, "conserved", "--direct")["levels"][-1])
        self.assertEqual(claim(BANK, "conserved", "--a-priori")["verdict"], "unknown")

    def test_a_trace_specification_is_a_monitor(self):
        text = BANK + ("proc Spec = report(Total); Spec\nset Inner = {lock, unlock, read, write, decline}\n"
                       "check good: Spec [T= hide Inner in Bank[Audit][Ordered]\n"
                       "refute bad: Spec [T= hide Inner in Bank[Audit][Early]\n")
        code, report = check(text, "--only", "good", "--only", "bad", "--set", "N=12", "--max-states", 100)
        self.assertEqual(code, 0, report)


class Reviewing(ProgramTest):
    def test_it_shows_movers_and_the_commit_point_in_each_format(self):
        for form in ("text", "html", "sarif"):
            text = ssar("review", "specs/bank.ssar", "--only", "conserved", "--format", form).stdout
            self.assertRegex(text, r"right mover +lock\(1,1\) and lock\(1,2\)")
            self.assertRegex(text, r"left mover +unlock\(1,1\).*the commit point")

    def test_it_finds_what_the_pairs_can_show(self):
        self.assertIn("race", kinds(claim(BANK, "conserved_early", command="review")))
        self.assertIn("lock_cycle", kinds(claim(BANK, "live_any", command="review")))
        self.assertFalse({"race", "lock_cycle"} & set(kinds(claim(BANK, "live", command="review"))))


class Certifying(ProgramTest):
    def certificate(self, model, *arguments):
        path = self.folder / "certificate.json"
        self.assertEqual(ssar("check", model, "--certificate", path, *arguments).returncode, 0)
        return json.loads(path.read_text(encoding="utf-8"))

    def verify(self, model, certificate, *arguments):
        return ssar("verify", model, self.write("given.json", json.dumps(certificate)), *arguments)

    def test_verify_needs_few_states(self):
        for name in ("bank", "services", "catalogue"):
            model = f"specs/{name}.ssar"
            certificate = self.certificate(model, "--set", "N=8")
            self.assertEqual({entry["kind"] for entry in certificate["claims"]}, {"transactions"})
            done = self.verify(model, certificate, "--set", "N=8", "--max-states", 2000)
            self.assertEqual(done.returncode, 0, done.stdout)

    def test_each_part_of_the_evidence_is_needed(self):
        def shrink_sets(evidence):
            evidence["sets"] = [[values[:1] for values in sets] for sets in evidence["sets"]]

        def lend_nothing(evidence):
            evidence["counts"][0]["lent"] = [0] * len(evidence["counts"][0]["lent"])

        def call_early(evidence):
            evidence["threads"][0]["phases"] = evidence["threads"][0]["phases"].replace("l", "e")

        def level_ranks(evidence):
            evidence["ranks"] = [[0] * len(ranks) for ranks in evidence["ranks"]]

        def unmark(evidence):
            evidence["monitors"][0]["marked"] = [0, 0]

        for name, damage, objection in (
                ("whole", shrink_sets, "no invariant"), ("whole", lend_nothing, "no invariant"),
                ("whole", lambda evidence: evidence["counts"].clear(), "comes after a commit"),
                ("whole", call_early, "comes after a commit"), ("live", level_ranks, "against the order"),
                ("whole", lambda evidence: evidence["states"].pop(), "leads out of the list"),
                ("whole", unmark, "misses a run"),
                ("whole", lambda evidence: evidence["monitors"].clear(), "no monitor"),
                ("greedy_live", lambda evidence: evidence["run"].pop(), "does not show")):
            certificate = self.certificate("specs/catalogue.ssar", "--only", name)
            damage(certificate["claims"][0]["evidence"])
            done = self.verify("specs/catalogue.ssar", certificate, "--only", name)
            self.assertEqual(done.returncode, 1, objection)
            self.assertIn(objection, done.stdout)


if __name__ == "__main__":
    unittest.main()
