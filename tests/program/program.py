"""Runs the program under test, which the environment variable SSAR names."""
import json
import os
import pathlib
import subprocess
import tempfile
import unittest

SSAR = os.path.abspath(os.environ.get("SSAR", "build/ssar"))
# What scripts/install-test-tools fetches.
TOOLS = pathlib.Path("build/tools").resolve()


def ssar(*arguments, text=None, **options):
    """`text` is the standard input."""
    return subprocess.run([SSAR, *map(str, arguments)], input=text or "", capture_output=True, encoding="utf-8",
                          timeout=300, check=False, **options)


def check(text, *arguments, command="check"):
    """The exit code and the JSON report for a specification."""
    done = ssar(command, "-", "--format", "json", *arguments, text=text)
    return done.returncode, json.loads(done.stdout)


class ProgramTest(unittest.TestCase):
    """Each test has an empty folder of its own."""

    def setUp(self):
        self.folder = pathlib.Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name, text):
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path
