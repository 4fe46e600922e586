"""`ssar simulate`, from a pipe and in a terminal."""
import json
import os
import pty
import select
import signal
import termios
import time
import unittest

from program import SSAR, ProgramTest, ssar

MODEL = """proc Guess = (a; b) + (a; c; STOP)
proc Quiet = hide {h} in fix(x = h; go; h; on; x)
proc Many = ||| i in 1..3 . fix(x = get(i); back; x)
proc Counter = up; (Counter ||| down)
refute stuck: Guess deadlock free refined by [c ~> c1; c2]
refute ends: Quiet |= mu X. [true]X refined by [go ~> g1; g2]
"""


class SimulatorTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.model = self.write("m.ssar", MODEL)

    def simulate(self, process, script="", *options):
        return ssar("simulate", self.model, "--proc", process, *options, text=script)


class FromAPipe(SimulatorTest):
    def replay(self, process, trace, *options):
        return self.simulate(process, "", "--replay", self.write("t.json", json.dumps(trace)), *options)

    def test_moves_are_taken_by_number_and_by_name_and_undone(self):
        done = self.simulate("Guess", "2\nc\n\n# a comment\nback 2\n1\ntake b\ntrace\nquit\nnever read\n")
        start = "possible at the start:\n   1) a  ->  b\n   2) a  ->  c; STOP\n"
        self.assertEqual((done.returncode, done.stdout), (0, (
            f"{start}move 1: a\npossible after 1 move:\n   1) c\nmove 2: c\ndeadlock after 2 moves\n"
            f"{start}move 1: a\npossible after 1 move:\n   1) b\nmove 2: b\nterminated after 2 moves\n"
            "move 1: a\nmove 2: b\n")))

    def test_a_move_may_be_hidden_or_named_like_a_command(self):
        self.assertIn("move 1: tau (hidden h)", self.simulate("Quiet", "h\n").stdout)
        self.assertIn("move 2: back", self.simulate("Many", "get( 2 )\ntake back\n").stdout)

    def test_a_mistake_ends_a_script(self):
        for line, message in [("a", "`a` can mean 2 moves"), ("3", "no possible move"), ("0", "no possible move"),
                              ("back", "cannot go back 1 move"), ("random x", "not a whole number"),
                              ("save", "`save` takes PATH"), (f"save {self.model}", "would replace the input")]:
            with self.subTest(line=line):
                done = self.simulate("Guess", f"moves\n{line}\n1\n")
                self.assertEqual(done.returncode, 2)
                self.assertRegex(done.stderr, f"line 2 of the input: .*{message}")
                self.assertNotIn("move 1", done.stdout)

    def test_a_seed_decides_the_walk(self):
        walks = [self.simulate("Many", "", "--random", 30, "--seed", seed).stdout for seed in (1, 1, 2)]
        self.assertEqual(walks[0], walks[1])
        self.assertNotEqual(walks[0], walks[2])
        self.assertIn("move 30: ", walks[0])
        self.assertTrue(self.simulate("Many", "seed 1\nrandom 30\n").stdout.endswith(walks[0]))

    def test_a_saved_run_comes_back_to_the_very_state(self):
        path = self.folder / "run.json"
        self.simulate("Guess", f"2\nsave {path}\n")
        self.assertEqual(json.loads(path.read_text()), {"format": 1, "prefix": ["a"], "loop": [], "choices": [2]})
        self.assertTrue(self.simulate("Guess", "", "--replay", path).stdout.endswith("1) c\n"))
        self.assertEqual(self.simulate("a; b", "", "--replay", path).returncode, 0)

    def test_a_choice_that_is_no_index_is_refused(self):
        for choice in ("-1", "0.5", "19223372036854775807"):
            path = self.write("run.json", f'{{"prefix": ["a"], "choices": [{choice}]}}')
            done = ssar("simulate", "-", "--replay", path, text="check c: a |= true")
            self.assertEqual(done.returncode, 2)
            self.assertIn("not all whole numbers", done.stderr)

    def test_replay_searches_through_choices_and_taus(self):
        self.assertIn("deadlock after 2 moves", self.replay("Guess", {"prefix": ["a", "c"]}).stdout)
        self.assertIn("deadlock after 1 move", self.replay("(a; b) + (a; STOP)", {"prefix": ["a"]}).stdout)
        done = self.replay("Quiet", {"prefix": [], "loop": ["go", "on"]})
        self.assertIn("replayed 4 moves, with 2 taus that the trace leaves out; the loop closes", done.stdout)
        endless = "(a; fix(x = tau; (x ||| b))) + (a; tau; c)"
        self.assertEqual(self.replay(endless, {"prefix": ["a", "c"]}).returncode, 0)
        growing = "(a; Counter) + (a; fix(x = up; x))"
        self.assertIn("the loop closes", self.replay(growing, {"prefix": ["a"], "loop": ["up"]}).stdout)

    def test_an_impossible_trace_stops_where_it_must(self):
        done = self.replay("Guess", {"prefix": ["a", "c", "b"]})
        self.assertEqual(done.returncode, 1)
        self.assertIn("not replayed: no run goes on with b after 2 actions of the trace", done.stdout)
        self.assertEqual(self.replay("a; a; a", {"prefix": [], "loop": ["a"]}).returncode, 1)
        self.assertEqual(self.replay("Counter", {"prefix": [], "loop": ["up"]}, "--max-states", 100).returncode, 3)

    def test_the_traces_of_a_report_are_replayed(self):
        report = self.write("report.json", ssar("check", self.model, "--format", "json").stdout)

        def replay(*options):
            return ssar("simulate", self.model, "--replay", report, *options)

        self.assertIn("move 3: c2\nreplayed 3 moves\ndeadlock", replay("--only", "stuck").stdout)
        self.assertIn("move 2: c\nreplayed 2 moves\ndeadlock", replay("--only", "stuck", "--level", 0).stdout)
        self.assertIn("the loop closes", replay("--only", "ends", "--proc", "Quiet[go ~> g1; g2]").stdout)
        self.assertIn("name one of these with --only: stuck, ends", replay().stderr)
        report.write_text(ssar("check", self.model, "--format", "json", "--only", "ends").stdout)
        self.assertIn("the loop closes", replay().stdout)

    def test_the_trace_of_a_failed_refinement_is_one_of_the_implementation(self):
        model = self.write("r.ssar", "check narrower: a [T= (a; b)")
        done = ssar("simulate", model, "--replay", "-", text=ssar("check", model, "--format", "json").stdout)
        self.assertIn("move 2: b\nreplayed 2 moves", done.stdout)

    def test_what_is_no_trace_is_bad_input(self):
        for text in ["", "[", "3", "{}", '{"prefix": "a"}', '{"prefix": [1]}', '{"format": 2, "prefix": []}',
                     '{"checks": 1}', '{"checks": [{"trace": 1}]}', "[" * 100_000 + "]" * 100_000]:
            with self.subTest(text=text[:40]):
                done = self.simulate("Guess", "", "--replay", self.write("t.json", text))
                self.assertEqual((done.returncode, done.stdout), (2, ""))

    def test_a_trace_of_version_1_still_opens(self):
        done = ssar("simulate", "tests/fixtures/version_1.ssar", "--only", "live", "--replay",
                    "tests/fixtures/version_1.trace.json")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("replayed 12 moves", done.stdout)


class InATerminal(SimulatorTest):
    def start(self, process, locale="C.UTF-8"):
        self.child, self.terminal = pty.fork()
        if self.child == 0:
            # libedit never frees its copies of the name and the help of an added function.
            os.execve(SSAR, [SSAR, "simulate", str(self.model), "--proc", process],
                      {"TERM": "xterm", "NO_COLOR": "1", "LC_ALL": locale, "LSAN_OPTIONS": "detect_leaks=0"})
        self.addCleanup(self.stop)
        self.type("", "possible at the start")

    def stop(self):
        if self.child is not None:
            os.kill(self.child, signal.SIGKILL)
            os.waitpid(self.child, 0)
        os.close(self.terminal)

    def type(self, keys, answer):
        """Waits for the answer and the prompt after it."""
        os.write(self.terminal, keys.encode())
        shown = b""
        while b"ssar> " not in shown.partition(answer.encode())[2]:
            self.assertTrue(select.select([self.terminal], [], [], 60)[0], shown)
            shown += os.read(self.terminal, 4096)
        # The prompt comes before the switch to raw mode, and the terminal would act on a key that is typed in between.
        for _ in range(6000):
            if not termios.tcgetattr(self.terminal)[3] & termios.ICANON:
                return
            time.sleep(0.01)
        self.fail("the terminal stays in canonical mode")

    def test_keys_beyond_ascii_arrive_in_a_locale_that_has_none(self):
        self.start("überprüfen; b", "C")
        self.type("überprüfen\n", "move 1: überprüfen")

    def test_lines_are_edited_recalled_and_completed(self):
        self.start("ready; ready; überprüfen; b")
        self.type("redy\x1b[D\x1b[Da\n", "move 1: ready")
        self.type("\x1b[A\n", "move 2: ready")
        self.type("nonsense\n", "no possible move")
        self.type("üb\t\n", "move 3: überprüfen")
        self.type("discarded\x03back\n", "possible after 2 moves")
        os.write(self.terminal, b"\x04")
        for _ in range(300):
            time.sleep(0.1)
            ended, status = os.waitpid(self.child, os.WNOHANG)
            if ended:
                break
        self.assertTrue(ended)
        self.child = None
        self.assertEqual(status, 0)


if __name__ == "__main__":
    unittest.main()
