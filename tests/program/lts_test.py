"""`ssar lts`: minimisation and the formats."""
import json
import shutil
import unittest
import xml.etree.ElementTree

from program import ProgramTest, check, ssar

ODD_LABELS = r'"a, b"; "say \"hi\" \\N"; "<b>&amp;"; r(1, true); tau; ' + "'c"


def lts(process, *flags, text="", **options):
    return ssar("lts", "-", "--proc", process, *flags, text=text, **options)


class Lts(ProgramTest):
    def test_each_equivalence_merges_more(self):
        process = "d; (a; (tau; b + c) + a; b) + e; a; (tau; b + c) + f; tau; STOP"
        sizes = [json.loads(lts(process, "--minimise", kind, "--format", "json").stdout)["states"]
                 for kind in ("strong", "branching", "weak")]
        self.assertEqual(sizes, [7, 6, 5])

    def test_an_aut_file_reads_back(self):
        for silent in ("tau", "i"):
            path = self.folder / f"{silent}.aut"
            self.assertEqual(lts(ODD_LABELS, "--format", "aut", "--tau", silent, "--output", path).returncode, 0)
            self.assertIn(f',"{silent}",', path.read_text(encoding="utf-8"))
            claim = f'proc P = import "{path}"\ncheck c: P bisimilar {ODD_LABELS}'
            self.assertEqual(check(claim, "--tau", silent)[0], 0)

    def test_an_aut_file_keeps_its_numbers_and_labels(self):
        text = 'des (2,4,9)\n(0,"c",7)\n(2,"PUT !CONS (1, NIL)",5)\n(2,"b(1, 2)|a",0)\n(5,"c",7)\n'
        path = self.write("x.aut", text)
        self.assertEqual(ssar("lts", path, "--format", "aut").stdout, text)
        self.assertIn('0 [label="2"]', ssar("lts", path, "--format", "dot").stdout)
        self.assertEqual(ssar("lts", path).stdout, "4 states, 4 transitions\n")

    def test_a_run_ends_in_the_state_that_the_file_names(self):
        path = self.write("x.aut", "des (0,3,4)\n(0,a,1)\n(1,b,2)\n(0,c,3)\n")
        self.assertIn("P(3)", ssar("check", "-", text=f'proc P = import "{path}" check c: P deadlock free').stdout)

    def test_a_visible_action_is_never_written_as_the_silent_one(self):
        done = lts("i; tau", "--format", "aut", "--tau", "i")
        self.assertEqual((done.returncode, done.stdout), (2, ""))
        self.assertIn("visible action `i`", done.stderr)

    @unittest.skipUnless(shutil.which("dot"), "Graphviz is not on the PATH")
    def test_a_picture_shows_labels_as_they_are(self):
        picture = xml.etree.ElementTree.fromstring(lts(ODD_LABELS, "--format", "svg").stdout)
        shown = {element.text for element in picture.iter("{http://www.w3.org/2000/svg}text")}
        self.assertLessEqual({"a, b", r'say "hi" \N', "<b>&amp;", "r(1,true)", "'c"}, shown)

    def test_a_picture_needs_graphviz_and_dot_text_does_not(self):
        done = lts("a", "--format", "svg", env={"PATH": str(self.folder)})
        self.assertEqual(done.returncode, 2)
        self.assertIn("install Graphviz", done.stderr)
        self.assertIn('0 -> 1 [label="a"]', lts("a", "--format", "dot", env={"PATH": str(self.folder)}).stdout)

    def test_a_huge_state_space_is_not_drawn(self):
        done = lts("||| i in 1..40 . a(i)", "--format", "svg")
        self.assertEqual((done.returncode, done.stdout), (2, ""))
        self.assertIn("too large to draw", done.stderr)


if __name__ == "__main__":
    unittest.main()
