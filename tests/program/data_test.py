"""Structured data: values, types, errors at run time, `at`, fixed points with parameters, and instances on demand."""
import unittest

from program import ProgramTest, check, ssar

TYPES = """
type Colour = {red, green}
type Size = {small, large}
type Msg = data(n: 0..3, c: Colour) | ack(n: 0..3) | none
type Tree = leaf | node(left: Tree, right: Tree)
type List = nil | cons(head: Int, tail: List)
const Primes = {2, 3, 5}
const Squares = [k -> k * k for k in 0..3]
fun leaves(t: Tree): Nat = match t { leaf => 1, node(l, r) => leaves(l) + leaves(r) }
fun reversed(q: seq of Int) = if q == [] then [] else reversed(tail(q)) ++ [head(q)]
"""
COUNTER = """
proc Counter(n: Nat) = up; Counter(n + 1) + when n > 0 then down; Counter(n - 1)
proc Paced = Counter(0) ||{up, down} fix(x = up; up; down; down; x)
"""


class DataTest(ProgramTest):
    def passes(self, text, *arguments):
        code, report = check(text, *arguments)
        wrong = [(one["name"], one["verdict"], one.get("reason")) for one in report.get("checks", [])
                 if one["verdict"] != one["expected"]]
        self.assertEqual((code, wrong), (0, []), report["diagnostics"])
        return {one["name"]: one for one in report["checks"]}

    def error(self, text, *arguments):
        code, report = check(text, *arguments)
        self.assertEqual(code, 2, text)
        first = next(one for one in report["diagnostics"] if one["severity"] == "error")
        return f"{first['message']} ({first['help']})"

    def verifies(self, text, *arguments):
        model, certificate = self.write("model.ssar", text), self.folder / "certificate.json"
        done = ssar("check", model, "--certificate", certificate, *arguments)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        done = ssar("verify", model, certificate, *arguments)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return model, certificate


class Values(DataTest):
    def test_expressions_have_these_values(self):
        facts = [
            "min(3, 2) == 2 && max(Primes) == 5 && abs(-4) == 4 && pow(2, 62) == 4611686018427387904",
            "pow(2, 62) - 1 + pow(2, 62) == 9223372036854775807 && {pow(2, 62), 1} == {1, pow(4, 31)}",
            "n(data(2, red)) == 2 && ack(1)[n := 3] == ack(3) && ack(0) != none",
            "data(0, red)[n := 1, c := green] == data(1, green)",
            "let n = 1 in ack(0)[n := n] == ack(1) && [5, 6][n := 0] == [5, 0]",
            "head(tail(cons(1, cons(2, nil)))) == 2 && head([7]) == 7",
            "leaves(node(node(leaf, leaf), leaf)) == 3 && reversed([1, 2, 3]) == [3, 2, 1]",
            "take([1, 2], 5) == [1, 2] && drop([1, 2], 5) == [] && 2 in [1, 2] && [x for x in [2, 1, 2]] == [2, 1, 2]",
            "Primes + {2, 7} - {3} == {7, 5, 2} && Primes * {1, 2} == {2} && {2} < Primes && !(Primes < Primes)",
            "Squares[3 := 0][3] == 0 && Squares[1 := 1] == Squares && [2 -> 4, 3 -> 9, 0 -> 0, 1 -> 1] == Squares",
            "(sum k in Primes . k) == 10 && (forall k in Primes . k > 2 => k % 2 == 1)",
            "size(Msg) == 13 && size(set of Colour) == 4 && size(Colour -> 0..2) == 9 && Colour - {red} == {green}",
            "let (k, (c, _)) = (1, (green, 0)) in k == 1 && c == green && 5 in Nat && !(-1 in Nat)",
            "let b = (2 in Primes) in b && match [1, 2] { [] => false, [_, x] => x == 2, _ => false }"]
        self.passes(TYPES + "".join(f"check c{at}: STOP |= val({fact})\n" for at, fact in enumerate(facts)))

    def test_a_label_prints_its_values_in_a_fixed_order(self):
        self.passes(TYPES + """proc P = show({none, ack(1), data(0, green)}, [green -> [1], red -> []], (-1, {}))
            check c: P |= <"show({data(0,green),ack(1),none},[red->[],green->[1]],(-1,{}))">true""")

    def test_the_new_words_are_still_names(self):
        self.passes("""const let = 1  const match = 2  const of = match - let  type seq = {fun, invariant}
            proc P = let(of); match; fun; at(invariant); seq
            formula at(i: seq) = <let(1) . match . fun . at(i) . seq>true
            check c: P |= at(invariant)
            check d: (sum i in if true then 1 else 2..3 . a(i)) |= <a(1)>true && <a(3)>true""")

    def test_type_errors_show_both_sides_and_a_repair(self):
        for text, words in [
                ("proc P(s: set of Colour) = a; P(s + {1})", ["set of Int", "`s` at line 11", "set of Colour", "red"]),
                ("proc P(q: seq of Int) = a; P(q + [1])", ["`++`"]),
                ("proc P(q: seq of Int) = a; P(q ++ 1)", ["write `[1]`"]),
                ("fun f(m: Msg): Bool = n(m)", ["an integer", "the result `Bool`", "!= 0"]),
                ("fun f(t: Tree) = n(t)", ["no field `n`", "`left`"]),
                ("act put(c: Colour)  proc P = put(small)", ["the parameter `c`", "Colour"]),
                ("proc P(m: Msg) = match m { ack(_) => a, data(_, red) => b, none => c }", ["data(_, green)"]),
                ("proc P = sum n in Nat . a(n)", ["`Nat` is not finite"]),
                ("proc P = put(?x)", ["no `act` gives"])]:
            with self.subTest(text=text):
                said = self.error(TYPES + text + "\ncheck c: STOP |= true")
                self.assertEqual([word for word in words if word not in said], [], said)

    def test_what_loads_without_data_draws_a_warning_only(self):
        for text in ["type A = {x}  type B = {y}  check c: STOP |= val(x != y)",
                     TYPES + "check c: STOP |= val(red != small)",
                     "proc Unused = a(1 + true)  check c: STOP |= true"]:
            code, report = check(text)
            self.assertEqual((code, [one["severity"] for one in report["diagnostics"]]), (0, ["warning"]), text)

    def test_limits_say_which(self):
        for text, words in [("fun f(n: Nat): Nat = f(n + 1)  check c: STOP |= val(f(0) > 0)", "100000 deep"),
                            ("check c: STOP |= val(size({k for k in 1..1000000000}) > 0)", "2000000 values"),
                            ("proc P(n: Nat) = P(n + 1)  check c: P(0) deadlock free", "unguarded recursion")]:
            self.assertIn(words, self.error(text))


class Actions(DataTest):
    def test_an_input_is_bound_to_the_end_of_its_sequence(self):
        self.passes(TYPES + """act read(v: 0..1), send(m: Msg)
            proc P(v: 0..1) = (read(?v); a(v)); b(v)
            check scope: P(0) bisimilar (read(0); a(0) + read(1); a(1)); b(0)
            check nested: send(data(?k, red)); a(k) bisimilar sum k in 0..3 . send(data(k, red)); a(k)
            check hidden: (hide {send(data(_, red))} in send(?m)) |= <tau>true && <send(data(_, green))>true
                                                                     && [send(data(_, red))]false""")

    def test_the_labels_of_another_tool_are_values(self):
        labels = ["s({d2, d1})", "m([2 -> 0, 1 -> 3], 7)", "get(node-2)", "get(1.5 \"a,b\")"]
        lines = "".join(f'({at}, "{label}", {at + 1})\n' for at, label in enumerate(labels))
        path = self.write("other.aut", f"des (0, 4, 5)\n{lines}")
        self.passes(f"""type D = {{d1, d2}}  proc B = import "{path}"
                        check meets: (B ||{{s}} s({{d1, d2}})) |= <true>true
                        check matches: B |= <s({{d1, d2}}) . m([1 -> 3, 2 -> 0], _)>true
                        check binds: B[get(?x) ~> got] |= <true . true . got . got>true""", "--strict")

    def test_a_step_with_inputs_replaces_each_such_action(self):
        self.passes("""proc P = move(1, 2) + move(2, 1) + move(3, 3)
            check each: P[move(?f, ?t) ~> take(f); give(t)] bisimilar
                        take(1); give(2) + take(2); give(1) + take(3); give(3)
            check some: P[move(?f, f) ~> stay(f)][stay(?f) ~> rest] bisimilar move(1, 2) + move(2, 1) + rest
            step S = [move(?f, ?t) ~> take(f); give(t)]
            check shared: P[S] |= (<move(1, 2)>true)[S]""")


class BadValues(DataTest):
    def test_the_run_is_shown_however_the_instances_are_made(self):
        text = "proc Q(q: seq of 0..1) = get(head(q)); Q(tail(q))  check c: Q([0, 1]) deadlock free"
        for mode in ("listed", "on-demand"):
            self.assertIn("after the run `get(0); get(1)`", self.error(text, "--instances", mode))

    def test_the_run_is_shown_where_one_follows_a_move_of_compiled_code(self):
        queue = "proc Q(q: seq of 0..1) = put; Q(q ++ [1]) + get; Q(tail(q))  check c: Q([1]) "
        for claim in ("deadlock free", "|= [true*]<true>true"):
            for engine in ("auto", "local"):
                self.assertIn("after the run `get; get`", self.error(queue + claim, "--engine", engine))

    def test_a_deep_one_is_found_by_the_check(self):
        said = self.error("proc P(n: Nat) = tick; when 1 / (3000 - n) >= 0 then P(n + 1) + stop; P(n + 1)"
                          "  check c: P(0) ||| STOP deadlock free")
        self.assertRegex(said, "division by zero.*after the run `tick; ")

    def test_one_that_no_run_reaches_is_no_error(self):
        text = """proc Count(n: 0..2) = up; Count(n + 1) + down; Count(n - 1)
            check c: Count(0) ||{up, down} fix(x = up; up; down; down; x) deadlock free
            check f: fix(x = up; down; x) |= nu X(n: 0..1 = 0) . [up]X(n + 1) && [down]X(n - 1)"""
        for mode in ("listed", "on-demand"):
            self.passes(text, "--instances", mode)

    def test_one_in_a_formula_shows_its_run(self):
        self.assertRegex(self.error("check c: fix(x = up; x) |= nu X(n: 0..1 = 0) . [up]X(n + 1)"),
                         r"argument 2 is outside 0\.\.1.*after the run `up; up`")


class OnDemand(DataTest):
    def test_it_costs_what_occurs(self):
        results = self.passes(COUNTER + """act assign(k: 1..20, v: 0..3)
            proc Memory(m: 1..20 -> 0..3) = assign(?k, ?v); Memory(m[k := v])
            proc Writer(k: 1..20) = assign(k, 1); assign(k, 0); Writer(k % 20 + 1)
            check paced: Paced deadlock free
            check map: Memory([k -> 0 for k in 1..20]) ||{assign} Writer(1) deadlock free
            check same: Paced bisimilar fix(x = up; up; down; down; x)
            check runs: Paced |= allruns(always eventually at(Counter(2)))""")
        self.assertEqual((results["paced"]["states_explored"], results["map"]["states_explored"]), (4, 40))

    def test_no_side_condition_passes_on_an_unseen_leaf(self):
        results = self.passes(COUNTER + """proc Late(n: Nat) = up; Late(n + 1) + when n > 1000000 then ring; Late(n)
            check carried: Counter(0) |= <up><up><down>true refined by [up ~> lift; latch]
            refute captured: Counter(0) |= [down]false refined by [up ~> down; latch]
            refute late: Late(0) |= [ring]false refined by [up ~> ring; latch]""")
        self.assertEqual([one["decided_at"] for one in results.values()], [0, 1, 1])

    def test_a_let_in_an_argument_is_no_input_and_a_step_with_one_may_be_used_twice(self):
        code, report = check("act put(v: 0..1)  step S = [put(?v) ~> u(v)]  proc R = put(0)[S]\n"
                             "check c: (R; put(1); show(let i = 2 in i))[S] |= <u(0) . u(1) . show(2)>true")
        self.assertEqual((code, report["diagnostics"]), (0, []))

    def test_a_set_does_not_take_from_the_outline_what_a_step_brings_in(self):
        def model(numbers, after, claim):
            return f"""act get(v: 0..1), x
                proc Q = b; Q
                proc P(n: {numbers}, q: seq of 0..1) = (when n == 3 then get(?v); P(n, q)) + a; P({after}, q)
                {claim}"""
        brings_in = "c: (P(0, []) ||{get} Q)[a ~> get(1)] |= [true* . get(1)]false"
        replaces = "c: (P(0, []) ||{get} Q)[get(1) ~> b] |= <b>true"
        # Of these instances none has a `get`.
        for claim in ("refute " + brings_in, "check " + replaces):
            self.passes(model("0..3", "(n + 1) % 3", claim))
            self.assertIn("list the members",
                          self.error(model("0..3", "(n + 1) % 3", claim), "--instances", "on-demand"))
            self.assertIn("list the members", self.error(model("Nat", "n + 2", claim), "--instances", "on-demand"))
        # Over 20,000 of them are spelt out all the same.
        self.passes(model("Nat", "(n + 2) % 50000", "refute " + brings_in))
        # One that has it settles the matter, and a body of new actions raises no question.
        self.passes(model("Nat", "n + 1", "check " + brings_in))
        self.passes(model("Nat", "n + 2", "check c: (P(0, []) ||{get} Q)[get(1) ~> x] |= <b>true"))
        shared = model("Nat", "n + 2", "check c: P(0, []) |= <true>true refined by [a ~> get(1)]")
        self.assertIn("whether `true` stands for it",
                      check(shared, "--instances", "on-demand")[1]["diagnostics"][0]["message"])

    def test_a_common_set_needs_listed_operands(self):
        self.assertIn("give the set", self.error(COUNTER.replace("||{up, down}", "||*") + "check c: Paced |= true",
                                                 "--instances", "on-demand"))

    def test_actions_over_an_infinite_type_are_those_that_occur(self):
        results = self.passes("""proc Count(n: Nat) = up; Count(n + 1) + show(n); Count(n) + reset; Count(0)
            proc Sys = Count(0) ||{up, reset} fix(x = up; up; reset; x)
            check seen: Sys |= <true* . show(2)>true && [true* . show(3)]false
            check quiet: (hide {show} in Sys) |= [true* . !(up || reset || tau)]false
            check stepped: Sys |= <up>true refined by [up ~> a; b]""")
        self.assertEqual(results["stepped"]["decided_at"], 1)

    def test_a_body_that_is_made_before_the_first_search_may_have_an_open_action(self):
        self.passes("""fun same(x: Nat) = x  proc R = r; STOP
                       proc P(n: Nat) = show(n); P((n + 1) % 3) + R + x; STOP; P(n + 1)
                       check c: P(0) |= [true* . show(4)]false""")

    def test_a_replacement_finds_the_components_behind_a_call(self):
        text = """proc A = a; A  proc Count(n: Nat) = tick; Count((n + 1) % 3)
                  proc Pair(i: 1..2) = A ||| Count(i)
                  proc Again(i: 0..1) = go; Pair(1)[A := (new; STOP)]; Again(1 - i)
                  step S = [A := (new; STOP)]
                  check own: (A ||| Pair(1))[S] |= <new . new>true
                  check shared: A ||| Pair(1) |= <new . new>true refined by S
                  check later: (A ||| b)[A := Pair(2)][S] |= <new>true
                  check after: (A ||| Pair(1))[a ~> u; v][S] |= <new . new>true
                  check watched: (A ||| Pair(1))[S] |= <new . new>true && (at(Pair(2)) => false)
                  check inside: Again(0) |= <true . true . new>true"""
        for instances in ("listed", "on-demand"):
            self.verifies(text, "--instances", instances)

    def test_what_cannot_be_listed_is_refused_if_listing_was_asked_for(self):
        text = "proc Q(q: seq of 0..1) = up; Q(q ++ [0])  check c: Q([]) |= <up>true"
        self.passes(text)
        self.assertIn("too large to list", self.error(text, "--instances", "listed"))

    def test_an_outline_does_not_lose_a_new_component(self):
        text = """proc A(n: 0..2000) = a; A(n)
                  proc Again(n: 0..2000) = go; (A(n) ||| b)[A(1) := new] + skip; Again((n + 1) % 3)
                  refute c: Again(0) |= [true* . new]false"""
        self.passes(text, "--instances", "listed")
        self.assertIn("which components this replaces", self.error(text, "--instances", "on-demand"))

    def test_a_guess_inside_the_recursion_gives_no_wrong_verdict(self):
        rest = "proc A = a  proc B = b  proc R = A + when false then c  proc Net(k: 0..2000) = B ||| (t; W(k))\n" \
               "proc W(k: 0..2000) = w; W(k)\n"
        for body, claim in (("(a + d; c) ||* (e; c + when n == 3 then a)", "P(0) |= <a>true refined by [a ~> c]"),
                            ("hide {get} in (when n == 3 then get(1)) + a", "P(0)[a ~> get(1)] |= [true]false"),
                            ("(hide {get(1)} in (when n == 3 then get(1)) + get(0))[get(?x) ~> y]",
                             "P(0) |= [true]false"),
                            ("(when n == 3 then get(1)) + a", "(P(0) ||{get} B)[B := get(1)] |= [get(1)]false"),
                            ("go; A[A := Net(0)][B := bad]", "P(0) |= [go . bad]false"),
                            ("(A ||| R)[A := b]", "P(0) |= [!b]false")):
            text = f"{rest}proc P(n: 0..2000) = ({body}); P((n + 2) % 4)  refute c: {claim}"
            self.passes(text, "--instances", "listed")
            code, report = check(text, "--instances", "on-demand")
            self.assertIn(code, (0, 2), text)
            self.assertTrue(code == 0 or any("to list" in one["message"] for one in report["diagnostics"]), text)

    def test_an_action_that_only_the_outline_has_gives_no_wrong_verdict(self):
        late = "nu X(m: Nat = 0). (val(m < 10001) => [t]X(m + 1)) && (val(m == 10001) => <a>true)"
        for never, claim in (("tau", "P(0) |= <<!(t || a)>><t>true"),
                             ("a(1)", "(P(0) ||{a} d)[a(1) ~> c][c ~> d] |= [d]false"),
                             ("a(1)", "(P(0) ||{a} Q)[Q := rename {x -> a(1)} in x] |= [a(1)]false"),
                             ("a(1)", "P(0) |= (<a(1)>true)[a(?v) ~> t]"),
                             ("a(1)", "(P(0) + a(0))[a(?v) ~> a(v + 1)] |= <a(2)>true"),
                             ("a(1)", f"P(0) |= {late} refined by [a(1) ~> t]")):
            text = f"""act a(v: 0..2), c, d, x  proc Q = d; Q
                       proc P(n: 0..1999) = (when n == 3 then {never}; STOP) + t; P((n + 2) % 2000)
                       refute k: {claim}"""
            self.passes(text, "--instances", "listed")
            code, report = check(text, "--instances", "on-demand")
            self.assertTrue(code == 0 or any("to list" in one["message"] for one in report["diagnostics"]), text)
            self.assertNotIn("holds", [one["verdict"] for one in report.get("checks", [])], text)

    def test_a_guess_that_is_not_settled_leaves_only_its_claim_unknown(self):
        text = """proc P(n: Nat) = (when n == 3 then tau; STOP) + t; P(n + 2)
                  refute unsure: P(0) |= <<!t>><t>true
                  check sure: P(0) |= <t>true"""
        code, report = check(text, "--instances", "on-demand")
        self.assertEqual((code, [one["verdict"] for one in report["checks"]]), (3, ["unknown", "holds"]))
        self.assertIn("too many to list", report["checks"][0]["reason"])
        self.assertIn("not declared", self.error(text + "  check typo: Nobody |= true", "--instances", "on-demand"))

    def test_a_common_set_does_not_count_on_the_leaves_beside_a_bad_value(self):
        text = """proc C(n: 0..1) = (when n == 0 then up; C(1)) + when n == 1 then (over + show(1 / (n - 1)))
                  refute k: (C(0) ||* over) ||{up} STOP |= [over]false"""
        self.passes(text)
        self.assertIn("needs the exact actions", self.error(text, "--instances", "on-demand"))

    def test_a_call_that_is_no_component_is_refused_behind_a_call_too(self):
        text = "proc A = a  proc R(n: Nat) = A + b; R(n + 1)  check c: R(0)[A := bad] |= [bad]false"
        self.assertIn("but not as a component", self.error(text))

    def test_an_early_try_leaves_no_warning(self):
        self.passes("proc P(n: 0..5000) = f(n % -3); P((n + 1) % 4)  refute c: P(0) |= [true* . f(-2)]false",
                    "--instances", "on-demand", "--strict")

    def test_certificates_are_checked(self):
        text = COUNTER + """act put(v: 0..1), get(v: 0..1)
            proc Queue(q: seq of 0..1) = put(?v); Queue(q ++ [v]) + when q != [] then get(head(q)); Queue(tail(q))
            proc Line = Queue([]) ||{put, get} fix(x = put(?a); put(?b); get(?c); get(?d); x)
            formula Fifo = nu X(q: seq of 0..1 = []) . forall v in 0..1 .
              [put(v)]X(q ++ [v]) && [get(v)](val(q != [] && head(q) == v) && X(tail(q)))
            check live: Paced deadlock free refined by [up ~> lift; latch]
            refute direct: Counter(0) |= [down]false refined by [up ~> down; latch]
            check small: Paced invariant !at(Counter(?n) where n > 2)
            check runs: Paced |= allruns(always eventually at(Counter(2)))
            check fifo: Line |= Fifo
            check refined: Line |= Fifo refined by [put(?v) ~> ask(v); give(v)]"""
        model, certificate = self.verifies(text)
        # The fingerprint cannot see this change, so the evidence has to.
        model.write_text(text.replace("Counter(n + 1)", "Counter(n + 2)"), encoding="utf-8")
        self.assertEqual(ssar("verify", model, certificate, "--only", "small").returncode, 1)


class Formulas(DataTest):
    def test_a_pattern_matches_a_map_without_keys(self):
        self.passes("""const N = 0  const None = [k -> 0 for k in 1..N]
                       type T = t(m: 1..N -> 0..1, v: 0..1)  act send(x: T)
                       proc A(m: 1..N -> 0..1) = a; A(m)
                       refute call: A(None) invariant !at(A(None))
                       refute action: send(t(None, 1)) |= [send(t(None, _))]false""")

    def test_no_engine_raises_the_error_of_a_test_that_is_not_asked(self):
        text = "proc P(q: seq of 0..1) = a; P(drop(q, 1))  check c: P([1]) |= at(P(?q) where head(q) == 1)"
        self.passes(text)
        code, report = check(text, "--engine", "symbolic")
        self.assertEqual(code, 3)
        self.assertIn("has no `head`", report["checks"][0]["reason"])

    def test_a_formula_on_demand_is_reviewed_reduced_and_exported(self):
        for body, expects in (("put; get; P", "check"), ("put; get; get; P", "refute")):
            path = self.write("count.ssar", f"""proc P = {body}
                {expects} c: P |= nu X(n: Nat = 0). [put]X(n + 1) && [get](val(n > 0) && X(n - 1))
                  refined by [put ~> a; b]""")
            self.assertIn("would carry for 1 of 1", ssar("review", path).stdout)
            self.assertIn("c", self.passes(ssar("reduce", path).stdout))
            self.assertEqual(ssar("export", path, "--to", "mcrl2", "--output", self.folder / expects).returncode, 0)
        path = self.write("endless.ssar", "check c: fix(x = a; x) |= nu X(n: Nat = 0). [a]X(n + 1)")
        self.assertEqual(ssar("reduce", path).returncode, 3)

    def test_at_tells_equal_bodies_apart(self):
        self.passes("""proc A = a; B  proc B = a; A  proc Both(i: 1..2) = A ||| b(i); Both2  proc Both2 = STOP
            check alternates: A |= at(A) && !at(B) && <a>(at(B) && !at(A))
            check inner: Both(1) |= at(Both(1), A) && !at(Both(2)) && <b(1)>at(A, Both2)
            check choice: A + B |= !at(A)
            check bound: Both(2) |= forall i in 1..2 . val(i == 2) => at(Both(?j) where j == i)""")

    def test_at_does_not_carry_and_an_invariant_sees_inside_a_body(self):
        self.passes("""proc A = a; A
            check before: A invariant at(A)
            refute inside: A invariant at(A) refined by [a ~> b; c]
            check at_rest: A |= [true*]at(A) refined by [a ~> b; c]""")

    def test_an_invariant_fails_by_a_shortest_run_and_shows_the_values(self):
        text = COUNTER + "refute c: Counter(0) invariant !at(Counter(?n) where n > 2)"
        self.assertEqual(self.passes(text)["c"]["trace"]["prefix"], ["up"] * 3)
        self.assertIn("Counter(3), with n = 3", ssar("check", "-", text=text.replace("refute", "check")).stdout)

    def test_fixed_points_with_parameters_nest_and_alternate(self):
        self.passes("""proc P = a; a; b; P
            formula Often(k: Nat) = nu X(n: Nat = 0) . mu Y(m: Nat = n) .
              val(m <= k) && [a]Y(m + 1) && [b]X(0) && <true>true
            check enough: P |= Often(2)
            refute too_few: P |= Often(1)
            refute never: fix(x = a; x) |= mu Y(m: 0..1 = 0) . [a]Y(1 - m)
            check negated: P |= !(nu X(n: Nat = 0) . val(n < 5) && [true]X(n + 1))
            check unshared: P[a ~> c; d] |= (nu X(n: Nat = 0) . val(n < 3) && [a]X(n + 1) && [b]X(0))[a ~> c; d]
                                            && nu Z(n: Nat = 0) . [c]Z(n + 1)""")

    def test_an_mcf_file_computes_with_numbers_and_not_with_constructors(self):
        for formula, code in (("<a(succ(1))><a(max(1, 2))><a(if(true, 2, 1))><b(succ(zero))>true", 0),
                              ("forall n: Nat . [a(succ(n))]false", 2)):
            self.write("f.mcf", formula)
            text = 'formula F = import "f.mcf"  check c: a(2); a(2); a(2); "b(succ(zero))" |= F'
            self.assertEqual(ssar("check", self.write("main.ssar", text)).returncode, code, formula)

    def test_an_mcf_file_has_parameters_and_the_types_of_its_importer(self):
        self.write("fifo.mcf", """nu X(q: List(D) = [], n: Nat = 0) . val(#q == n && n mod 3 == n) &&
            (forall d: D . [put(d)]X(q <| d, succ(n))) && (val(q != []) => <get(head(q))>X(tail(q), Int2Nat(n - 1)))""")
        model = self.write("main.ssar", """type D = {d1, d2}  act put(d: D)  formula Fifo = import "fifo.mcf"
            proc Two(is_fifo: Bool, q: seq of D) = when q != [] then get(head(q)); Two(is_fifo, tail(q))
              + when len(q) < 2 then put(?d); Two(is_fifo, if is_fifo then q ++ [d] else [d] ++ q)
            check queue: Two(true, []) |= Fifo  refute stack: Two(false, []) |= Fifo""")
        done = ssar("check", model)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)


if __name__ == "__main__":
    unittest.main()
