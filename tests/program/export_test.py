"""`ssar export`: the exported network has the claim's transition system."""
import random
import re
import shutil
import subprocess
import sys
import unittest

from program import SSAR, ProgramTest, check, ssar

CLAIMS = "tests/equiv/export_claims.ssar"
SEEDS = 60


def as_python(expression):
    return compile(expression.replace("&&", "and").replace("||", "or").replace("if(", "pick("), "summand", "eval")


def balanced(text):
    """Without the brackets that group the summands."""
    surplus = text.count("(") - text.count(")")
    return text[surplus:] if surplus >= 0 else text[:surplus]


def random_process(dice, depth):
    if depth == 0:
        return dice.choice(["a", "a", "b", "b", "'a", "tau", "0", "STOP"])
    form = dice.choice(["{}; {}", "{}; {}", "{} + {}", "{} + {}", "{} ||| {}", "{} ||{{a}} {}", "{} | {}", "{} >< {}",
                        "fix(x = ({} + b); a; x + {})", "hide {{b}} in {}", "restrict {{a}} in {}",
                        "rename {{b -> a}} in {}"])
    return "(" + form.format(random_process(dice, depth - 1), random_process(dice, dice.randrange(depth))) + ")"


def state_space(model):
    """Runs a linear process over numbers, and gives the text of its .aut file."""
    labels = dict(re.findall(r"^(?:act|   ) (\S+);  % (.*)$", model, re.M))
    summands = [(as_python(balanced(guard)), labels.get(action, action), as_python(balanced(f"dict({updates}")))
                for guard, action, updates in re.findall(r"^  [ +] (.*) -> (\S+) \. Network\((.*\));?$", model, re.M)]
    start = {name: 0 for name in re.findall(r"^    (S\d+): Nat", model, re.M)}
    names = {"pick": lambda test, one, other: one if test else other, "true": True, "false": False}
    states, lines = [start], []
    for source, state in enumerate(states):
        for guard, label, updates in summands:
            if eval(guard, names, state):
                target = state | eval(updates, names, state)
                if target not in states:
                    states.append(target)
                lines.append(f'({source},"{label}",{states.index(target)})\n')
    return f"des (0,{len(lines)},{len(states)})\n" + "".join(lines)


class Export(ProgramTest):
    def export(self, text, *flags):
        done = ssar("export", "-", "--to", "mcrl2", "--output", self.folder / "out", *flags, text=text)
        self.assertEqual(done.returncode, 0, done.stderr)
        return [(self.folder / "out" / name).read_text(encoding="utf-8") for name in ("model.mcrl2", "property.mcf")]

    def test_the_network_is_bisimilar_to_the_process(self):
        for process in ("||{go} i in 1..3 . work(i); go; (rest(i); go + go)",
                        "fix(x = fork; (a ||| (b; (c ||| d))); join; x)",
                        "fix(x = (a ||| b); x)",
                        "((a ||{a} a); c + (b ||| tau) + d + 0); (e | 'e)",
                        "a; ((b ||| c); d + (b ||| c); e); (0 ||| 0); f",
                        "(a; b + a; c) >< (hide {c} in c; d)",
                        "restrict {a} in rename {b -> a} in (b; c | 'a | 'b; STOP)",
                        '"sum"; "a b"; a_b; "A"; "é%"; a(1, true); "a_1_true"; \'a; "co_a"'):
            with self.subTest(process):
                model, _ = self.export(f"check c: ({process}) |= true")
                path = self.write("exported.aut", state_space(model))
                self.assertEqual(check(f'proc P = import "{path}"\ncheck c: P bisimilar ({process})')[0], 0)

    def test_random_networks_are_bisimilar_to_their_processes(self):
        claims = "act a, b\n"
        for seed in range(SEEDS):
            process = random_process(random.Random(seed), 4) + "; done"
            model, _ = self.export(f"act a, b\ncheck c: {process} |= true")
            path = self.write(f"{seed}.aut", state_space(model))
            claims += f'proc P{seed} = import "{path}"\ncheck seed{seed}: P{seed} bisimilar {process}\n'
        results = check(claims)[1]["checks"]
        self.assertEqual({one["name"] for one in results if one["verdict"] == "holds"},
                         {f"seed{seed}" for seed in range(SEEDS)})

    def test_at_is_a_loop_on_the_states_that_pass(self):
        verdicts = set()
        for seed in range(SEEDS // 2):
            dice = random.Random(seed)
            parts = [random_process(dice, depth).replace("><", "|||") for depth in (1, 1, 2)]
            text = (f"act a, b proc A(i: 1..2) = {parts[0]} proc B = ({parts[1]}); A(2)\n"
                    f"proc P = {parts[2].replace('STOP', 'B').replace('tau', 'A(1)').replace('0', 'B')};"
                    " (B ||| A(2))\n")
            test = dice.choice(["at(A(1))", "at(B)", "at(A(?i), B where i == 2)"])
            model, formula = self.export(f"{text}check c: P |= {test}")
            self.assertIn("<At1>", formula)
            graph = self.write("model.aut", re.sub(r'"loop 1,.*"', '"passes"', state_space(model)))
            paths = [" . ".join(["(!passes)"] * length) for length in range(1, 5)] + ["a* . b", "(!passes)*"]
            claims = [f"{opening}{path}{closing}" for path in paths for opening, closing in ("<>", "[]")]
            text += f'proc G = import "{graph}" act passes\n'
            for at, claim in enumerate(claims):
                text += f"check ours{at}: P |= {claim}{test} check theirs{at}: G |= {claim}<passes>true\n"
            found = [one["verdict"] for one in check(text)[1]["checks"]]
            self.assertEqual((len(found), found[::2]), (2 * len(claims), found[1::2]), text)
            verdicts.add(tuple(found))
        self.assertGreater(len(verdicts), 5)

    def test_typed_actions_have_sorts(self):
        model = self.export("""type Msg = data(n: 0..1) | none
            act put(m: Msg, q: seq of Bool, s: set of 0..1), show(m: 1..2 -> Msg)
            check c: put(data(1), [true], {0}); show([1 -> none, 2 -> data(0)]) deadlock free""")[0]
        for part in ("Msg'1 = struct data(Int) | none;", "put: Msg'1 # List(Bool) # FSet(Int);",
                     "Entry'2 = struct tuple'2(Int, Msg'1);", "show: List(Entry'2);",
                     "-> put(data(1), [true], {0}) .", "-> show([tuple'2(1, none), tuple'2(2, data(0))]) ."):
            self.assertIn(part, model)

    def test_termination_is_a_loop_only_where_the_claim_needs_it(self):
        model, formula = self.export("check c: (a ||| b); c + d; STOP deadlock free")
        self.assertEqual(len(re.findall(r'\((\d+),"a loop on each terminated state",\1\)', state_space(model))), 1)
        self.assertIn("[true*]<true>(nu Y . true)", formula)
        self.assertNotIn("Terminated", self.export("check c: a |= <a>true")[0])

    def test_the_size_is_that_of_the_components(self):
        model, formula = self.export("check c: (||{go} i in 1..60 . fix(x = go; w(i); go; a; x)) |= " + "<a>" * 60
                                     + "true refined by [a ~> u + v]")
        self.assertLess(len(model) + len(formula), 60_000)

    def test_a_level_has_only_its_steps(self):
        claim = "check c: a |= <a>true refined by [a ~> b; c], [b ~> d]"
        self.assertIn("<b><c>(nu Y1 . true)", self.export(claim, "--level", "1")[1])
        self.assertIn("<d><c>(nu Y1 . true)", self.export(claim)[1])

    def test_other_kinds_of_claim_are_refused(self):
        for claim, hint in (("a bisimilar a", "ltscompare"), ("a |= allruns(<a>true)", "linear-time")):
            done = ssar("export", "-", "--to", "mcrl2", "--output", self.folder / "out", text=f"check c: {claim}")
            self.assertEqual(done.returncode, 2)
            self.assertIn(hint, done.stderr)
            self.assertFalse((self.folder / "out").exists())

    def test_the_hard_claims_come_out_as_written(self):
        self.assertEqual(ssar("check", CLAIMS).returncode, 0)

    @unittest.skipUnless(shutil.which("pbessolve"), "mCRL2 is not on the PATH")
    def test_mcrl2_gives_the_same_verdicts(self):
        done = subprocess.run([sys.executable, "scripts/compare_with_mcrl2.py", "--ssar", SSAR, CLAIMS],
                              capture_output=True, encoding="utf-8", check=False)
        self.assertRegex(done.stdout, r"^([a-z ]+: \d+ agree \(\w+\)\n)+$")


if __name__ == "__main__":
    unittest.main()
