"""`ssar lsp` in Neovim without a screen, set up by the lines of the manual; and the extension for VS Code."""
import os
import pathlib
import re
import shutil
import subprocess
import unittest

from program import SSAR, ProgramTest

SCENES = pathlib.Path("tests/program/editor_scenes.lua").resolve()
VSIX = pathlib.Path("build/ssar.vsix")


@unittest.skipUnless(shutil.which("nvim"), "needs Neovim")
class Neovim(ProgramTest):
    def play(self, scene):
        folder = self.folder / scene
        (folder / "bin").mkdir(parents=True)
        (folder / "bin/ssar").symlink_to(SSAR)
        (setup,) = re.findall(r"(?ms)^```lua\n(.*?)^```$", pathlib.Path("docs/editors.md").read_text(encoding="utf-8"))
        (folder / "init.lua").write_text(setup, encoding="utf-8")
        done = subprocess.run(["nvim", "--headless", "-n", "-i", "NONE", "-u", "init.lua", "-S", SCENES], cwd=folder,
                              env={"PATH": f"{folder}/bin:{os.environ['PATH']}", "HOME": str(folder), "SCENE": scene},
                              stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300, check=False)
        self.assertEqual((done.returncode, done.stdout), (0, "played\n"), done.stderr)

    def test_each_scene(self):
        scenes = re.findall(r"(?m)^function scenes\.(\w+)", SCENES.read_text(encoding="utf-8"))
        self.assertGreater(len(scenes), 5)
        for scene in scenes:
            with self.subTest(scene=scene):
                self.play(scene)


@unittest.skipUnless(VSIX.exists(), "run scripts/build-vsix")
class Extension(ProgramTest):
    def test_it_starts_the_server_and_opens_the_report_beside_the_file(self):
        shutil.unpack_archive(VSIX, self.folder, "zip")
        self.assertTrue((self.folder / "extension/node_modules/vscode-languageclient/node.js").exists())
        done = subprocess.run(["node", "tests/program/extension_host.js", self.folder / "extension", SSAR],
                              capture_output=True, text=True, timeout=300, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)


if __name__ == "__main__":
    unittest.main()
