"""`ssar require`, and the compositional and the proof engine, as a user meets them."""
import json
import pathlib
import re
import unittest

from program import ProgramTest, check, ssar

COFFEE = "specs/coffee.ssar"
SCHEDULER = "benchmarks/models/scheduler.ssar"
HOLES = "hole X: {a, b}\nhole Y: {a, b}\nact c\nformula Live = [true*](<true>true || terminated)\n"
CANDIDATES = ["0", "STOP", "a", "a; STOP", "b + a; a", "a; b", "a; b; a; STOP", "fix(x = a; x)", "fix(x = a; x + b)",
              "fix(x = a; b; x)", "fix(x = b; (x + a; STOP))"]


def require(text, *arguments):
    return ssar("require", "-", *arguments, text=text)


def verdicts(text, *arguments):
    _, report = check(text, *arguments)
    errors = [one for one in report["diagnostics"] if one["severity"] == "error"]
    assert not errors, errors
    return [one["verdict"] for one in report["checks"]]


class Require(ProgramTest):
    def test_the_coffee_machine_gets_the_papers_formula(self):
        self.assertIn("formula Required = mu X. <m>true && [m](<c>true && [c][m](<c>true && [c]X))\n",
                      ssar("require", COFFEE, "--only", "first").stdout)

    def test_it_says_when_no_process_will_do_and_when_any_will(self):
        for claim, value in (("X |= terminated && <a>true", False), ("X |= [true*][a]false && <true*.a>true", False),
                             ("X |= [true*][a]false || <true*.a>true", True), ("(X ||| fix(x = c; x)) |= Live", True),
                             ("(X ||{a} (a; b + a; c)) |= <a>true && [a][a]false && [a]<a>true", False)):
            with self.subTest(claim=claim):
                said = require(f"{HOLES}require r: {claim}").stdout
                self.assertTrue(said.startswith("// Any process" if value else "// No process"), said)
                self.assertTrue(said.endswith(f"formula Required = {str(value).lower()}\n"), said)

    def test_the_answer_parses_back_and_judges_candidates_as_the_context_does(self):
        counter = "fix(x = a; fix(y = c; x + a; fix(z = c; y + b; x + a; (c; z + b; b; z))))"
        for context, formula in (("X; c", "mu Z. <true>true && [!c]Z"), ("X; X", "<a><b><a>true"),
                                 ("fix(x = c; X; x)", "nu Z. mu W. <true>true && [c]Z && [!c]W"),
                                 ("c; X + (X; b)", "[c]<a>true && [true*]<true*>terminated"),
                                 ("hide {a} in X", "<<b>>terminated"), ("X | 'a", "<tau><b>true"),
                                 ("X >< c", "<(a, c)>[(b, _)]false"), ("rename {a -> c} in X", "<c*>terminated"),
                                 (f"X ||{{a, b}} {counter}", "Live && nu Z. mu W. [c]Z && [!c]W")):
            with self.subTest(context=context):
                text = f"{HOLES}require r: ({context}) |= {formula}\n"
                answer = require(text).stdout
                alone = "".join(f"check c{at}: ({one}) |= Required\n" for at, one in enumerate(CANDIDATES))
                filled = "".join(f"check c{at}: ({context.replace('X', f'({one})')}) |= {formula}\n"
                                 for at, one in enumerate(CANDIDATES))
                expected = verdicts(text + filled)
                self.assertEqual(verdicts(text + answer + alone), expected, answer)
                self.assertEqual(set(expected), {"holds", "fails"})

    def test_two_holes_give_a_short_combination_that_parses_back(self):
        text = f"{HOLES}require r: (X; Y) |= Live\n"
        answer = require(text).stdout
        self.assertEqual(len(re.findall(r"[XY] \|= Required\d", answer)), 3, answer)
        self.assertEqual(verdicts(f"{text}{answer}check c: STOP |= Required1"), ["fails"])

    def test_a_hole_beside_many_components_needs_no_product(self):
        text = pathlib.Path(SCHEDULER).read_text(encoding="utf-8") + """
            hole H: {token(1), token(2)}
            proc Open = ||* i in Task . if i == 0 then Active(i) else if i == 1 then H else Idle(i)
            require r: (boot; Open) |= [true*]<true>true
        """
        answer = require(text, "--set", "N=30", "--max-states", "500").stdout
        claims = "check a: fix(x = token(1); token(2); x) |= Required\ncheck b: (token(1); STOP) |= Required"
        self.assertEqual(verdicts(text + answer + claims, "--only", "a", "--only", "b"), ["holds", "fails"])

    def test_what_has_no_finite_answer_is_refused_with_the_reason(self):
        for claim, reason in (("(X ||| Y) |= Live", "`X` and `Y` run in parallel"),
                              ("(X ||| X) |= Live", "two copies of the hole `X`"),
                              ("fix(x = c; (X ||| x)) |= Live", "two copies of the hole `X`"),
                              ("fix(x = hide {a} in c; X; x) |= Live", "recursion that passes through"),
                              ("X |= allruns(eventually <a>true)", "do not cover `allruns`")):
            with self.subTest(claim=claim):
                done = require(f"{HOLES}require r: {claim}")
                self.assertEqual((done.returncode, done.stdout), (2, ""))
                self.assertIn(reason, done.stderr)

    def test_an_infinite_context_ends_in_a_limit(self):
        done = require(f"{HOLES}require r: (fix(x = a; x; b + c); X) |= Live", "--max-states", "1000")
        self.assertEqual(done.returncode, 3)
        self.assertIn("--max-states", done.stderr)


class Engines(ProgramTest):
    def test_both_agree_with_every_study(self):
        for engine in ("compositional", "proof"):
            for name in ("coffee", "assembly_line", "peterson", "payment"):
                with self.subTest(engine=engine, name=name):
                    done = ssar("check", f"specs/{name}.ssar", "--engine", engine)
                    self.assertEqual(done.returncode, 0, done.stdout)

    def test_only_the_components_states_are_explored(self):
        text = pathlib.Path(SCHEDULER).read_text(encoding="utf-8")
        text += "\ncheck later: (boot; Ring) deadlock free\n"
        code, report = check(text, "--engine", "compositional", "--set", "N=50", "--max-states", "300", "--direct")
        self.assertEqual(code, 0)
        self.assertEqual(report["checks"][0]["states_explored"], 250)

    def test_an_infinite_component_ends_in_a_limit(self):
        for process in ("fix(x = a; (x ||| b)) ||| c", "fix(x = a; (b ||| b ||| b ||| b ||| b ||| x))"):
            code, report = check(f"check c: ({process}) deadlock free", "--engine", "compositional",
                                 "--max-states", "500")
            self.assertEqual(code, 3)
            self.assertIn("--max-states", report["checks"][0]["reason"])

    def test_an_infinite_component_is_explored_as_far_as_it_matters(self):
        text = """proc Bag = put; (get ||| Bag)
                  check  near:    Bag |= <put><put><get><get>true
                  refute far:     Bag |= [true* . get . get . get]false
                  check  bounded: (Bag ||{put, get} fix(x = put; put; get; get; x)) |= [(!get)* . get . get]<put>true
                  check  renamed: fix(x = a; rename {a -> b} in x) |= <a><b>true"""
        self.assertEqual(check(text, "--engine", "compositional", "--max-states", "5000")[0], 0)
        self.assertEqual(ssar("check", "specs/tau_loop.ssar", "--engine", "compositional").returncode, 0)

    def test_a_fairness_formula_about_all_components_keeps_the_equations_few(self):
        done = ssar("check", "benchmarks/models/philosophers.ssar", "--engine", "compositional", "--set", "N=12",
                    "--only", "feeding")
        self.assertEqual(done.returncode, 0)
        self.assertLess(max(map(int, re.findall(r"(\d+) +\d+  (?:Phil|Fork)", done.stdout))), 200)

    def test_the_proof_passes_over_infinite_parts(self):
        said = ssar("check", "specs/tau_loop.ssar", "--engine", "proof", "--only", "loops").stdout
        self.assertEqual(re.findall(r"   (\(.*\))$", said, re.M),
                         ["(ν1)", "(×<*>1)", "(×rec<>) (×+<>0)", "(×.<>)", "(ν0)"])

    def test_certificates_verify_and_a_changed_one_does_not(self):
        path = self.folder / "certificate.json"
        for engine, name in (("compositional", COFFEE), ("proof", COFFEE), ("proof", "specs/tau_loop.ssar")):
            self.assertEqual(ssar("check", name, "--engine", engine, "--certificate", path).returncode, 0)
            self.assertEqual(ssar("verify", name, path).returncode, 0)
        text = json.dumps(json.loads(path.read_text(encoding="utf-8")), ensure_ascii=False)
        self.assertIn("×+<>0", text)
        path.write_text(text.replace("×+<>0", "×+<>1"), encoding="utf-8")
        self.assertEqual(ssar("verify", "specs/tau_loop.ssar", path).returncode, 1)


if __name__ == "__main__":
    unittest.main()
