"""What the operating system allows, and how output and child processes end."""
import json
import os
import pathlib
import resource
import shutil
import signal
import subprocess
import time
import unittest

from program import SSAR, ProgramTest, ssar

PASSES = "check passes: a; b |= <a><b>true refined by [a ~> u; v]\n"
MANY_STATES = "||| i in 1..17 . fix(x = p(i); q(i); x)"
NOBODY = 65534


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(0.01)


class Descriptors(ProgramTest):
    def run_in_shell(self, command):
        self.write("m.ssar", PASSES)
        return subprocess.run(["bash", "-c", f'"$0" {command}', SSAR], cwd=self.folder, capture_output=True, text=True,
                              check=False)

    def test_the_name_of_a_descriptor_appends_where_the_shell_does(self):
        (self.folder / "link").symlink_to("/dev/stdout")
        for command in ("check m.ssar --output /dev/stdout >> log", "check m.ssar --output link >> log",
                        "reduce m.ssar --output /dev/stderr 2>> log", "check m.ssar --certificate /dev/fd/7 7>> log",
                        "review m.ssar --output /proc/self/fd/1 >> log"):
            log = self.write("log", "earlier\n")
            self.assertEqual(self.run_in_shell(command).returncode, 0, command)
            self.assertRegex(log.read_text(), r"(?s)^earlier\n.*passes", command)

    def test_two_documents_do_not_share_a_place(self):
        for command in ("--certificate /dev/stdout", "--certificate log > log", "--certificate - --output /dev/fd/1"):
            self.assertIn("same place", self.run_in_shell(f"check m.ssar {command}").stderr, command)

    def test_a_certificate_that_cannot_be_opened_is_refused_before_the_check(self):
        for path in ("/proc/certificate.json", "/dev/fd/9", "/dev/fd/0 < m.ssar"):
            done = self.run_in_shell(f"check m.ssar --certificate {path}")
            self.assertEqual((done.returncode, done.stdout), (2, ""), path)

    def test_the_verdicts_outlast_a_certificate_that_cannot_be_written(self):
        done = self.run_in_shell("check m.ssar --certificate /dev/full --format json")
        report = json.loads(done.stdout)
        self.assertEqual((done.returncode, report["checks"][0]["verdict"]), (2, "holds"))
        self.assertIn("cannot write", report["diagnostics"][0]["message"])


class Drawing(ProgramTest):
    def start(self, *arguments):
        """With a `dot` that, as the real one does, answers Ctrl-C with what it has so far, and with success."""
        self.write("dot", """#!/bin/bash
            trap 'echo "<svg></svg>"; exit 0' INT
            echo $$ > pid.new; mv pid.new pid
            while true; do sleep 0.05; done""").chmod(0o755)
        self.write("m.ssar", PASSES)
        self.picture = self.write("picture", "old")
        process = self.enterContext(subprocess.Popen(
            [SSAR, *arguments, "m.ssar", "--output", "picture"], cwd=self.folder, stderr=subprocess.DEVNULL,
            env={**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}"}, start_new_session=True))
        self.addCleanup(process.kill)
        wait_for((self.folder / "pid").exists)
        self.dot = pathlib.Path("/proc", (self.folder / "pid").read_text().strip(), "cmdline")
        (self.folder / "pid").unlink()
        return process

    def dot_has_ended(self):
        try:
            return self.dot.read_bytes() == b""
        except OSError:
            return True

    def test_ctrl_c_keeps_the_old_picture(self):
        process = self.start("lts", "--proc", "a", "--format", "svg")
        os.killpg(process.pid, signal.SIGINT)
        self.assertEqual((process.wait(), self.picture.read_text(), self.dot_has_ended()), (3, "old", True))

    def test_ctrl_c_leaves_a_whole_page_that_says_what_is_not_drawn(self):
        process = self.start("check", "--format", "html")
        os.killpg(process.pid, signal.SIGINT)
        process.wait()
        self.assertRegex(self.picture.read_text(), r"(?s)Not drawn, as [^<]*interrupted.*</html>")

    def test_dot_does_not_outlive_the_program(self):
        for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGKILL):
            process = self.start("lts", "--proc", "a", "--format", "svg")
            process.send_signal(number)
            self.assertEqual((process.wait(), self.picture.read_text()), (-number, "old"))
            wait_for(self.dot_has_ended)


@unittest.skipIf("ASAN_OPTIONS" in os.environ, "the sanitizers need all the address space, and threads of their own")
class Resources(ProgramTest):
    @staticmethod
    def limited(**limits):
        return lambda: [resource.setrlimit(getattr(resource, name), (size, size)) for name, size in limits.items()]

    def test_the_stack_leaves_most_of_the_address_space(self):
        for name in ("RLIMIT_AS", "RLIMIT_DATA"):
            text = "/*" + " " * 20_000_000 + "*/" + PASSES
            done = ssar("check", "-", text=text, preexec_fn=self.limited(**{name: 2_150_000 * 1024}))
            self.assertEqual(done.returncode, 0, done.stderr)

    def test_a_search_goes_on_with_the_threads_that_it_gets(self):
        """The limit does not hold for root. At 1, not even the thread with the large stack starts."""
        program = shutil.copy(SSAR, self.folder)
        self.folder.chmod(0o755)
        for most in (1, 2):
            done = subprocess.run([program, "lts", "-", "--threads", "4", "--proc", MANY_STATES], input="",
                                  capture_output=True, text=True, check=False,
                                  user=None if os.geteuid() else NOBODY, preexec_fn=self.limited(RLIMIT_NPROC=most))
            self.assertEqual(done.stdout, "131,072 states, 2,228,224 transitions\n", done.stderr)


class Statistics(ProgramTest):
    def test_each_phase_has_its_time_and_counts_beside_the_document(self):
        done = ssar("check", "-", "--stats", "--format", "json", text=PASSES)
        states = json.loads(done.stdout)["checks"][0]["states_explored"]
        self.assertRegex(done.stderr, rf"(?ms)^load +\d\.\d+ +1  1 claims$.*^check +\d\.\d+ +1  {states} states$")
        self.assertEqual(ssar("check", "-", text=PASSES).stderr, "")

    def test_a_command_that_a_limit_ends_has_them_too(self):
        done = ssar("lts", "-", "--stats", "--proc", "a; b; c", "--max-states", 1)
        self.assertEqual(done.returncode, 3)
        self.assertRegex(done.stderr, r"(?m)^explore ")


if __name__ == "__main__":
    unittest.main()
