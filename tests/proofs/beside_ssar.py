"""Runs the functions that the proofs are about beside ssar's own, on random terms and steps. See scripts/prove."""
import functools
import os
import random
import re
import unittest

from coq import evaluated, from_coq, in_coq
from program import check, ssar

CASES = 400 * int(os.environ.get("SSAR_SEED_FACTOR", "1"))
DEPTH = 4
NAMES = ["tau", "a", "b", "c", "u", "v"]
REFINED = 1


class Case:
    """A process with its definitions, a step on `a`, and a formula. A term is a tuple that starts with its
    constructor in Language.v."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.seed = seed
        self.hides = self.random.random() < 0.4
        self.common_set = self.some_actions() if self.random.random() < 0.3 else None
        definitions = [self.definition(number) for number in range(2)]
        self.process = self.term(3, calls=True)
        used = {term[1] for term in subterms(self.process) if term[0] == "Call"}
        if 0 in used and ("Call", 1) in subterms(definitions[0]):
            used.add(1)
        self.definitions = [body if number in used else ("Stop",) for number, body in enumerate(definitions)]
        self.body = self.step_body(2, self.random.choice([[4, 5], [4], [1, 4], [2, 4, 5], [2, 3]]))
        self.modalities = self.random.choice([["Diamond"], ["Box"], ["Diamond", "Box"], ["Diamond", "Box"]])
        self.formula = self.claim(3, [], [])

    def some_actions(self):
        return [action for action in (1, 2, 3) if self.random.random() < 0.4] + [4] * (self.random.random() < 0.1)

    def action(self):
        return ("Act", self.random.choice([1, 1, 1, 2, 2, 3] + [0] * self.hides))

    def definition(self, number):
        onward = ("Call", self.random.randint(number, 1))
        return ("Choice", ("Seq", self.action(), ("Seq", self.term(1, calls=False), onward)), self.term(0, calls=False))

    def term(self, depth, calls):
        kind = self.random.choice(["Choice", "Seq", "Seq", "Par", "Par"] + ["Hide"] * self.hides)
        if depth == 0 or self.random.random() < 0.15:
            return self.random.choice([self.action()] * 6 + [("Done",), ("Stop",)]
                                      + [("Call", self.random.randint(0, 1))] * calls)
        left, right = self.term(depth - 1, calls), self.term(depth - 1, calls)
        if kind == "Par":
            return (kind, left, self.some_actions() if self.common_set is None else self.common_set, right)
        return (kind, self.some_actions() or [3], left) if kind == "Hide" else (kind, left, right)

    def step_body(self, depth, actions):
        if depth == 0 or self.random.random() < 0.3:
            return ("Leaf", self.random.choice(actions))
        return (self.random.choice(["Either", "Then", "Then"]),
                self.step_body(depth - 1, actions), self.step_body(depth - 1, actions))

    def claim(self, depth, guarded, unguarded):
        if depth == 0:
            return self.random.choice([("Truth",), ("Falsity",), ("Terminated",), ("NotTerminated",)]
                                      + [("Var", variable) for variable in guarded] * 2)
        kind = self.random.choice(["And", "Or", "Mu", "Nu"] + ["modality"] * 5)
        if kind in ("And", "Or"):
            return (kind, self.claim(depth - 1, guarded, unguarded), self.claim(depth - 1, guarded, unguarded))
        if kind in ("Mu", "Nu"):
            return (kind, depth, self.claim(depth - 1, guarded, [*unguarded, depth]))
        return (self.random.choice(self.modalities), self.random.choice([0, 1, 1, 1, 2, 3, 4]),
                self.claim(depth - 1, guarded + unguarded, []))

    def spell(self, term):
        kind, *parts = term
        if kind in ("Act", "Leaf"):
            return NAMES[parts[0]]
        if kind in ("Diamond", "Box"):
            parts[0] = NAMES[parts[0]]
        texts = [self.spell(part) if isinstance(part, tuple) else
                 ", ".join(NAMES[action] for action in part) if isinstance(part, list) else part for part in parts]
        return {"Done": "0", "Stop": "STOP", "Call": f"P{self.seed}_{{}}", "Choice": "({} + {})", "Seq": "({}; {})",
                "Par": "({} ||{{{}}} {})", "Hide": "(hide {{{}}} in {})", "Either": "({} + {})", "Then": "({}; {})",
                "Truth": "true", "Falsity": "false", "Terminated": "terminated", "NotTerminated": "(!terminated)",
                "And": "({} && {})", "Or": "({} || {})", "Diamond": "(<{}>{})", "Box": "([{}]{})", "Var": "X{}",
                "Mu": "(mu X{}. {})", "Nu": "(nu X{}. {})"}[kind].format(*texts)

    @property
    def declarations(self):
        return "".join(f"proc P{self.seed}_{number} = {self.spell(body)}\n"
                       for number, body in enumerate(self.definitions))

    @property
    def step(self):
        return f"[a ~> {self.spell(self.body)}]"


def subterms(term):
    return [term] + [inner for part in term if isinstance(part, tuple) for inner in subterms(part)]


def computed(cases, expression):
    """The value in Coq of an expression over defs, P, a, Q and phi, for each case."""
    return evaluated("From Ssar Require Import Moves.\nDefinition question (defs : definitions) (P : process) "
                     f"(a : action) (Q : body) (phi : formula) := {expression}.",
                     [("question", case.definitions, case.process, REFINED, case.body, case.formula) for case in cases])


def behaviour(tree):
    """A tree of Moves.v, up to the order and repetition of its branches."""
    _, has_ended, branches = tree
    return has_ended, frozenset((NAMES[action], behaviour(tuple(rest))) for action, *rest in branches)


def behaviour_in_ssar(declarations, process):
    graph = ssar("lts", "-", "--proc", process, "--format", "dot", text="act a, b, c, u, v\n" + declarations).stdout
    ended = set(re.findall(r"(?m)^  (\d+) \[.*peripheries=2", graph))
    edges = {}
    for source, target, label in re.findall(r'(\d+) -> (\d+) \[label="(\w+)"', graph):
        edges.setdefault(source, []).append((label, target))

    @functools.cache
    def unfolding(state, depth):
        return state in ended, frozenset((label, unfolding(target, depth - 1))
                                         for label, target in edges.get(state, []) if depth > 0)
    return unfolding("0", DEPTH) if graph else None


def as_term(value):
    """Coq prints no brackets round a constructor without arguments."""
    if isinstance(value, str):
        return (value,)
    return (value[0], *map(as_term, value[1:])) if isinstance(value, tuple) else value


class BesideSsar(unittest.TestCase):
    cases = [Case(seed) for seed in range(CASES)]

    def results(self, claim, command, cases):
        text = "act a, b, c, u, v\n" + "".join(f"{case.declarations}check c{case.seed}: {claim(case)}\n"
                                               for case in cases)
        report = check(text, command=command)[1]
        self.assertEqual(len(report["checks"]), len(cases), report["diagnostics"][:3])
        return report["checks"]

    def assert_both_occur(self, rows):
        for column in zip(*rows):
            self.assertEqual(set(column), {False, True})

    def test_the_per_action_rule_and_the_theorems(self):
        functions = ["carries_holds", "carries_fails", "theorem_1_applies", "theorem_2_applies", "theorem_3_applies"]
        rows = list(map(from_coq, computed(self.cases, in_coq([f"{name} defs P a Q phi" for name in functions]))))
        reviews = self.results(lambda case: f"{case.spell(case.process)} |= {case.spell(case.formula)} "
                                            f"refined by {case.step}", "review", self.cases)
        for case, row, review in zip(self.cases, rows, reviews, strict=True):
            step, = review["steps"]
            self.assertEqual([verdict in step["carries"] for verdict in ("holds", "fails")]
                             + [number in step["theorems"] for number in (1, 2, 3)], row, f"seed {case.seed}")
        self.assert_both_occur(rows)

    def test_the_deadlock_rule(self):
        rows = list(map(from_coq, computed(self.cases, "[private defs P a Q]")))
        reviews = self.results(lambda case: f"{case.spell(case.process)} deadlock free refined by {case.step}",
                               "review", self.cases)
        for case, (private,), review in zip(self.cases, rows, reviews, strict=True):
            self.assertEqual(review["steps"][0]["carries"], ["holds", "fails"] * private, f"seed {case.seed}")
        self.assert_both_occur(rows)

    def test_the_transition_rules_before_and_after_red(self):
        cases = self.cases[:CASES // 4]
        for suffix, term in ((False, "defs P"), (True, "(red_all a Q defs) (red a Q P)")):
            for case, tree in zip(cases, computed(cases, f"unfolding {DEPTH} {term}"), strict=True):
                self.assertEqual(behaviour_in_ssar(case.declarations, case.spell(case.process) + case.step * suffix),
                                 behaviour(from_coq(f"({tree})")), f"seed {case.seed}")

    def test_the_refined_formula_is_equivalent_in_every_state(self):
        # ssar refuses a formula that names the refined action of a process that lacks it.
        cases = [case for case in self.cases[:CASES // 2] if ("Leaf", REFINED) not in subterms(case.body)]
        ours = {case.seed: as_term(from_coq(f"({text})"))
                for case, text in zip(cases, computed(cases, "Red a Q phi"), strict=True)}

        def claim(case):
            one, other = case.spell(ours[case.seed]), f"(({case.spell(case.formula)}){case.step})"
            return f"{case.spell(case.process)}{case.step} |= [true*](({one} => {other}) && ({other} => {one}))"
        for result in self.results(claim, "check", cases):
            self.assertEqual(result["verdict"], "holds", result["name"])


if __name__ == "__main__":
    unittest.main()
