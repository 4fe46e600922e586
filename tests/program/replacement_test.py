"""`[Old := New]` and bodies that loop, through every command."""
import json
import unittest

from program import ProgramTest, check, ssar

RELAY = "benchmarks/models/relay.ssar"
STUDY = "specs/remote_charge.ssar"
PAIR = "proc Old = a; b; Old\nproc New = a; tau; b; New\n"


def by_name(report):
    return {claim["name"]: claim for claim in report["checks"]}


def checked(*arguments):
    done = ssar("check", *arguments, "--format", "json")
    assert done.returncode == 0, done.stdout + done.stderr
    return by_name(json.loads(done.stdout))


def unmet(step):
    return [condition["name"] for condition in step["conditions"] if not condition["met"]]


class Carrying(ProgramTest):
    def test_a_relay_costs_what_its_abstraction_does(self):
        claims = checked(RELAY, "--set", "H=6")
        for name in ("no_invention", "no_duplicate", "can_arrive", "live"):
            self.assertEqual(claims[name]["decided_at"], 0, name)
        self.assertEqual(unmet(claims["must_after"]["steps"][0]), ["no_new_divergence"])
        self.assertEqual([unmet(step) for step in claims["duplicate"]["steps"]], [[]] * 5 + [["no_new_trace"]])
        self.assertLess(max(claim["states_explored"] for claim in claims.values()), 50_000)

    def test_all_claims_share_the_comparisons(self):
        self.assertRegex(ssar("check", RELAY, "--set", "H=4", "--stats").stderr, r"compare components +[\d.]+ +2 ")

    def test_the_direct_check_agrees(self):
        for path in (RELAY, STUDY):
            checked(path, "--confirm")

    def test_the_table_names_the_relation(self):
        rows = {line.split()[0]: line for line in ssar("check", STUDY).stdout.splitlines() if line.strip()}
        self.assertRegex(rows["live"], "branching bisimilarity with divergence +failures equivalence")

    def test_less_behaviour_keeps_safety_without_any_tau(self):
        code, report = check("proc Old = a; (b + c); Old\nproc New = a; b; New\n"
                             "check c: Old |= [true* . b . (!a)* . c]false refined by [Old := New]\n"
                             "check d: Old deadlock free refined by [Old := New]\n", "--a-priori")
        self.assertEqual(code, 3)
        self.assertEqual([claim["verdict"] for claim in report["checks"]], ["holds", "unknown"])

    def test_a_formula_sees_the_actions_of_the_new_component(self):
        code, report = check("proc Old = a; Old\nproc New = a; New + error(1); New\n"
                             "refute c: Old |= [true* . error(_)]false refined by [Old := New]\n"
                             "refute d: Old |= [true*][!a]false refined by [Old := New]\n")
        self.assertEqual((code, report["diagnostics"]), (0, []))

    def test_the_start_of_an_action_is_seen_in_a_new_component(self):
        text = "proc Q = q; Q  refute k: ((t; a(1)) ||| Q)[Q := a(0)] |= [a@start]false"
        self.assertEqual(ssar("check", "-", text=text).returncode, 0)
        done = ssar("check", "-", text="proc Q = q; Q  check k: ((t; a) ||| Q)[a ~> c; d][Q := c] |= <a@start>true")
        self.assertEqual(done.returncode, 2)
        self.assertIn("ambiguous", done.stderr)

    def test_either_side_of_a_relation_is_replaced(self):
        claims = "check c: Old [FD= Old[Old := New]\ncheck d: Old[Old := New] [F= Old\n"
        code, report = check(PAIR + claims, "--a-priori")
        self.assertEqual(code, 0, report)
        self.assertEqual(check(PAIR + "refute c: Old bisimilar Old[Old := New]\n")[0], 0)

    def test_runs_and_fairness_need_bisimilarity(self):
        code, report = check(PAIR + "refute c: Old |= allruns(always [a]<b>true) refined by [Old := New]\n")
        self.assertEqual(code, 0)
        self.assertEqual(unmet(report["checks"][0]["steps"][0]), ["tau_ignored", "bisimilar"])

    def test_a_component_that_is_infinite_alone_is_checked_in_its_place(self):
        code, report = check("proc Old = up; down; Old\nproc New = up; (down ||| New)\nproc User = up; down\n"
                             "check c: Old ||{up, down} User |= [true* . down . true* . up]false "
                             "refined by [Old := New]\n", "--max-states", "300")
        self.assertEqual(code, 0)
        self.assertEqual(unmet(report["checks"][0]["steps"][0]), ["comparable"])

    def test_components_with_data_may_be_made_on_demand(self):
        for instances in ((), ("--instances", "on-demand")):
            claims = checked(RELAY, "--certificate", self.folder / "c.json", *instances)
            self.assertEqual(claims["can_arrive"]["decided_at"], 0)
            done = ssar("verify", RELAY, self.folder / "c.json", *instances)
            self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_nothing_carries_a_formula_that_names_a_call(self):
        code, _ = check("proc Old = a; Old\nproc New = a; New\nrefute c: Old |= at(Old) refined by [Old := New]\n")
        self.assertEqual(code, 0)

    def test_a_chain_mixes_replacements_and_transactions(self):
        text = ("type Id = 1..3\nproc Log(i: Id) = note(i); Log(i)\n"
                "proc Disk(i: Id) = note(i); hide {write, fail} in fix(x = write(i) + fail(i); x)\n"
                "proc Store(i: Id) = Disk(i); Store(i)\nproc Teller(i: Id) = pay(i); note(i); Teller(i)\n"
                "proc Lock = sum i in Id . lock(i); unlock(i); Lock\n"
                "proc Bank = (||| i in Id . (Teller(i) ||{note(i)} Log(i))) ||{lock(1), lock(2), lock(3), "
                "unlock(1), unlock(2), unlock(3)} Lock\n"
                "step Durable = [Log(i) := Store(i) for i in Id]\n"
                "step Locked = [pay(i) ~> lock(i); debit(i); credit(i); unlock(i) for i in Id]\n"
                "check live: Bank deadlock free refined by Durable, Locked\n")
        path = self.write("bank.ssar", text)
        done = ssar("check", path, "--confirm", "--certificate", self.folder / "c.json")
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        self.assertIn("one transaction at a time, with 3 of 3 replacements left out", done.stdout)
        self.assertEqual(ssar("verify", path, self.folder / "c.json").returncode, 0)


class Commands(ProgramTest):
    def test_the_report_shows_the_difference_on_the_component_alone(self):
        claim = checked(RELAY, "--only", "duplicate")["duplicate"]
        self.assertEqual([finding["kind"] for finding in claim["findings"]], ["unlike_components"])
        self.assertIn("Abp(2,true) can do pass(1,0), pass(2,0) and then pass(2,0), and Link(2) cannot",
                      ssar("review", RELAY, "--only", "must_after", "--only", "duplicate").stdout)

    def test_the_simulator_replays_a_lifted_run(self):
        for name in ("duplicate", "must_after"):
            claim = RELAY, "--set", "H=3", "--only", name
            run = self.write("run.json", ssar("check", *claim, "--format", "json").stdout)
            done = ssar("simulate", *claim, "--replay", run)
            self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_certificates_verify(self):
        for path in (RELAY, STUDY):
            ssar("check", path, "--certificate", self.folder / "c.json")
            done = ssar("verify", path, self.folder / "c.json")
            self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_a_certificate_verifies_with_substitutions_on_both_sides_of_a_replacement(self):
        path = self.write("mixed.ssar", """proc P = a; STOP
            step S = [c ~> u; v][P := tau; P][a ~> x; y]
            check both: P ||| c |= [a, c]<true>true refined by S
            check stuck: P ||| c |= <true*>[true]false refined by S""")
        ssar("check", path, "--direct", "--certificate", self.folder / "c.json")
        done = ssar("verify", path, self.folder / "c.json")
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_a_reduced_claim_has_the_verdict_of_its_level(self):
        for name, level, code in (("must_after", 0, 1), ("must_after", 2, 0), ("can_arrive", 1, 0)):
            reduced = ssar("reduce", RELAY, "--only", name, "--level", level).stdout
            self.assertEqual(check(reduced)[0], code, reduced)
        ending = "proc Old = a\nproc New = a + c\ncheck c: Old[Old := New] |= allruns(next next <true>true)\n"
        self.assertEqual(check(ssar("reduce", "-", "--level", 0, text=ending).stdout)[0], 0)
        looping = "check c: a; b |= <a><b>true refined by [a ~> fix(x = u + v; x)]\n"
        self.assertIn("nu X. <u><b>true && <v>X", ssar("reduce", "-", text=looping).stdout)

    def test_the_export_has_the_new_components(self):
        done = ssar("export", STUDY, "--only", "charged_once", "--to", "mcrl2", "--output", self.folder / "out")
        self.assertEqual(done.returncode, 0, done.stderr)
        model = (self.folder / "out" / "model.mcrl2").read_text()
        self.assertTrue("Sender(up,false)" in model and "Gateway" not in model, model)

    def test_a_loop_is_shared_though_it_is_written_twice(self):
        body = "[a ~> fix(x = u + v; x)]"
        code, report = check(f"check c: (a; b){body} |= (<a><b>true){body}\n", "--a-priori")
        self.assertEqual((code, len(report["checks"][0]["steps"])), (0, 1))

    def test_bad_steps_are_refused(self):
        for text, words in (
                (PAIR + "check c: (c; Old)[Old := New] deadlock free", "not as a component"),
                (PAIR + "check c: Old[a := New] deadlock free", "no `proc`"),
                (PAIR + "check c: Old['a := New] deadlock free", "name of a process"),
                (PAIR + "check c: fix(x = c; Old[Old := x]) deadlock free", "bound outside"),
                (PAIR + "hole X: {a}\ncheck c: Old[Old := X] deadlock free", "cannot contain the hole"),
                (PAIR + "check c: c[c ~> a[Old := New]] deadlock free", "no components"),
                (PAIR + "check c: Old |= [true*]<true>true refined by [a ~> u][Old := New]", "refined away"),
                ("proc A = B[B := A]\nproc B = b\ncheck c: A deadlock free", "in terms of the step"),
                ("check c: a[a ~> fix(x = u + x)] deadlock free", "unguarded"),
                ("check c: a[a ~> fix(x = u; x)] deadlock free", "never finish"),
                ("check c: a[a ~> fix(x = u + (v; x ||| w))] deadlock free", "inside a parallel"),
                ("check c: a[a ~> fix(x = u + (v; x)[v ~> w])] deadlock free", "inside a refinement"),
                ("proc X = a; Y + (Y; c)\nproc Y = b; X + d\ncheck c: e[e ~> X] deadlock free", "more to do")):
            with self.subTest(text=text):
                code, report = check(text)
                self.assertEqual(code, 2)
                self.assertIn(words, report["diagnostics"][0]["message"])
        _, report = check(PAIR + "check c: New[Old := New] deadlock free")
        self.assertIn("no component", report["diagnostics"][0]["message"])


if __name__ == "__main__":
    unittest.main()
