"""--engine ltsmin and export --to ltsmin, with stand-ins for LTSmin's programs and for mpirun."""
import json
import os
import pathlib
import resource
import signal
import subprocess
import time
import unittest

from program import SSAR, ProgramTest, ssar

BUILD = pathlib.Path(SSAR).parent
STAND_IN = BUILD / "tests/stand_in"
SCHEDULER = "benchmarks/models/scheduler.ssar"
LEVEL = ("pins2lts-dist( 0/ 2): level 3 has 5 states 9 transitions, explored 20 states 40 transitions, "
         "unexplored {} states")
SIZES = "pins2lts-dist( 0/ 2): state space has 4 levels 20 states 40 transitions"


def is_running(pid):
    try:
        return pathlib.Path(f"/proc/{pid}/stat").read_text(encoding="utf-8").rpartition(") ")[2][0] != "Z"
    except FileNotFoundError:
        return False


class Cluster(ProgramTest):
    def setUp(self):
        super().setUp()
        for name in ("bin", "tmp"):
            (self.folder / name).mkdir()
        self.environment = {"PATH": f"{self.folder}/bin:{STAND_IN}", "TMPDIR": str(self.folder / "tmp")}

    def tearDown(self):
        self.assertEqual(list(self.folder.rglob("ssar-ltsmin-*")), [])

    def program(self, name, script):
        self.write(f"bin/{name}", f"#!/bin/bash\n{script}\n").chmod(0o755)

    def claims(self, text, *options, **more):
        done = ssar("check", "-", "--engine", "ltsmin", "--format", "json", *options, text=text, env=self.environment,
                    **more)
        return json.loads(done.stdout)["checks"]

    def assert_unknown(self, reason, *options, **more):
        [claim] = self.claims("check c: fix(x = a; x) deadlock free", *options, **more)
        self.assertEqual(claim["verdict"], "unknown")
        self.assertIn(reason, claim["reason"])

    def test_termination_is_no_deadlock_and_a_run_is_reported_like_any_other(self):
        text = ("check ends: a ||| b deadlock free\n"
                "refute stuck: hide {a} in (a; b; c) ||{b, c} (b; d) deadlock free\n"
                "refute unsafe: fix(x = (a; b; x) + (c; a; a)) |= [true* . a . a]false\n"
                "check safe: fix(x = a; b; x) |= [true* . a . a]false && [true*]<true>true\n"
                "check possible: a; (b + c) |= <true* . c>true\n")
        local = json.loads(ssar("check", "-", "--engine", "local", "--format", "json", text=text).stdout)
        for ours, theirs in zip(self.claims(text), local["checks"], strict=True):
            self.assertEqual((ours["verdict"], ours.get("trace")), (theirs["verdict"], theirs.get("trace")))
            self.assertEqual(ours["engine"], "ltsmin")

    def test_invariants_over_calls_agree_with_the_local_engine(self):
        questions = ["at(Busy(?i), Busy(?j) where i != j)", "at(Busy(?i), Lock(?n) where n == 0)", "at(Lock(2))",
                     "at(Busy(0), Busy(1), Busy(2))", "at(Busy(?i), Idle(?j) where i == j)", "at(Left, Busy(1))"]
        for room in (1, 2, 3):
            text = ("proc Idle(i: 0..2) = take; Busy(i)\nproc Busy(i: 0..2) = give; Idle(i)\nproc Left = x\n"
                    f"proc Lock(n: Nat) = (if n < {room} then take; Lock(n + 1) else STOP)"
                    " + (if n > 0 then give; Lock(n - 1) else STOP)\n"
                    "proc All = ((||| i in 0..2 . Idle(i)) ||{take, give} Lock(0)) ||| (y; (Left ||| z))\n"
                    + "".join(f"check c{at}: All invariant !{one}\n" for at, one in enumerate(questions)))
            local = json.loads(ssar("check", "-", "--engine", "local", "--format", "json", text=text).stdout)["checks"]
            found = self.claims(text)
            self.assertEqual([(one["verdict"], one["engine"]) for one in found],
                             [(one["verdict"], "ltsmin") for one in local])
            self.assertEqual({one["verdict"] for one in found}, {"holds", "fails"})

    def test_a_component_on_demand_is_listed(self):
        text = ("proc Count(n: Nat) = if n < 3000 then up; Count(n + 1) else stop; STOP\n"
                "refute ends: Count(0) ||| a deadlock free\n")
        [claim] = self.claims(text)
        self.assertEqual((claim["verdict"], claim["engine"]), ("fails", "ltsmin"))

    def test_the_carry_rules_come_first(self):
        done = ssar("check", "specs/assembly_line.ssar", "--only", "never_stuck", "--engine", "ltsmin", "--format",
                    "json", env=self.environment)
        [claim] = json.loads(done.stdout)["checks"]
        self.assertEqual((claim["verdict"], claim["decided_at"], claim["engine"]), ("holds", 0, "ltsmin"))

    def test_another_claim_says_which_engine_takes_it(self):
        done = ssar("check", SCHEDULER, "--only", "fair", "--engine", "ltsmin", env=self.environment)
        self.assertEqual(done.returncode, 0)
        self.assertIn("the local engine, and not LTSmin, takes fair", done.stdout + done.stderr)

    def test_lts_counts(self):
        arguments = ("lts", SCHEDULER, "--proc", "Ring")
        self.assertEqual(ssar(*arguments, "--engine", "ltsmin", env=self.environment).stdout, ssar(*arguments).stdout)
        self.assertEqual(ssar(*arguments, "--engine", "ltsmin", "--format", "aut").returncode, 2)

    def test_the_hostfile_reaches_mpirun_as_one_word(self):
        hosts = self.write("my $(hosts); file", "localhost\n")
        self.program("mpirun", f'printf "%s\\n" "$@" > "{self.folder}/words"; shift 4; exec "$@"')
        [claim] = self.claims("check c: a deadlock free", "--workers", 3, "--hostfile", hosts, cwd=self.folder)
        self.assertEqual(claim["verdict"], "holds")
        self.assertEqual((self.folder / "words").read_text(encoding="utf-8").splitlines()[:6],
                         ["-np", "3", "--hostfile", str(hosts), "pins2lts-dist", "--mpi"])

    def test_bad_options(self):
        for options in (["--workers", 2], ["--engine", "ltsmin", "--workers", 0],
                        ["--engine", "ltsmin", "--hostfile", self.folder / "absent"]):
            self.assertEqual(ssar("check", SCHEDULER, *options).returncode, 2, options)

    def test_holds_needs_every_part_of_ltsmins_word(self):
        whole = [LEVEL.format(0), SIZES, "Deadlocks: 0"]

        def say(lines, end=""):
            self.program("pins2lts-dist", "".join(f"echo '{line}' >&2\n" for line in lines) + end)

        say(whole)
        self.assertEqual(self.claims("check c: a deadlock free")[0]["verdict"], "holds")
        for lines in (whole[1:], whole[::2], whole[:2], [LEVEL.format(7), *whole[1:]]):
            say(lines)
            self.assert_unknown("without saying that its search was complete")
        say(whole, "kill -KILL $$")
        self.assert_unknown("killed by signal 9")
        say([*whole, "pins2lts-dist, ** error **: No space left on device", "bye"], "exit 255")
        self.assert_unknown("No space left on device")

    def test_a_run_that_is_none_is_no_verdict(self):
        self.program("pins2lts-dist", f"echo '{SIZES}'; echo 'Deadlocks: 1'")
        self.program("ltsmin-printtrace", 'echo ",0,0,1" > "$3"')
        self.assert_unknown("a run that is none of the model")

    def test_what_is_missing_is_named(self):
        self.assert_unknown("mpirun is not on the PATH", "--workers", 2)
        self.assert_unknown("could not be written",
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20)))
        self.environment["PATH"] = str(self.folder / "bin")
        self.assert_unknown("pins2lts-dist is not on the PATH")
        self.environment["SSAR_PINS_PLUGIN"] = str(self.folder / "absent")
        self.assert_unknown("ssar-pins.so was not found")

    def test_an_infinite_component_is_refused(self):
        [claim] = self.claims("proc C = up; C; down\ncheck c: C ||{up} up deadlock free")
        self.assertEqual(claim["verdict"], "unknown")
        self.assertIn("listed beforehand", claim["reason"])

    def test_a_limit_or_ctrl_c_leaves_no_process(self):
        pids = self.folder / "pids"
        self.program("pins2lts-dist", f"/bin/sleep 60 & echo $$ $! > {pids}.new; /bin/mv {pids}.new {pids}\n"
                                      f"echo '{LEVEL.format(7)}'; wait")

        def assert_gone():
            deadline = time.monotonic() + 10
            while any(map(is_running, pids.read_text(encoding="utf-8").split())):
                self.assertLess(time.monotonic(), deadline)
            pids.unlink()

        self.assert_unknown("--max-states", "--max-states", 26)
        assert_gone()
        self.assert_unknown("--timeout", "--timeout", 2)
        assert_gone()
        with subprocess.Popen([SSAR, "check", SCHEDULER, "--only", "live", "--engine", "ltsmin"], env=self.environment,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as running:
            while not pids.exists() and running.poll() is None:
                time.sleep(0.01)
            running.send_signal(signal.SIGINT)
            self.assertIn("unknown", running.communicate()[0])
        assert_gone()

    def test_the_export_has_the_behaviour_of_the_process(self):
        self.write("model.ssar", "proc P = hide {b} in fix(x = (a ||| b ||| c); x) ||{c} fix(y = c; d(1); y)\n"
                                 "check c: P deadlock free\ncheck other: P bisimilar P\n")
        options = ["export", "model.ssar", "--to", "ltsmin", "--output", "out", "--only"]
        self.assertEqual(ssar(*options, "other", cwd=self.folder).returncode, 2)
        self.assertEqual(ssar(*options, "c", cwd=self.folder).returncode, 0)
        self.assertEqual(sorted(os.listdir(self.folder / "out")), ["README.txt", "model.ssarnet"])
        subprocess.run([STAND_IN / "pins2lts-dist", f"--loader={BUILD}/ssar-pins.so", "out/model.ssarnet", "space.aut"],
                       cwd=self.folder, capture_output=True, check=True)
        self.write("same.ssar", 'import "model.ssar"\nproc Q = import "space.aut"\ncheck same: P bisimilar Q\n')
        done = ssar("check", "same.ssar", "--only", "same", cwd=self.folder)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)


if __name__ == "__main__":
    unittest.main()
