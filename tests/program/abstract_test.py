"""`ssar abstract`, and `ssar check` on a model without steps."""
import json
import os
import pathlib
import random
import re
import unittest

from program import ProgramTest, check, ssar

SERVER = pathlib.Path("specs/server.ssar").read_text(encoding="utf-8")
MODELS = int(os.environ.get("SSAR_ABSTRACT_MODELS", "40"))


def abstract(text, *arguments):
    done = ssar("abstract", "-", *arguments, text=text)
    assert done.returncode == 0, done.stderr + text
    return done.stdout


def result(text, *arguments):
    return check(text, *arguments)[1]["checks"][0]


def abstract_states(text):
    """Of the process of the one claim, before its steps."""
    process = re.search(r"^(?:check|refute) +\w+: *(.*?)(?:\[\w+\])* +(?:deadlock free|\|=)", text, re.M | re.S)[1]
    return result(f"{text}\ncheck count: {process} |= [true*]true", "--only", "count", "--direct")["states_explored"]


class RandomModel:
    """Workers whose jobs are refined into private bodies, between locks and actions that the claim observes."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.leaves = 0
        self.steps = []
        workers = [f"proc W{at} = {self.round()}; W{at}" for at in range(self.random.randint(2, 3))]
        whole = " ||| ".join(f"W{at}" for at in range(len(workers)))
        question = self.random.choice(["deadlock free", "|= [true* . a . (!b)* . a]false", "|= [true*]<true* . b>true"])
        self.text = "\n".join(["act a, b, p1, p2, v1, v2", *workers, "proc L1 = p1; v1; L1", "proc L2 = p2; v2; L2",
                               f"step S = {''.join(self.steps)}",
                               f"check c: (({whole}) ||{{p1, p2, v1, v2}} (L1 ||| L2))[S] {question}"])

    def body(self, depth):
        form = self.random.randrange(5) if depth else 0
        self.leaves += 1
        if form == 0:
            return f"u{self.leaves}"
        if form == 1:
            return f"(w{self.leaves}; fix(x = y{self.leaves} + z{self.leaves}; x))"
        return f"({self.body(depth - 1)} {'+' if form == 2 else ';'} {self.body(depth - 1)})"

    def job(self):
        self.steps.append(f"[job{len(self.steps)} ~> {self.body(2)}]")
        return f"job{len(self.steps) - 1}"

    def round(self):
        parts = [self.job()]
        for _ in range(self.random.randint(1, 3)):
            lock = self.random.choice("12ab")
            parts = [*parts, lock, self.job()] if lock in "ab" else [self.job(), f"p{lock}", *parts, f"v{lock}"]
        return "; ".join(parts)


class Abstracting(ProgramTest):
    def test_like_workers_get_one_indexed_step_in_their_own_words(self):
        text = abstract(SERVER, "--only", "finishes", "--set", "N=5")
        self.assertIn("const N = 5", text)
        self.assertIn("Worker(i: Id, swap: Bool) = accept(i); prepare_to_finish(i, swap); done(i); Worker(i,", text)
        self.assertEqual(len(re.findall("^step ", text, re.M)), 1)
        self.assertIn("Worker(1,false) and 4 more like it: 3 of 20 left, 17 lost", text)
        self.assertIn("accept and done: observed by the claim", text)
        code, report = check(text)
        self.assertEqual((code, report["diagnostics"]), (0, []))

    def test_the_abstraction_keeps_the_bug(self):
        text = abstract(SERVER, "--only", "stuck")
        self.assertIn("lock and unlock: synchronised, and threads can wait for each other in a circle", text)
        found = result(text, "--a-priori")
        self.assertEqual((found["verdict"], found["decided_at"]), ("fails", 0))

    def test_an_imported_process_is_searched_too(self):
        self.write("link.aut", 'des (0,8,6)\n(0,"get",1)\n(1,"frame",2)\n(2,"lost",2)\n(2,"sent",3)\n'
                               '(3,"ack",4)\n(3,"nak",5)\n(5,"fix up",4)\n(4,"put",0)\n')
        model = self.write("model.ssar", 'proc Link = import "link.aut"\nproc User = get; put; User\n'
                                         "check c: Link ||{get, put} User deadlock free")
        text = ssar("abstract", model).stdout
        self.assertIn("3 of 6 left", text)
        self.assertEqual(result(text, "--a-priori")["verdict"], "holds")

    def test_a_step_that_changes_the_model_is_dropped(self):
        text = abstract("proc P = a; u(1); u(2); P\nproc Q = a; v; w; Q\n"
                        "check c: (hide {u} in P) ||{a} Q |= [true* . a . a]false")
        self.assertIn("u: a step for that part did not give the original back", text)
        self.assertIn("[v_and_w ~> v; w]", text)

    def test_it_says_when_there_is_nothing_to_do_or_it_cannot(self):
        self.assertIn("No part of this model", abstract("check c: fix(x = a; x) deadlock free"))
        for text, words in (("check c: a[a ~> b; c] deadlock free", "has steps already"),
                            ("check c: a bisimilar a", "only a claim with")):
            done = ssar("abstract", "-", text=text)
            self.assertEqual(done.returncode, 2)
            self.assertIn(words, done.stderr)

    def test_forgotten_steps_are_found_again_with_the_same_verdict(self):
        for seed in range(MODELS):
            with self.subTest(seed=seed):
                given = RandomModel(seed).text
                level = ssar("reduce", "-", text=given).stdout
                found = abstract(level)
                self.assertEqual(result(found)["verdict"], result(level, "--direct")["verdict"], found)
                self.assertLessEqual(abstract_states(found), abstract_states(given), found)


class CheckingAFlatModel(ProgramTest):
    def test_it_finds_the_transactions_by_itself(self):
        code, report = check(SERVER, "--set", "N=12", "--engine", "local", "--max-states", 1000)
        self.assertEqual(code, 0)
        self.assertEqual({tuple(one["levels"][0]["rules"]) for one in report["checks"]}, {("transaction rule",)})
        self.assertEqual(result(SERVER, "--only", "live", "--set", "N=12", "--direct", "--max-states", 1000)["verdict"],
                         "unknown")

    def test_the_run_has_the_abstraction_beside_it(self):
        text = ssar("check", "specs/server.ssar", "--only", "stuck", "--set", "N=5").stdout
        self.assertRegex(text, r"prepare +fetch\(1\) +Worker\(1,false\)")

    def test_every_engine_works_on_the_abstraction_and_the_certificate_has_the_steps(self):
        self.write("job.aut", 'des (0,6,5)\n(0,"get",1)\n(1,"frame",2)\n(2,"lost",1)\n'
                              '(2,"sent",3)\n(3,"ack",4)\n(4,"put",0)\n')
        for name, job in (("written", "proc Job = get; fix(x = frame; (lost; x + sent)); ack; put; Job"),
                          ("imported", 'proc Job = import "job.aut"'),
                          ("on demand", "proc Job = Try([])\nproc Try(q: seq of Nat) = if q == [] then get; Try([1]) "
                                        "else if len(q) < 4 then frame; Try(q ++ [2]) else put; Try([])")):
            model = self.write("model.ssar", f"{job}\nproc All = ||| i in 1..8 . Job\n"
                                             "check back: All |= [true*](<true* . put>true || [true*]<get>true)\n"
                                             f"refute full: All |= [true*{' . get . (!put)*' * 2} . put]false")
            for engine in ("local", "symbolic", "compositional", "auto"):
                with self.subTest(name, engine=engine):
                    path = self.folder / "certificate.json"
                    done = ssar("check", model, "--engine", engine, "--only", "back", "--format", "json")
                    level, = json.loads(done.stdout)["checks"][0]["levels"]
                    self.assertEqual((done.returncode, level["rules"]), (0, ["shortening rule"]))
            self.assertEqual(ssar("check", model, "--engine", "local", "--certificate", path).returncode, 0)
            entry = json.loads(path.read_text(encoding="utf-8"))["claims"][0]
            self.assertEqual((entry["kind"], len(entry["evidence"]["components"])), ("abstracted", 8))
            self.assertEqual(ssar("verify", model, path).returncode, 0)

    def test_random_models_get_the_verdict_of_the_direct_check_with_a_run_and_a_certificate(self):
        rules = set()
        for seed in range(MODELS):
            with self.subTest(seed=seed):
                padding = "(||| i in 1..9 . fix(x = m(i); n; o; x)) ||| "
                given = RandomModel(seed).text.replace("check c: ((", "check c: ((" + padding)
                model, path = self.write("flat.ssar", ssar("reduce", "-", text=given).stdout), self.folder / "c.json"
                report = ssar("check", model, "--engine", "local", "--certificate", path, "--format", "json").stdout
                found, = json.loads(report)["checks"]
                direct = json.loads(ssar("check", model, "--direct", "--engine", "symbolic", "--format", "json").stdout)
                self.assertEqual(found["verdict"], direct["checks"][0]["verdict"])
                self.assertEqual(ssar("verify", model, path).returncode, 0)
                if found.get("trace"):
                    self.assertEqual(ssar("simulate", model, "--replay", self.write("run.json", report)).returncode, 0)
                rules.update(found["levels"][0].get("rules", []))
        self.assertIn("shortening rule", rules)

    def test_it_looks_into_a_call_on_demand_that_holds_the_parallel(self):
        flags = ("--set", "N=8", "--instances", "on-demand")
        path = self.folder / "certificate.json"
        done = ssar("check", "specs/server.ssar", *flags, "--engine", "local", "--certificate", path)
        self.assertEqual((done.returncode, done.stdout.count("Private regions cut out")), (0, 4), done.stdout)
        self.assertEqual(ssar("verify", "specs/server.ssar", path, *flags).returncode, 0)

    def test_a_small_model_is_explored_as_it_is(self):
        self.assertNotIn("rules", result(SERVER, "--only", "stuck")["levels"][0])


if __name__ == "__main__":
    unittest.main()
