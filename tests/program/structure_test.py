"""Imports run one way through the layers that docs/architecture.md lists."""
import pathlib
import re
import unittest

SOURCES = [path for path in pathlib.Path("src").rglob("*") if path.suffix in (".h", ".cpp")]


def layers():
    rows = re.findall(r"^\| (`.*?`) \|", pathlib.Path("docs/architecture.md").read_text(encoding="utf-8"), re.M)
    return {folder: depth for depth, row in enumerate(rows) for folder in re.findall(r"`(\w+)`", row)}


def imports(path):
    """The other folders of src/ that a file includes."""
    folders = set(re.findall(r'^#include "(\w+)/', path.read_text(encoding="utf-8"), re.M))
    return folders - {path.parts[1], "ssar"}


class Structure(unittest.TestCase):
    def test_a_folder_uses_only_the_rows_above_it(self):
        depth = layers()
        self.assertEqual(set(depth), {path.parts[1] for path in SOURCES})
        for path in SOURCES:
            for folder in imports(path):
                self.assertLess(depth[folder], depth[path.parts[1]], f"{path} includes {folder}/")

    def test_the_certificate_checkers_share_no_code_with_the_solvers(self):
        used = set().union(*(imports(path) for path in SOURCES if path.parts[1] == "verify"))
        self.assertIn("kernel", used)
        self.assertLessEqual(used, {"base", "kernel", "evidence"})

    def test_no_two_files_define_a_type_of_one_name(self):
        """The linker would silently merge their inline functions, which crashes a build that does not inline them."""
        definers = {}
        for path in SOURCES:
            text = re.sub(r"(?ms)^namespace \{$.*?^\}  // namespace$", "", path.read_text(encoding="utf-8"))
            namespace = None
            for opened, name in re.findall(r"(?m)^(?:namespace ([\w:]+)|(?:struct|class|enum class) ([\w:]+).*?) \{",
                                           text):
                namespace = opened or namespace
                if name:
                    self.assertEqual(definers.setdefault((namespace, name), path), path, name)
        self.assertIn(("ssar", "Claim"), definers)

    def test_the_program_sees_the_public_headers_alone(self):
        paths = [path for path in SOURCES if path.parts[1] in ("cli", "lsp")]
        self.assertGreater(len(paths), 8)
        inner = "|".join({path.parts[1] for path in SOURCES} - {"cli", "lsp"})
        for path in paths:
            self.assertNotRegex(path.read_text(encoding="utf-8"), rf'#\s*include\s*["<](\.\.|({inner})/)', path)

    def test_the_public_headers_stand_alone(self):
        for path in pathlib.Path("include/ssar").iterdir():
            for header in re.findall(r"^#include (.*)", path.read_text(encoding="utf-8"), re.M):
                self.assertRegex(header, r'^(<\w+>|"ssar/\w+\.h")$')


if __name__ == "__main__":
    unittest.main()
