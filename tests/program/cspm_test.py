"""CSPM scripts, as a user runs them. SSAR_SEED_FACTOR multiplies the number of random scripts."""
import json
import os
import pathlib
import random
import re
import unittest

import csp_twin
from program import ProgramTest, ssar

SCRIPTS = sorted(pathlib.Path("tests/cspm").glob("*.csp"))
SEEDS = range(12 * int(os.environ.get("SSAR_SEED_FACTOR", "1")))
EVENTS = "channel a, b\nchannel c : {0..2}.Bool\n"


class ScriptTest(ProgramTest):
    def check(self, text, *arguments):
        done = ssar("check", self.write("model.csp", text), "--format", "json", *arguments)
        return done.returncode, json.loads(done.stdout)

    def verdicts(self, text, *arguments):
        _, report = self.check(text, *arguments)
        self.assertEqual(report["diagnostics"], [])
        return [claim["verdict"] for claim in report["checks"]]


class Assertions(ScriptTest):
    def test_each_comes_out_as_it_says_with_a_certificate(self):
        self.assertTrue(SCRIPTS)
        for path in SCRIPTS:
            with self.subTest(path=path):
                certificate = self.folder / "certificate.json"
                done = ssar("check", path, "--certificate", certificate)
                self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
                done = ssar("verify", path, certificate)
                self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_the_limit_on_states_holds_within_one_move_of_a_trace(self):
        script = ("channel t\nchannel y, n : {1..30}\nW(i) = t -> y.i -> W(i) [] t -> n.i -> W(i)\n"
                  "assert ([| {t} |] i : {1..30} @ W(i)) :[has trace [F]]: <t>\n")
        _, report = self.check(script, "--max-states", 100, "--timeout", 20)
        self.assertIn("--max-states", report["checks"][0]["reason"])

    def test_a_certificate_with_the_other_verdict_is_rejected(self):
        for claim in ["a -> STOP :[deterministic]", "a -> STOP |~| STOP :[deterministic [F]]",
                      "DIV :[deadlock free]", "(let P = a -> P [] b -> STOP within P) \\ {a} :[deadlock free]"]:
            with self.subTest(claim=claim):
                script, path = self.write("model.csp", f"{EVENTS}assert {claim}\n"), self.folder / "certificate.json"
                ssar("check", script, "--certificate", path)
                self.assertEqual(ssar("verify", script, path).returncode, 0)
                text = path.read_text("utf-8")
                path.write_text(text.replace('"holds"', "?").replace('"fails"', '"holds"').replace("?", '"fails"'))
                self.assertEqual(ssar("verify", script, path).returncode, 1)

    def test_a_claim_has_its_line_and_its_run_is_in_the_notation_of_cspm(self):
        code, report = self.check(EVENTS + "assert c?x -> SKIP [F= c.1.true -> STOP\nassert not STOP [T= SKIP\n")
        self.assertEqual(code, 1)
        first, second = report["checks"]
        self.assertEqual((first["line"], first["name"]), (3, "c?x -> SKIP [F= c.1.true -> STOP"))
        self.assertEqual(first["notes"]["refusal"], ["{c.0.false}"])
        self.assertEqual((second["line"], second["expected"], second["verdict"]), (4, "fails", "fails"))
        self.assertEqual(second["notes"]["shortest_trace"], ["<✓>"])

    def test_a_deadlock_is_explained_by_the_text_of_the_script(self):
        done = ssar("check", "benchmarks/models/philosophers.csp", "--set", "LEFTY=0")
        self.assertIn("take.0.1: blocked by `[| {| take, drop |} |]` (line 11), waiting for Fork(1)", done.stdout)

    def test_what_is_not_supported_is_unknown_and_the_rest_runs(self):
        code, report = self.check("channel a\nchannel n : Int\nTimed(\\ _ @ 1) { P = a -> P }\nassert P [T= P\n"
                                  "assert STOP [R= STOP\nassert STOP [T= n?x -> STOP\nassert STOP [T= STOP\n")
        self.assertEqual((code, [claim["verdict"] for claim in report["checks"]]), (3, ["unknown"] * 3 + ["holds"]))
        for claim, reason in zip(report["checks"], ["Timed", "[R]", "infinite"]):
            self.assertIn(reason, claim["reason"])

    def test_set_and_include(self):
        self.write("size.csp", "N = 2\n")
        script = 'include "size.csp"\nassert N == 2\n'
        self.assertEqual(self.verdicts(script), ["holds"])
        self.assertEqual(self.verdicts(script, "--set", "N=1+2"), ["fails"])

    def test_either_side_may_be_infinite(self):
        script = EVENTS + "Count(n) = a -> Count(n + 1) [] n > 0 & b -> Count(n - 1)\n"
        self.assertEqual(self.verdicts(script + "assert Count(0) [T= a -> a -> b -> b -> STOP\n"
                                       "assert Count(0) [| {a} |] a -> STOP :[deadlock free]\n"), ["holds", "fails"])

    def test_compressions_compress(self):
        path = self.write("model.csp", "channel a, b, h\ntransparent sbisim, diamond, normal\n"
                          "P = ||| i : {1..3} @ (let Q = a -> h -> Q within Q)\nR = (P \\ {h}) |~| RUN({a})\n")
        states = [json.loads(ssar("lts", path, "--proc", process, "--format", "json").stdout)["states"]
                  for process in ["P", "sbisim(P)", "diamond(P \\ {h})", "normal(R)"]]
        self.assertEqual(states, [8, 4, 1, 1])


class Errors(ScriptTest):
    def test_each_has_its_place(self):
        for text, column, words in [
                ("assert STOP [T= c!3!true -> STOP", 18, "outside the type"),
                ("assert STOP [T= c!1 -> STOP", 17, "type Event"),
                ("assert STOP [T= |~| x:{} @ STOP", 17, "ranges over nothing"),
                ("assert STOP [T= c$x:{}!true -> STOP", 18, "nothing to choose"),
                ("assert STOP [T= let P = P [] a -> P within P", 21, "calls itself"),
                ("assert STOP [T= let P = P within P", 21, "in terms of itself"),
                ("assert 1 / 0 == 0", 8, "division by zero"),
                ("assert head(<>)", 8, "no head"),
                ("assert let f(0) = true within f(1)", 31, "no clause"),
                ("assert 9223372036854775806 + 5 == 0", 8, "64 bits"),
                ("assert STOP :[deadlock free [T]]", 13, "model [T]"),
                ("s = <x | x <- <1..4>, x > 2>", 27, "did not expect `2`"),
                ("T = {-2..2}", 5, "never closed"),
                ("P = (a -> STOP", 11, "ends too early"),
                ("P = a -> Stop", 10, "not declared"),
                ("f(a) = a + 1", 8, "type Int"),
                ("f(xs^ys) = 0", 3, "several ways"),
                ("same = STOP == STOP", 8, "cannot be compared"),
                ("external mystery", 10, "no external"),
                ("a = 1", 1, "declared twice"),
                ('include "model.csp"', 9, "includes itself"),
                ("x = " + "(" * 100_001, 100_005, "nested"),
        ]:
            with self.subTest(text=text[:60]):
                code, report = self.check(EVENTS + text + "\n")
                error = report["diagnostics"][0]
                self.assertIn(words, error["message"])
                self.assertEqual((code, error["line"], error["column"]), (2, 3, column))

    def test_one_of_evaluation_leaves_the_other_assertions_decided(self):
        script = (EVENTS + "Bad = a -> c!3!true -> STOP\nassert STOP [T= STOP\nassert Bad [T= STOP\n"
                  "assert not STOP [T= a -> STOP\nassert not STOP [T= Bad\nassert STOP [T= b -> STOP\n")
        code, report = self.check(script)
        self.assertEqual((code, [(claim["line"], claim["verdict"]) for claim in report["checks"]]),
                         (2, [(4, "holds"), (6, "fails"), (8, "fails")]))
        self.assertEqual([error["line"] for error in report["diagnostics"]], [3, 3])
        for error, line in zip(report["diagnostics"], (5, 7)):
            self.assertIn(f"line {line} is not decided", error["help"])
        path, certificate = self.folder / "model.csp", self.folder / "certificate.json"
        done = ssar("check", path, "--certificate", certificate)
        self.assertTrue(done.stdout.endswith("; 2 errors\n"), done.stdout)
        self.assertFalse(certificate.exists())
        self.assertEqual(ssar("check", path, "--only", 4, "--certificate", certificate).returncode, 0)
        self.assertEqual(ssar("verify", path, certificate).returncode, 2)

    def test_one_of_syntax_hides_no_other_and_causes_none(self):
        users = "Use = d.One?x -> P(x) [] M::Q\nwrong = 1 + true\nassert Use [T= Missing\n"
        sound = {"datatype": "datatype T = One | Two", "channel": "channel d : T.Bool", "process": "P(x) = a -> STOP",
                 "module": "module M\nexports\n  Q = STOP\nendmodule"}
        for part, text in [
                ("process", "P(x) = (a -> STOP"),
                ("process", "P(x) = a ->"),
                ("process", "P(x) = a -> STOP))"),
                ("process", "P(x) a -> STOP"),
                ("process", "P(x) = c?x"),
                ("process", "P(x) = if x then STOP"),
                ("process", "P(x) = let\n  R = x & STOP\n  S = x & STOP"),
                ("process", "P(x) = let\nR = x & & STOP\nS = x & STOP\nwithin R"),
                ("process", "P(x) = é -> STOP"),
                ("process", "P :: (Bool) -> Proc\nP(true) = [\nP(false) = STOP"),
                ("process", "Timed(\\ _ @ 1) {\n  P(x) = a a\n}"),
                ("channel", "channel d : T..Bool"),
                ("channel", "chanel d : T.Bool"),
                ("datatype", "datatype T = One | | Two"),
                ("module", "module M\n  H = (\nexports\n  Q = H H\nendmodule"),
        ]:
            with self.subTest(text=text):
                rest = "".join(line + "\n" for name, line in sound.items() if name != part)
                script = EVENTS + text + "\n" + rest + users
                code, report = self.check(script)
                last = script.count("\n")
                found = [error["line"] for error in report["diagnostics"]]
                self.assertEqual((code, found[-2:], len(found)), (2, [last - 1, last], 4 if part == "module" else 3))
                self.assertLessEqual(found[-3], 4 + text.count("\n"))

    def test_a_text_that_is_not_read_to_its_end_gets_no_error_about_names(self):
        for text in ['include "absent.csp"', "{- open", "module M(x\nexports\nendmodule", "module M\nexports\nx = 1"]:
            with self.subTest(text=text):
                self.assertEqual(len(self.check(f"P = Q\n{text}\n")[1]["diagnostics"]), 1)

    def test_divergence_gives_no_trace_that_the_process_lacks(self):
        self.assertEqual(self.verdicts(EVENTS + "P = a -> DIV\nassert P :[has trace [F]]: <a, b>\n"
                                       "assert P :[has trace [F]]: <a>\n"), ["fails", "holds"])

    def test_a_line_that_starts_with_minus_is_a_declaration(self):
        self.assertEqual(self.check("n = 1\n  - 2\nassert n == -1\n")[0], 2)

    def test_endless_evaluation_meets_the_limits(self):
        code, report = self.check("f(n) = f(n + 1)\nassert f(0)\nassert true\n", "--timeout", "0.3")
        self.assertEqual((code, [claim["verdict"] for claim in report["checks"]]), (3, ["unknown", "holds"]))

    def test_what_has_no_rule_for_an_operator_declines(self):
        path = self.write("model.csp", EVENTS + "assert RUN({a}) /\\ b -> STOP :[deadlock free [F]]\n")
        self.assertEqual(ssar("check", path, "--engine", "proof").returncode, 3)
        done = ssar("export", path, "--to", "mcrl2", "--output", self.folder / "out")
        self.assertEqual(done.returncode, 2)
        self.assertIn("no rule", done.stderr)
        for engine in ("local", "compositional", "symbolic"):
            self.assertEqual(ssar("check", path, "--engine", engine).returncode, 1, engine)


class Types(ScriptTest):
    """Each row is a text with «good¦bad» choices: it loads with the first, and has a type error with the second."""
    HEADER = EVENTS + "channel n : Int\ndatatype T = Leaf | Box.Bool\nchannel t : T\n"
    ROWS = [
        ("x = «1¦true» < «2¦false»", "no order"),
        ("x = {y | y <- {1}, «z¦y» <- {2}}", "twice"),
        ("P = c?y?«z¦y» -> STOP", "twice"),
        ("x = «{Leaf}¦Leaf» <= «{}¦Leaf»", "no order"),
        ("x = «<\\ y @ y>¦{\\ y @ y}»", "cannot hold functions"),
        ("x = mapFromList(<«(1, head)¦(head, 1)»>)", "cannot hold functions"),
        ("datatype U = Run.«Int¦Proc»\ndatatype V = Wrap.U\nf(Wrap.u) = u == u", "cannot be compared"),
        ("channel p : «Bool¦Proc»", "cannot be compared"),
        ("nametype N = {«Box.true¦Box»}", "lacks a field"),
        ("P = t?x:{«Box.true¦Box»}«¦?y» -> STOP", "lacks a field"),
        ("«None :: {Int}¦»\nNone = {}\nchannel e : None", "nothing tells the type"),
        ("all(x) = {| x |}\nS = all(«c.1¦1»)", "nothing extends"),
        ("S = extensions(«c.1¦a»)", "nothing extends"),
        ("S = {x «and true¦+ 1» | x <- extensions(c.1)}", "type Int"),
        ("Send(d, x) = d!x -> STOP\nP = Send(c, «1.true¦1»)", "type Event"),
        ("P(x) = n!x -> «n¦c»!x -> STOP", "type Event"),
        ("R(d, e) = STOP [[d.0 <- e.1]]\nP = R(c, «c¦n»)", "type Bool=>Event"),
        ("f(d) = ({| d |}, d.1, d.«2¦true»)", "type Int"),
        ("P(x, y) = c.x.y -> STOP\nQ = P(«1, true¦1.true, true»)", "type Int"),
        ("second(_.y) = y\nx = second(«1.2¦n.2»)", "cannot be split"),
        ("third(_._.z) = z\nx = third(«1.2.3¦1.Box.true»)", "cannot be split"),
        ("x = let «same :: (v) -> v¦»\n  same(y) = y within (same(1), same(true))", "type Int"),
        ("f :: «Ord¦Eq» v => (v) -> Bool\nf(y) = y < y", "every type"),
        ("f :: «Eq v =>¦» (v) -> Bool\nf(y) = y == y", "every type"),
        ("f :: (v) -> v\nf(y) = let g :: «Set w => (w) -> w¦Set v => (v) -> v»\n  g(z) = z within y", "brings in"),
        ("f :: («v¦Int» =>* Event) -> Proc\nf(_) = STOP", "a variable stands"),
        ("channel tock«¦ : Bool»\nTimed(\\ _ @ 1) { P = STOP }", "type Event"),
        ("module M(X)\nexports\n  y = X + «1¦true»\nendmodule", "type Int"),
        ("module M(X)\nexports\n  P = a -> «X¦Q»\nendmodule\ninstance I = M(Q)\nQ = I::P", "depends on that instance"),
    ]

    def test_each_rule_refuses_only_what_breaks_it(self):
        for row, words in self.ROWS:
            with self.subTest(row=row):
                good, bad = (self.HEADER + re.sub("«(.*?)¦(.*?)»", side, row) + "\nassert true\n"
                             for side in (r"\1", r"\2"))
                self.assertEqual(self.verdicts(good), ["holds"])
                code, report = self.check(bad)
                (error,) = report["diagnostics"]
                self.assertIn(words, error["message"])
                self.assertEqual((code, report["checks"]), (2, []))
                self.assertGreater(error["line"], self.HEADER.count("\n"))

    def test_each_declaration_gets_its_own_error_and_its_users_none(self):
        _, report = self.check(EVENTS + "x = 1 + true\ny = (x + 1, not x)\nP = a -> 1\nassert P [T= b\n")
        self.assertEqual([error["line"] for error in report["diagnostics"]], [3, 5, 6])

    def test_a_module_without_an_instance_adds_no_event(self):
        self.assertEqual(self.verdicts("channel a\nmodule M(X)\nexports\n  channel m : X\nendmodule\n"
                                       "assert Events == {a}\n"), ["holds"])


class Import(ScriptTest):
    SCRIPT = ("datatype Mode = slow | fast\nchannel c : {0..1}.Mode\nchannel a, b\n"
              "Send(n, mode) = c.n.mode -> SKIP\nLoop = a -> Loop\nCut = Loop /\\ b -> STOP\nassert STOP [T= Loop\n")

    def design(self, claims):
        self.write("model.csp", self.SCRIPT)
        return self.write("design.ssar", 'import "model.csp"\n' + claims)

    def test_formulas_steps_and_certificates(self):
        path = self.design("check event: Send(1, fast) |= <c(1, fast)><tau>terminated && [c(0, _)]false\n"
                           "check ends: Send(0, slow); a weakly bisimilar c(0, slow); a\n"
                           "check hidden: hide {c} in Send(0, slow) weakly bisimilar 0\n"
                           "check stepped: Loop |= nu X. <a>X refined by [a ~> one; two]\n"
                           "check cut: Cut |= [a*]<b>[true]false\n"
                           "refute unfair: Cut |= allruns(eventually <b>true)\n"
                           "check fair: Cut |= allruns(eventually <b>true) assuming weak {b}\n")
        certificate = self.folder / "certificate.json"
        done = ssar("check", path, "--certificate", certificate)
        self.assertIn("7 of 7 claims as expected", done.stdout, done.stderr)
        done = ssar("verify", path, certificate)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        self.assertIn("2 states, 2 transitions", ssar("lts", path, "--proc", "Cut").stdout)

    def test_a_constructor_keeps_its_fields(self):
        self.write("sent.csp", "datatype M = Ack | Data.{0, 1}\nchannel m : M.Bool\n"
                               "P = m.Ack.true -> m.Data.1.false -> P\n")
        claims = 'import "sent.csp"  refute both: P |= [m(_, _) . m(_, _)]false  check one: P |= <true>'
        for text, code, words in (("<m(Data(1), false)>true  type M = Ack | Data(n: 0..1)", 0, ""),
                                  ('<"m(Data(1), false)">true', 0, ""),
                                  ("<m(Data(1), false)>true", 2, "declare it here too"),
                                  ('<"m.Ack.true">true', 2, "`m(…)`")):
            done = ssar("check", self.write("design.ssar", claims + text))
            self.assertEqual(done.returncode, code, done.stdout + done.stderr)
            self.assertIn(words, done.stderr)

    def imported_verdicts(self, script, claims):
        self.write("model.csp", script)
        done = ssar("check", self.write("design.ssar", 'import "model.csp"\n' + claims), "--format", "json", "--strict")
        self.assertNotEqual(done.returncode, 2, done.stdout)
        return [claim["verdict"] for claim in json.loads(done.stdout)["checks"]]

    def test_a_compression_hides_no_run_from_a_step_or_a_formula(self):
        for name in ("sbisim", "normal", "diamond", "explicate"):
            script = f"transparent {name}\nchannel a, b\nP = {name}(a -> STOP ||| b -> STOP)\n" \
                     f"Q = {name}(a -> STOP |~| a -> STOP)\n"
            claims = "check race: P[a ~> u; v] |= [u . b]false  check silent: Q |= [tau]false"
            self.assertEqual(self.imported_verdicts(script, claims), ["fails", "fails"], name)

    def test_a_body_cannot_escape_a_large_set(self):
        script = ("channel a\nchannel e : {0..30000}\n"
                  "Held = a -> STOP [| {| e |} |] STOP\nHidden = (a -> STOP) \\ {| e |}\n")
        claims = "check held: Held[a ~> e(1)] |= <true>true  check hidden: Hidden[a ~> e(1)] |= [tau]false"
        self.assertEqual(self.imported_verdicts(script, claims), ["fails", "fails"])

    def test_without_steps_a_set_may_be_infinite(self):
        script = "channel e : Int\nHidden = (e.1 -> STOP) \\ {| e |}\n"
        self.assertEqual(self.imported_verdicts(script, "check hidden: Hidden |= <tau>true"), ["holds"])

    def test_collections_meet_those_of_the_importing_file(self):
        for theirs, ours in (("<1, 2>", "[1, 2]"), ("{2, 1}", "{1, 2}"), ("(1, true)", "(1, true)"),
                             ("(| 2 => <3>, 1 => <> |)", "[1 -> [], 2 -> [3]]"), ("<Data.1, Ack>", "[Data(1), Ack]")):
            script = f"datatype M = Ack | Data.{{0, 1}}\nchannel q : {{{theirs}}}\nQ = q?x -> STOP\n"
            claims = f"type M = Ack | Data(n: 0..1)  check meet: (Q ||{{q}} q({ours})) |= <true>true"
            self.assertEqual(self.imported_verdicts(script, claims), ["holds"], theirs)

    def test_a_set_is_the_same_in_any_order(self):
        script = "datatype C = red | green\nchannel s : Set(C)\nQ = s.{red, green} -> STOP\n"
        claims = "type C = {green, red}  check meet: (Q ||{s} s({red, green})) |= <true>true"
        self.assertEqual(self.imported_verdicts(script, claims), ["holds"])

    def test_each_component_is_replaced_or_the_step_is_refused(self):
        script = ("channel a\nOne(x) = a -> SKIP\nTwo(x, y) = a -> STOP\n"
                  "Ends = One(0) ||| One(1)\nStays = Two(0, 1) ||| STOP\n")
        claims = "check both: (Stays ||| Two(0, 1))[Two(0, 1) := (b; STOP)] |= <b . b>true"
        self.assertEqual(self.imported_verdicts(script, claims), ["holds"])
        for claim, words in (("Ends[One(1) := One(1)] deadlock free", "sides can terminate"),
                             ("Ends invariant !at(One(1))", "`at` cannot name `One`")):
            done = ssar("check", self.write("design.ssar", f'import "model.csp"  check c: {claim}'))
            self.assertEqual(done.returncode, 2)
            self.assertIn(words, done.stderr)

    def test_the_tick_of_a_parallel_is_no_typo(self):
        script = "channel a, b\nP = a -> P\nQ = b -> Q\nBoth = P ||| Q\n"
        self.assertEqual(self.imported_verdicts(script, "check live: Both deadlock free"), ["holds"])

    def test_each_engine_sees_both_images_of_a_renaming(self):
        self.write("both.csp", "channel a, x, y\nP = (x -> STOP)[[x <- a, x <- y]] ||| STOP\n")
        path = self.write("design.ssar", 'import "both.csp"  refute one: P |= [a]false  refute two: P |= [y]false')
        for engine in ("local", "symbolic", "compositional", "proof"):
            self.assertEqual(ssar("check", path, "--engine", engine).returncode, 0, engine)

    def test_a_step_under_an_operator_without_a_rule_is_refused(self):
        for step in ("[a ~> one; two]", "[Loop := a]"):
            done = ssar("check", self.design(f"check live: Cut deadlock free refined by {step}\n"))
            self.assertEqual(done.returncode, 2)
            self.assertIn("CSP's operator `/\\`", done.stderr)

    def test_a_bad_argument_is_an_error(self):
        for call, words in [("Send(2, slow)", "outside the type"), ("Send(1)", "takes")]:
            done = ssar("check", self.design(f"check live: {call} deadlock free\n"))
            self.assertEqual(done.returncode, 2)
            self.assertIn(words, done.stderr)


def widened(process):
    """The same process, in which each call stands in a network that is wide enough to be compiled on its own."""
    if not isinstance(process, tuple) or process[0] != "call":
        return tuple(map(widened, process)) if isinstance(process, tuple) else process
    for _ in range(4):
        process = "||", process, csp_twin.SKIP, frozenset()
    return process


class Twin(ScriptTest):
    def test_random_assertions_agree_with_the_definitions(self):
        seen = set()
        for seed in SEEDS:
            chance = random.Random(seed)
            names = ["P", "Q"]
            definitions = {name: csp_twin.random_loop(chance, names) for name in names}
            semantics = csp_twin.Semantics(definitions)
            claims = {}
            for _ in range(15):
                left, right = (csp_twin.random_process(chance, names, 3) for _ in range(2))
                shown = csp_twin.text(widened(right) if seed % 2 else right)
                for model in ("T", "F", "FD"):
                    claims[f"{csp_twin.text(left)} [{model}= {shown}"] = semantics.refines(left, model, right)
                for quality in ("deadlock free", "deterministic", "divergence free"):
                    for model in ("FD",) if quality == "divergence free" else ("F", "FD"):
                        claims[f"{shown} :[{quality} [{model}]]"] = semantics.has(right, quality, model)
                # Whichever taus it takes: one that it misses would diverge, and a wrong one would add behaviour.
                claims[f"{shown} [FD= chase({shown})"] = True
                if semantics.has(right, "deterministic", "FD"):
                    claims[f"chase({shown}) [FD= {shown}"] = True
                # Equal in each model, so a move that is missing shows as well as one too many.
                table, spelt = semantics.spelt_out(right)
                for model in ("F", "FD"):
                    claims[f"(let {table} within {spelt}) [{model}= {shown}"] = True
                    claims[f"{shown} [{model}= (let {table} within {spelt})"] = True
            lines = [f"{name} = {csp_twin.text(body)}" for name, body in definitions.items()]
            script = csp_twin.HEADER + "\n".join(lines + [f"assert {claim}" for claim in claims]) + "\n"
            verdicts = self.verdicts(script)
            self.assertEqual(len(verdicts), len(claims))
            for (claim, holds), verdict in zip(claims.items(), verdicts):
                self.assertEqual(verdict, "holds" if holds else "fails", f"seed {seed}: {lines}: {claim}")
            seen.update(verdicts)
        self.assertEqual(seen, {"holds", "fails"})


if __name__ == "__main__":
    unittest.main()
