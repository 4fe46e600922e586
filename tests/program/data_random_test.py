"""Random processes with data, spelt out and on demand, carried and direct. SSAR_SEED_FACTOR makes the run longer."""
import os
import random
import re
import unittest

from program import ProgramTest, check, ssar

SEEDS = 24 * int(os.environ.get("SSAR_SEED_FACTOR", "1"))
CLAIMS = 8
PLAIN = ["a", "b", "c"]
ACTIONS = PLAIN + ["put(0)", "put(1)", "get(0)", "get(1)"]
# What ssar may say of an outline in the place of a verdict.
REFUSALS = "to list|not known|refined away|not as a component"


class Generator:
    """Each process has finitely many instances, so that both ways can run it. Many leaves lie behind conditions that
    are false at first, where a side condition could miss them."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice

    def condition(self):
        return self.pick(["n == 2", "n > 0", "len(q) == 2", "q == [1]", "1 in q", "n < 2 && q == []", "true"])

    def call(self, names):
        number = self.pick(["n", "(n + 1) % 3", "0", "len(q)"])
        queue = self.pick(["q", "[]", "drop(q, 1)"] + [f"take(q ++ [{name}], 2)" for name in names + ["n % 2"]])
        return f"{self.pick('PQ')}({number}, {queue})"

    def sequential(self, depth, names):
        form = self.random.randrange(7) if depth > 0 else -1
        inner = depth - 1
        if form == 0:
            return f"({self.sequential(inner, names)} + {self.sequential(inner, names)})"
        if form == 1:
            return f"(when {self.condition()} then {self.sequential(inner, names)})"
        if form == 2:
            return f"(if {self.condition()} then {self.sequential(inner, names)} else {self.sequential(inner, names)})"
        if form == 3:
            return f"(put(?v{depth}); {self.rest(inner, names + [f'v{depth}'])})"
        if form == 4:
            return f"(when q != [] then get(head(q)); {self.rest(inner, names)})"
        if form == 5:
            return f"match q {{ [x] => {self.sequential(inner, names + ['x'])}, _ => {self.sequential(inner, names)} }}"
        if form == 6:
            other = f"{self.pick(PLAIN + ['0'])}; {self.pick(PLAIN)}; {self.rest(inner, names)}"
            return f"((sum k in q . get(k)) + {other})"
        return f"({self.pick(PLAIN)}; {self.rest(0, names)})"

    def rest(self, depth, names):
        if depth > 0 and self.random.random() < 0.4:
            return self.sequential(depth, names)
        return "0" if self.random.random() < 0.07 else self.call(names)

    def system(self):
        choices = PLAIN + ["put", "get", "get(_)", "get(0), get(1)", "get(1)"]
        members = ", ".join(self.random.sample(choices, self.random.randrange(1, 3)))
        return self.pick(["P(0, [])", "Q(1, [0])", f"(hide {{{members}}} in P(0, []))",
                          f"(P(0, []) ||{{{members}}} Q(0, []))", f"(P(0, []) ||{{{members}}} fix(x = a; b; x))"])

    def formula(self, depth, has_at, is_inside=False):
        form = self.random.randrange(6) if depth > 0 else -1
        action = self.pick(ACTIONS)
        if form in (0, 1):
            parts = [self.formula(depth - 1, has_at, is_inside) for _ in range(2)]
            return f"({parts[0]} {self.pick(['&&', '||'])} {parts[1]})"
        if form in (2, 3, 4):
            regular = self.pick([action, action, f"{action}*", f"{action} . {self.pick(ACTIONS)}", "true", "get"])
            return self.pick(["<{}>{}", "[{}]{}"]).format(regular, self.formula(depth - 1, has_at, is_inside))
        if form == 5:
            return (f"({self.pick(['nu', 'mu'])} X(i: 0..2 = 0) . [{action}]X((i + 1) % 3) && "
                    f"(val(i < 2) || {self.formula(depth - 1, has_at, True)}))")
        tests = ["at(P(?m, _) where m > 0)", "!at(Q(_, [_]))", "at(P, Q)"] * has_at
        return self.pick(["true", "false", f"<{action}>true", f"[{action}]false"] + tests)

    def step(self):
        one, other = self.pick(PLAIN + ["x1", "x1", "x1"]), self.pick(ACTIONS + ["x2"] * 8)
        return f"[{self.pick(ACTIONS + ['get(?v)'])} ~> {self.pick([f'{one}; {other}', f'{one} + {other}', one])}]"

    def specification(self):
        lines = ["act a, b, c, x1, x2, put(v: 0..1), get(v: 0..1)"]
        lines += [f"proc {name}(n: 0..2, q: seq of 0..1) = {self.sequential(3, [])} + {self.sequential(2, [])}"
                  for name in "PQ"]
        for at in range(CLAIMS):
            claim = self.pick(["deadlock free", f"invariant {self.formula(1, True)}", f"|= {self.formula(3, True)}"]
                              + [f"|= {self.formula(3, False)}"] * 4)
            lines.append(f"check c{at}: {self.system()} {claim} refined by {self.step()}")
        return "\n".join(lines) + "\n"


class NetworkGenerator(Generator):
    """Operators, steps and replacements inside the recursion, where each instance works out its own sets."""

    def part(self, depth):
        form = self.random.randrange(9) if depth > 0 else -1
        if form < 0:
            return self.pick(ACTIONS + ["get(n % 2)", "A", "B(n)", "B(1)", "Pair(n)", "(sum k in q . put(k))"])
        one, other = self.part(depth - 1), self.part(depth - 1)
        members = self.pick(PLAIN + ["get", "get(_)", "get(1)", "put, a"])
        return [f"(when {self.condition()} then {one})", f"(if {self.condition()} then {one} else {other})",
                f"({one} + {other})", f"({one} ||{{{members}}} {other})", f"({one} ||* {other})",
                f"(hide {{{members}}} in {one})", f"({one}){self.step()}", f"({one} ||| A){self.replacement()}",
                f"({one}; {other})"][form]

    def replacement(self):
        return f"[{self.pick(['A', 'A', 'B(1)'])} := {self.pick(ACTIONS + ['Pair(1)'])}]"

    def claim(self):
        body = f"{self.part(2)}; go; P((n + {self.pick([1, 3])}) % 3, {self.pick(['q', 'take(q ++ [1], 2)'])})"
        system = self.pick(["P(0, [])", "(P(0, []) ||{get} A)", "(hide {get} in (P(0, []) ||| Pair(1)))"])
        step = self.step() if system == "P(0, [])" else self.pick([self.step(), self.replacement()])
        formula = self.pick([self.formula(2, False), f"[true* . {self.pick(ACTIONS + ['x1', 'tau'])}]false"])
        # Those domains are too large for an exact outline.
        return ("act a, b, c, x1, x2, put(v: 0..1), get(v: 0..1)  proc A = a\n"
                "proc B(n: 0..2000) = b + when n == 2 then get(1)  proc Pair(n: 0..2000) = A ||| B(n)\n"
                f"proc P(n: 0..2, q: seq of 0..1) = {body}\ncheck c: {system}{step} |= {formula}\n")


class RandomData(ProgramTest):
    def results(self, text, *arguments):
        code, report = check(text, *arguments)
        self.assertIn(code, (0, 1), f"{report['diagnostics']}\n{text}")
        return report["checks"]

    def without_guesses(self, text):
        """Leaves out the claims of which ssar says that their meaning on demand is not sure."""
        diagnostics = check(text, "--instances", "on-demand", command="review")[1]["diagnostics"]
        unsure = {one["line"] for one in diagnostics if "too many to list" in one["message"]}
        return "".join(line for at, line in enumerate(text.splitlines(keepends=True), 1) if at not in unsure)

    def test_carried_on_demand_agrees_with_direct_and_spelt_out(self):
        carried = blocked = compared = 0
        for seed in range(SEEDS):
            text = self.without_guesses(Generator(seed).specification())
            compared += text.count("\ncheck ")
            wanted = [one["verdict"] for one in self.results(text, "--instances", "listed", "--direct")]
            direct = self.results(text, "--instances", "on-demand", "--direct")
            usual = self.results(text, "--instances", "on-demand")
            for found in (direct, usual):
                self.assertEqual([one["verdict"] for one in found], wanted, f"seed {seed}\n{text}")
            carried += sum(one["decided_at"] == 0 and len(one["steps"]) == 1 for one in usual)
            blocked += sum(one["decided_at"] == 1 and one["abstract_verdict"] != one["verdict"] for one in usual)
        self.assertGreater(compared, 0.8 * SEEDS * CLAIMS)
        self.assertGreater(carried, SEEDS)
        self.assertGreater(blocked, 0)

    def test_networks_inside_a_recursion_agree_or_say_that_they_are_not_sure(self):
        compared = 0
        for seed in range(8 * SEEDS):
            text = NetworkGenerator(seed).claim()
            code, wanted = check(text, "--instances", "listed", "--direct")
            if code == 2:
                continue
            _, found = check(text, "--instances", "on-demand")
            if any(re.search(REFUSALS, one["message"]) for one in found["diagnostics"]):
                continue
            self.assertEqual([one["verdict"] for one in found["checks"]], [wanted["checks"][0]["verdict"]],
                             f"seed {seed}\n{text}{found['diagnostics']}")
            compared += 1
        self.assertGreater(compared, 4 * SEEDS)

    def test_formulas_on_demand_agree_with_spelt_out_ones(self):
        for seed in range(SEEDS // 3):
            text = Generator(seed).specification()
            # A bad value that no run reaches puts the whole formula on demand.
            lazy = text.replace("|= ", "|= (nu Z(z: 0..0 = 0) . [false]Z(1)) && ")
            self.assertEqual([one["verdict"] for one in self.results(lazy)],
                             [one["verdict"] for one in self.results(text)], f"seed {seed}\n{text}")

    def test_certificates_on_demand_verify(self):
        for seed in range(SEEDS // 3):
            text = self.without_guesses(Generator(seed).specification())
            model, certificate = self.write("m.ssar", text), self.folder / "c.json"
            ssar("check", model, "--instances", "on-demand", "--certificate", certificate)
            done = ssar("verify", model, certificate, "--instances", "on-demand")
            self.assertNotIn("rejected", done.stdout + done.stderr, f"seed {seed}")
            self.assertEqual(done.stdout.count("verified"), text.count("\ncheck ") + 1,
                             f"seed {seed}\n{done.stdout}{done.stderr}")

    def test_reduced_claims_with_at_keep_their_verdicts(self):
        compared = 0
        for seed in range(SEEDS // 3):
            text = Generator(seed).specification()
            for line, one in zip(text.splitlines()[-CLAIMS:], self.results(text), strict=True):
                if "at(" not in line:
                    continue
                reduced = ssar("reduce", "-", "--only", one["name"], text=text)
                self.assertEqual(self.results(reduced.stdout)[0]["verdict"], one["verdict"], f"{line}\n{text}")
                compared += 1
        self.assertGreater(compared, SEEDS // 6)


if __name__ == "__main__":
    unittest.main()
