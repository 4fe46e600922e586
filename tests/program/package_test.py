"""ssar as it is installed, packaged, and used from another project."""
import os
import pathlib
import re
import shutil
import subprocess
import unittest

from program import SSAR, ProgramTest, ssar

BUILD = pathlib.Path(SSAR).parent
CONSUMER_OUTPUT = "as expected get_car1 windscreen adjust_gear adjust_motor\n"


@unittest.skipIf("ASAN_OPTIONS" in os.environ, "a build with sanitizers is not for installing")
class Package(ProgramTest):
    def output_of(self, *command):
        done = subprocess.run(list(map(str, command)), cwd=self.folder, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def configure_consumer(self, *options):
        self.output_of("cmake", "-S", pathlib.Path("tests/consumer").resolve(), "-B", "consumer", "-G", "Ninja",
                       *options)

    def run_consumer(self):
        self.output_of("cmake", "--build", "consumer", "--parallel", os.cpu_count())
        return self.output_of("consumer/consumer", pathlib.Path("specs/assembly_line.ssar").resolve(), "glass_last")

    def test_find_package_finds_an_installation(self):
        prefix = self.folder / "my prefix"
        self.output_of("cmake", "--install", BUILD, "--prefix", prefix)
        self.configure_consumer(f"-DCMAKE_PREFIX_PATH={prefix}")
        self.assertEqual(self.run_consumer(), CONSUMER_OUTPUT)

    @unittest.skipUnless(pathlib.Path(".git").exists(), "needs a git checkout")
    def test_fetch_content_takes_a_git_url(self):
        commit = self.output_of("git", "-C", pathlib.Path.cwd(), "rev-parse", "HEAD").strip()
        self.configure_consumer(f"-DSSAR_GIT={pathlib.Path.cwd().as_uri()}", f"-DSSAR_COMMIT={commit}")
        # The whole build compiles the library a second time, which takes minutes.
        if "SSAR_SLOW_TESTS" in os.environ:
            self.assertEqual(self.run_consumer(), CONSUMER_OUTPUT)
        else:
            self.output_of("ninja", "-C", "consumer", "CMakeFiles/consumer.dir/consumer.cpp.o")

    def test_the_debian_package_runs_the_main_job(self):
        self.output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", "package")
        [package] = (self.folder / "package").glob("*.deb")
        self.assertIn("libstdc++6", self.output_of("dpkg-deb", "--field", package, "Depends"))
        self.output_of("dpkg-deb", "--extract", package, "root")
        self.assertIn("Theorem 1",
                      self.output_of("root/usr/bin/ssar", "check", "root/usr/share/doc/ssar/specs/assembly_line.ssar"))
        for path in ("man/man1/ssar.1.gz", "bash-completion/completions/ssar", "ssar/editors/vscode/package.json",
                     "ssar/editors/vim/syntax/ssar.vim", "../lib/ssar/plugins/ssar-pins.so"):
            self.assertTrue((self.folder / "root/usr/share" / path).is_file(), path)
        if shutil.which("lintian"):
            # The licence is not the project's to choose.
            self.output_of("lintian", "--fail-on", "error,warning", "--suppress-tags", "no-copyright-file", package)


class Help(ProgramTest):
    def test_the_manual_page_has_every_command_and_option(self):
        page = pathlib.Path("packaging/ssar.1").read_text(encoding="utf-8").replace("\\-", "-")
        commands = re.findall(r"^  (\w+) ", ssar("--help").stdout, re.M)
        self.assertEqual(len(commands), 10)
        for command in commands:
            self.assertIn(f".BI {command} ", page)
            for option in re.findall(r"^  (--[\w-]+)", ssar(command, "--help").stdout, re.M):
                self.assertTrue(option in page, f"{command} {option}")

    def test_completion_offers_commands_options_and_claims(self):
        script = ('source packaging/ssar.bash; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _ssar "$1"; '
                  'echo "${COMPREPLY[*]}"')
        for words, expected in ((["re"], "review reduce require"), (["check", "--a"], "--a-priori"),
                                (["check", "specs/assembly_line.ssar", "--only", "g"], "glass_last")):
            done = subprocess.run(["bash", "-c", script, "bash", SSAR, *words], capture_output=True, text=True,
                                  check=True)
            self.assertEqual(done.stdout.strip(), expected)


if __name__ == "__main__":
    unittest.main()
