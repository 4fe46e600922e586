"""The symbolic engine and the choice of engine, as a user meets them."""
import json
import pathlib
import unittest

from program import ProgramTest, check, ssar

MODELS = pathlib.Path("benchmarks/models")
KANBAN, SCHEDULER, PHILOSOPHERS = (MODELS / f"{name}.ssar" for name in ("kanban", "scheduler", "philosophers"))
SYMBOLIC = ("--engine", "symbolic")


def results(path, *flags):
    done = ssar("check", path, "--format", "json", *flags)
    return done.returncode, json.loads(done.stdout)["checks"]


def sizes(path, process, *flags):
    found = json.loads(ssar("lts", path, "--proc", process, "--format", "json", *flags).stdout)
    return found["states"], found["transitions"]


class Counts(ProgramTest):
    def test_the_published_counts(self):
        for size, states in ((5, 2_546_432), (10, 1_005_927_208), (20, 805_422_366_595)):
            self.assertEqual(sizes(KANBAN, "Line", "--set", f"N={size}")[0], states)
        self.assertEqual(sizes(SCHEDULER, "Ring", "--set", "N=100"), (300 * 2 ** 99, 300 * 101 * 2 ** 98))

    def test_both_engines_count_alike(self):
        for name, size in (("accounts", 12), ("barrier", 5), ("conveyor", 9), ("fork_join", 4), ("market", 4),
                           ("pipeline", 4)):
            with self.subTest(name=name):
                arguments = (MODELS / f"{name}.ssar", "System", "--set", f"N={size}")
                self.assertEqual(sizes(*arguments, *SYMBOLIC), sizes(*arguments, "--engine", "local"))

    def test_it_only_counts(self):
        done = ssar("lts", KANBAN, "--proc", "Line", "--format", "aut", *SYMBOLIC)
        self.assertEqual((done.returncode, done.stdout), (2, ""))


class Engine(ProgramTest):
    def test_it_agrees_with_every_study(self):
        for name in ("coffee", "assembly_line", "peterson", "payment"):
            with self.subTest(name=name):
                self.assertEqual(ssar("check", f"specs/{name}.ssar", *SYMBOLIC).returncode, 0)

    def test_a_deadlock_among_many_comes_with_its_run(self):
        for engine in ("symbolic", "compositional"):
            code, (result,) = results(PHILOSOPHERS, "--set", "N=30", "--set", "LEFTY=0", "--only", "live",
                                      "--engine", engine)
            self.assertEqual((code, result["engine"]), (1, engine))
            self.assertEqual(sorted(result["trace"]["prefix"]), sorted(f"take({i},{i})" for i in range(30)))

    def test_a_diamond_that_has_one_way_to_go_fails_by_that_run(self):
        _, report = check("check one: a; b; c; d |= <a><b><d>true\ncheck many: (a; b; d) + (a; c) |= <a><d>true",
                          *SYMBOLIC)
        one, many = report["checks"]
        self.assertEqual(one["trace"]["prefix"], ["a", "b"])
        self.assertEqual((many.get("trace"), many["notes"]["rest"][0]), (None, "<a><d>true"))

    def test_divergence(self):
        text = SCHEDULER.read_text(encoding="utf-8") + """
            check  calm: hide {token, finish} in Ring divergence free
            refute wild: hide {token, finish, start} in Ring divergence free"""
        code, report = check(text, "--set", "N=30", "--only", "calm", "--only", "wild", *SYMBOLIC)
        self.assertEqual((code, [result["engine"] for result in report["checks"]]), (0, ["symbolic"] * 2))
        self.assertEqual(set(report["checks"][1]["trace"]["loop"]), {"tau"})

    def test_tests_of_calls_have_the_local_verdicts_and_run_lengths(self):
        tests = ["at(Active(?i), Active(?j) where i != j)", "at(Active(?i), Idle(?j) where j == (i + 1) % N)",
                 "at(Idle(0), Idle(1), Idle(?k) where k > 2)", "at(Active(3))", "at(Idle(?i), Idle(?j) where i == j)"]
        forms = ["invariant !{}", "invariant {}", "|= [true*]<true*>{}", "|= nu X. !{} && <true>X"]
        claims = [f"{start} {form.format(test)}"
                  for start in ("Ring", "(go; Ring)") for test in tests for form in forms]
        text = SCHEDULER.read_text(encoding="utf-8")
        text += "".join(f"check c{at}: {claim}\n" for at, claim in enumerate(claims))
        local, symbolic = (check(text, "--engine", engine)[1]["checks"][3:] for engine in ("local", "symbolic"))
        self.assertEqual({one["verdict"] for one in local}, {"holds", "fails"})
        for claim, one, other in zip(claims, local, symbolic, strict=True):
            self.assertEqual((other["engine"], other["verdict"]), ("symbolic", one["verdict"]), claim)
            if "invariant" in claim and one["verdict"] == "fails":
                self.assertEqual(len(other["trace"]["prefix"]), len(one["trace"]["prefix"]), claim)
                self.assertIn("invariant", other["notes"], claim)

    def test_an_invariant_of_a_large_network_with_instances_on_demand(self):
        text = """proc Count(i: 1..30, n: Nat) = (up(i); Count(i, n + 1)) + (when n > 0 then down(i); Count(i, n - 1))
                  proc Pace(i: 1..30) = up(i); up(i); down(i); down(i); Pace(i)
                  check c: (||| i in 1..30 . (Count(i, 0) ||{up(i), down(i)} Pace(i)))
                    invariant !at(Count(_, ?n) where n > 2)"""
        code, report = check(text, "--timeout", 100)
        self.assertEqual((code, report["checks"][0]["engine"]), (0, "symbolic"))

    def test_an_infinite_component_that_its_partner_bounds(self):
        text = """proc Bag = put; (get ||| Bag)
                  check c: (Bag ||{put, get} fix(x = put; put; get; STOP)) |= [put . put]<get>true"""
        self.assertEqual(check(text, *SYMBOLIC)[0], 0)

    def test_an_infinite_process_ends_in_each_limit(self):
        for limit in (("--max-states", 200), ("--timeout", 0.2)):
            code, report = check("check c: fix(x = a; x; b) ||| c deadlock free", *limit, *SYMBOLIC)
            self.assertEqual(code, 3)
            self.assertIn(limit[0], report["checks"][0]["reason"])


class Choice(ProgramTest):
    def test_a_small_model_has_the_local_report(self):
        said = [ssar("check", KANBAN, *flags).stdout for flags in ((), ("--engine", "local"))]
        self.assertEqual(*said)

    def test_a_large_one_needs_no_option(self):
        code, found = results(KANBAN, "--set", "N=20")
        self.assertEqual((code, found[1]["engine"]), (0, "symbolic"))

    def test_a_limit_on_states_is_one_on_the_states_of_the_whole(self):
        code, (result,) = results(SCHEDULER, "--set", "N=30", "--only", "live", "--max-states", 100_000, "--direct")
        self.assertEqual((code, result["states_explored"]), (3, 100_000))

    def test_confirm_asks_the_other_engines(self):
        code, (result,) = results(SCHEDULER, "--only", "response", "--confirm")
        self.assertEqual((code, result["notes"]["engines"]), (0, ["the same verdict: symbolic and compositional"]))


class Certificates(ProgramTest):
    def certify(self, path, *flags, engine="symbolic"):
        self.path = self.folder / "certificate.json"
        done = ssar("check", path, *flags, "--engine", engine, "--direct", "--certificate", self.path)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(self.path.read_text(encoding="utf-8"))

    def test_invariants_are_verified_without_the_states(self):
        for engine in ("symbolic", "compositional"):
            for path, claim in ((SCHEDULER, "live"), (MODELS / "philosophers_safety.ssar", "exclusive")):
                flags = ("--set", "N=30", "--only", claim)
                self.assertEqual(self.certify(path, *flags, engine=engine)["claims"][0]["kind"], "invariant")
                self.assertEqual(ssar("verify", path, self.path, *flags, "--max-states", 1000).returncode, 0)

    def test_a_process_on_demand_has_an_invariant_too(self):
        path = self.write("queue.ssar", "proc C(n: Nat) = up; C(n + 1) + when n > 0 then down; C(n - 1)\n"
                                        "check c: C(0) ||{up, down} fix(x = up; up; down; down; x) deadlock free")
        self.assertEqual(self.certify(path)["claims"][0]["kind"], "invariant")
        self.assertEqual(ssar("verify", path, self.path).returncode, 0)

    def test_an_invariant_that_lacks_a_state_is_rejected(self):
        document = self.certify(SCHEDULER, "--only", "live")
        del max(document["claims"][0]["evidence"]["nodes"], key=len)[-2:]
        self.path.write_text(json.dumps(document), encoding="utf-8")
        done = ssar("verify", SCHEDULER, self.path, "--only", "live")
        self.assertEqual(done.returncode, 1)
        self.assertIn("a move leaves the invariant", done.stdout)

    def test_liveness_has_evidence_only_where_the_states_are_few(self):
        for size, kind in ((4, "game"), (30, "none")):
            document = self.certify(SCHEDULER, "--set", f"N={size}", "--only", "response")
            self.assertEqual(document["claims"][0]["kind"], kind)


if __name__ == "__main__":
    unittest.main()
