"""Each limit in each engine and command, interrupts, and output that cannot be written."""
import itertools
import json
import os
import resource
import signal
import subprocess
import time
import unittest

from program import SSAR, ProgramTest, check, ssar

# Endless has ever more states, and the first state of Wide has 2^40 moves.
PRELUDE = """
proc Endless = a; Endless; b + c; (Endless ||{a} Endless)
proc Wide = fix(x = (||{a} i in 1..40 . (a; d(i) + a; e(i))); (b ||| x))
formula Safe = nu X. [true]X && (<true>true || terminated)
"""
PASSES = "check passes: a; b |= <a><b>true refined by [a ~> u; v]\n"
NEEDS_ROOM = "check room: (||| i in 1..13 . fix(x = p(i); q(i); x)) deadlock free\n"
SLOW_TO_SPELL = "check c: sum i in 1..2000000, j in 1..9 . a(i, j) deadlock free\n"
CLAIMS = [("{0} deadlock free", "local"), ("{0} |= Safe", "local"), ("{0} |= Safe", "compositional"),
          ("{0} |= Safe", "proof"), ("{0} |= allruns(always state(Safe))", "local"), ("{0} divergence free", "local"),
          ("{0} weakly bisimilar {0} ||| STOP", "local"), ("{0} simulates {0} ||| STOP", "local"),
          ("{0} [FD= {0} ||| STOP", "local")]
STATES, TIME, MEMORY = ("--max-states", 50), ("--timeout", 0.2), ("--max-memory", "30M")
measures_memory = unittest.skipIf("ASAN_OPTIONS" in os.environ, "the sanitizer's own memory is over the limit")


class Limits(ProgramTest):
    def expect_one_unknown(self, text, limit, *flags):
        with self.subTest(text=text, limit=limit, flags=flags):
            code, report = check(PRELUDE + text, *limit, *flags)
            self.assertEqual((code, [result["verdict"] for result in report["checks"]]), (3, ["unknown", "holds"]))
            self.assertIn(limit[0], report["checks"][0]["reason"])

    def expect_no_answer(self, limit, *words, text=""):
        with self.subTest(words=words, limit=limit):
            done = ssar(words[0], "-", *words[1:], *limit, text=PRELUDE + text)
            self.assertEqual(done.returncode, 3, done.stderr)
            self.assertIn(limit[0], done.stdout + done.stderr)

    def test_states_and_time_end_one_claim_in_each_engine(self):
        for (claim, engine), limit in itertools.product(CLAIMS, (STATES, TIME)):
            self.expect_one_unknown(f"check c: {claim.format('Endless')}\n{PASSES}", limit, "--engine", engine)

    @measures_memory
    def test_memory_ends_one_claim_in_each_engine_and_is_given_back(self):
        for claim, engine in CLAIMS:
            self.expect_one_unknown(f"check c: {claim.format('Wide')}\n{NEEDS_ROOM}", MEMORY, "--engine", engine)
        self.expect_one_unknown(f"check c: |- Wide |= Safe\n{NEEDS_ROOM}", MEMORY)
        self.expect_one_unknown(SLOW_TO_SPELL + NEEDS_ROOM, MEMORY)

    def test_time_ends_the_moves_of_one_state(self):
        for claim in ("Wide deadlock free", "|- Wide |= Safe"):
            self.expect_one_unknown(f"check c: {claim}\n{PASSES}", TIME)

    def test_states_end_the_moves_of_one_state(self):
        vote = "(||{a} i in 1..40 . (a; d(i) + a; e(i)))"
        for claim in (f"{vote} deadlock free", f"{vote} |= Safe", "Wide deadlock free"):
            self.expect_one_unknown(f"check c: {claim}\n{PASSES}", STATES, "--max-memory", "500M", "--direct")
        self.expect_no_answer(STATES, "lts", "--proc", vote, "--max-memory", "500M")
        self.expect_no_answer(STATES, "check", "--direct", "--format", "html", text=f"check c: {vote} deadlock free")

    def test_many_moves_to_few_states_are_within_the_limit(self):
        code, _ = check("proc P = sum i in 1..140000 . a(i); P\ncheck c: P ||| b deadlock free", *STATES)
        self.assertEqual(code, 0)

    def test_time_ends_the_elaboration_of_one_claim(self):
        self.expect_one_unknown(SLOW_TO_SPELL + PASSES, TIME)
        code, report = check(SLOW_TO_SPELL + PASSES, *TIME, command="review")
        self.assertEqual((code, ["reason" in result for result in report["checks"]]), (3, [True, False]))

    def expect_limit_in_each_command(self, limit, process):
        self.expect_no_answer(limit, "lts", "--proc", process)
        self.expect_no_answer(limit, "lts", "--proc", process, "--minimise", "weak")
        self.expect_no_answer(limit, "require", text=f"hole H: {{h}} require r: H ||| {process} |= [true*]<h, a>true")

    def test_states_and_time_end_the_other_commands(self):
        for limit in (STATES, TIME):
            self.expect_limit_in_each_command(limit, "Endless")
        self.expect_no_answer(TIME, "reduce", text=SLOW_TO_SPELL)
        self.expect_no_answer(TIME, "export", "--to", "mcrl2", "--output", self.folder, text=SLOW_TO_SPELL)

    @measures_memory
    def test_memory_ends_the_other_commands(self):
        self.expect_limit_in_each_command(MEMORY, "Wide")
        self.expect_no_answer(MEMORY, "export", "--to", "mcrl2", "--output", self.folder,
                              text="check c: ||{a} i in 1..40 . (a; d(i) + a; e(i)) deadlock free")

    def test_each_limit_ends_verify(self):
        certificate = self.folder / "certificate.json"
        claim = NEEDS_ROOM.replace("13", "14")
        self.assertEqual(ssar("check", "-", "--certificate", certificate, text=PRELUDE + claim).returncode, 0)
        for limit in (STATES, ("--timeout", 0.005), ("--max-memory", "1M")):
            self.expect_no_answer(limit, "verify", certificate, text=claim)

    def test_the_limits_hold_while_a_certificate_is_read(self):
        self.expect_no_answer(MEMORY, "verify", "/dev/zero", text=PASSES)
        certificate = self.write("long.json", '{"claims": [' + "[0]," * 2_000_000 + "0]}")
        self.expect_no_answer(("--timeout", 0.05), "verify", certificate, text=PASSES)

    def test_the_limits_hold_while_a_trace_is_read(self):
        trace = self.write("long.json", '{"prefix": ["a"], "notes": [' + "[0]," * 2_000_000 + "0]}")
        for limit in [("--timeout", 0.05)] + ([] if "ASAN_OPTIONS" in os.environ else [("--max-memory", "60M")]):
            self.expect_no_answer(limit, "simulate", "--replay", trace, text=PASSES)
        deep = self.write("deep.json", '{"prefix": ["a"], "format": ' + "[" * 100_000 + "]" * 100_000 + "}")
        self.assertIn("nested too deeply", ssar("simulate", "-", "--replay", deep, text=PASSES).stderr)


class Interrupts(ProgramTest):
    def start(self, *flags):
        path = self.write("m.ssar", PRELUDE + PASSES + "check c: Endless deadlock free")
        process = self.enterContext(subprocess.Popen([SSAR, "check", path, "--timeout", "60", *flags],
                                                     stdout=subprocess.PIPE, encoding="utf-8"))
        self.addCleanup(process.kill)
        return process

    def start_writing_over(self, path):
        process = self.start("--format", "json", "--output", path)
        while not list(self.folder.glob(".ssar-*")) and process.poll() is None:
            time.sleep(0.01)
        return process

    def test_what_is_decided_is_kept(self):
        process = self.start()
        self.assertIn("holds", process.stdout.readline())
        process.send_signal(signal.SIGINT)
        self.assertIn("interrupted", process.stdout.read())
        self.assertEqual(process.wait(), 3)

    def test_the_document_is_whole(self):
        path = self.write("report.json", "old")
        process = self.start_writing_over(path)
        process.send_signal(signal.SIGINT)
        self.assertEqual((process.wait(), json.loads(path.read_text())["checks"][1]["reason"]), (3, "interrupted"))

    def test_being_killed_leaves_the_old_file_and_no_draft(self):
        path = self.write("report.json", "old")
        process = self.start_writing_over(path)
        process.terminate()
        self.assertEqual((process.wait(), path.read_text(), sorted(os.listdir(self.folder))),
                         (-signal.SIGTERM, "old", ["m.ssar", "report.json"]))


class Output(ProgramTest):
    def commands(self):
        path = self.write("m.ssar", PASSES + "hole H: {a} require r: H; b |= <a>true")
        certificate = self.folder / "certificate.json"
        ssar("check", path, "--certificate", certificate)
        return [["check", path, "--format", name] for name in ("text", "json", "sarif", "html")] + [
            ["review", path], ["reduce", path], ["require", path], ["verify", path, certificate],
            ["lts", path, "--proc", "a"], ["lts", path, "--proc", "a", "--format", "aut"]]

    def expect_write_error(self, done):
        self.assertEqual(done.returncode, 2, done.args)
        self.assertIn("cannot write", done.stderr)

    def test_a_full_disk_is_an_error(self):
        for command in self.commands():
            self.expect_write_error(ssar(*command, "--output", "/dev/full"))
        self.expect_write_error(ssar("check", "-", "--certificate", "/dev/full", text=PASSES))

    def test_a_closed_pipe_ends_quietly_and_is_no_success(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        for command in self.commands():
            done = subprocess.run([SSAR, *command], stdout=writer, stderr=subprocess.PIPE, check=False)
            self.assertEqual((done.returncode, done.stderr), (2, b""), command)

    def test_a_failed_write_leaves_the_old_file(self):
        path = self.write("out", "old")
        for command in self.commands():
            self.expect_write_error(ssar(*command, "--output", path,
                                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))))
            self.assertEqual((path.read_text(), list(self.folder.glob(".*"))), ("old", []))

    def test_an_export_replaces_both_files_or_neither(self):
        model = self.write("model.mcrl2", "old")
        (self.folder / "property.mcf").symlink_to("/dev/full")
        self.expect_write_error(ssar("export", "-", "--to", "mcrl2", "--output", self.folder, text=PASSES))
        self.assertEqual(model.read_text(), "old")

    def test_the_input_is_never_the_output(self):
        path = self.write("m.ssar", PASSES)
        for command in ("check", "reduce"):
            self.assertEqual((ssar(command, path, "--output", path).returncode, path.read_text()), (2, PASSES))


if __name__ == "__main__":
    unittest.main()
