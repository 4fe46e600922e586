"""The page in a browser, and what each format makes of hostile text."""
import html
import itertools
import json
import os
import pathlib
import re
import shutil
import subprocess
import unittest
import xml.etree.ElementTree

from program import SSAR, ProgramTest, ssar

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
BROWSER_FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync", *(["--no-sandbox"] if os.geteuid() == 0 else [])]

# Runs in the page, and leaves in its place what the browser made of it.
SURVEY = """<script>
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const texts = (selector, root) => all(selector, root).map(one => one.textContent);
const within = (inner, outer) => {
  const [a, b] = [inner, outer].map(one => one.getBoundingClientRect());
  return a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
};
const survey = {
  title: document.title,
  tags: all('*').map(one => one.localName).filter(name => name != 'script'),
  scripts: document.scripts.length - 1,
  attributes: all('*').flatMap(one => one.getAttributeNames()),
  too_wide: document.documentElement.scrollWidth > document.documentElement.clientWidth,
  dead_links: all('a').map(a => a.getAttribute('href')).filter(to => !document.getElementById(to.slice(1))),
  clipped: all('.run text').filter(one => !within(one, one.ownerSVGElement)).map(one => one.textContent),
  table: all('.overview tr').map(row => texts('th, td', row)),
  claims: Object.fromEntries(all('.claim').map(claim => [claim.querySelector('h3').firstChild.data.trim(), {
    colour: getComputedStyle(claim).borderLeftColor, lifelines: texts('.run .name', claim),
    moves: all('.run .action', claim).map(one => (one.querySelector('title') ?? one).textContent),
    loops: all('.run .loop', claim).length, pictures: all('.picture svg', claim).length, text: claim.textContent}])),
  edges: texts('figure .edge text'),
  source: all('.source div').map(line => line.textContent.slice(line.firstChild.textContent.length)),
};
document.body.textContent = JSON.stringify(survey);
</script>"""

MARKUP = "</script><script>x()</script><img src=x onerror=x()>"
LABELS = [MARKUP, "&amp; ]]> --> '`", 'q"u\\', "e\x1b[2J\x07\x9b31m\u202e", "[x](y) {0} %s"]
CONTROLS = "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e]"
HOSTILE_NAME = b'a"<img src=x>&\x1b[2J\nforged: holds\xc2\x9b\xff#{0}%.ssar'


def hostile_specification():
    quoted = ['"' + label.replace("\\", "\\\\").replace('"', '\\"') + '"' for label in LABELS]
    return f"""proc P = work; {"; ".join(quoted[1:])}; STOP // </div>{MARKUP}
proc Q = work; {quoted[3]}
step S = [work ~> {quoted[0]}; "<i>"]
check dead: P ||{{work}} (work; STOP) deadlock free refined by S
check safe: P[S] |= [true* . {quoted[3]}]false
check tree: (P + Q) |= <true* . {quoted[4]} . work>true
check same: P bisimilar Q
check open: |- Q |= <work><{quoted[3]}>true
"""


class ReportTest(ProgramTest):
    maxDiff = None

    def hostile_output(self, *arguments):
        """Standard output and standard error, which have to be UTF-8."""
        path = self.write(os.fsdecode(HOSTILE_NAME), hostile_specification())
        done = subprocess.run([SSAR, arguments[0], path.name, *arguments[1:]], cwd=self.folder, input=b"",
                              capture_output=True, timeout=300, check=False)
        self.assertIn(done.returncode, (0, 1), done.stderr)
        return (done.stdout + done.stderr).decode("utf-8")


@unittest.skipUnless(BROWSER, "needs Chromium")
class Page(ReportTest):
    def survey(self, page):
        """The page's policy forbids scripts. It is taken out, so that the survey runs, and an injected one would."""
        page, policies = re.subn("""<meta http-equiv="Content-Security-Policy" content="default-src 'none';.*>""", "",
                                 page)
        self.assertEqual(policies, 1)
        path = self.write("page.html", page.replace("</body>", SURVEY + "</body>"))
        done = subprocess.run([str(BROWSER), *BROWSER_FLAGS, f"--user-data-dir={self.folder / 'profile'}",
                               "--window-size=1200,900", "--dump-dom", path.as_uri()],
                              capture_output=True, encoding="utf-8", timeout=300, check=True)
        survey = json.loads(html.unescape(done.stdout.partition("<body>")[2].partition("</body>")[0]))
        self.assertEqual({key: survey[key] for key in ("scripts", "too_wide", "dead_links", "clipped")},
                         {"scripts": 0, "too_wide": False, "dead_links": [], "clipped": []})
        self.assertFalse({"img", "image", "link", "iframe", "object"} & set(survey["tags"]))
        self.assertEqual([name for name in survey["attributes"] if name == "src" or name.startswith("on")], [])
        return survey

    def test_a_check_has_its_table_runs_pictures_and_source(self):
        paths = [f"specs/{name}.ssar" for name in ("assembly_line", "peterson", "alternating_bit", "counter")]
        survey = self.survey(ssar("check", *paths, "--format", "html").stdout)
        self.assertEqual(survey["table"][:2], [
            ["claim", "abstract", "Control", "Put", "Adjust", "Get", "refined", "scope"],
            ["controlled", "holds", "Thm 1", "Thm 1", "Thm 1", "Thm 1", "holds", "uninterrupted runs"]])
        claims = survey["claims"]
        self.assertEqual(claims["glass_last"]["moves"], ["get_car1", "windscreen", "adjust_gear", "adjust_motor"])
        self.assertEqual(claims["can_acquire"]["lifelines"], ["User(0)", "Flag(0,false)", "Turn(0)"])
        self.assertEqual((claims["swapped"]["loops"], claims["weakly"]["loops"]), (0, 1))
        self.assertEqual(claims["counter"]["pictures"], 1)
        self.assertNotEqual(claims["traced_shared"]["colour"], claims["mutex"]["colour"])
        self.assertIn("check traced_shared_all: Open[Traced][Exit] |= Mutex", claims["traced_shared"]["text"])
        self.assertIn("put_car", survey["edges"])
        self.assertEqual(survey["source"],
                         [line for path in paths for line in pathlib.Path(path).read_text("utf-8").splitlines()])

    def test_a_review_has_its_conditions_and_traps(self):
        survey = self.survey(ssar("review", "specs/payment.ssar", "--format", "html").stdout)
        for text in ("connect(1) is in the body of refund(1) and already in that of charge(1)", "a captured routine"):
            self.assertIn(text, survey["claims"]["live"]["text"])

    def test_hostile_text_stays_text(self):
        survey = self.survey(self.hostile_output("check", "--format", "html"))
        shown = [re.sub(CONTROLS, "\ufffd", label) for label in LABELS]
        self.assertEqual(survey["claims"]["dead"]["moves"], [shown[0], "<i>", *shown[1:]])
        self.assertLessEqual({*LABELS[1:3], LABELS[4]}, set(survey["edges"]))
        self.assertNotRegex(json.dumps(survey, ensure_ascii=False), CONTROLS)
        self.assertEqual(survey["source"], re.sub(CONTROLS, "\ufffd", hostile_specification()).splitlines())
        self.assertIn('a"<img src=x>&', survey["title"])


class WithoutGraphviz(ReportTest):
    def test_the_page_says_why_it_has_no_picture(self):
        done = ssar("check", "specs/assembly_line.ssar", "--format", "html", env={"PATH": str(self.folder)})
        self.assertEqual(done.returncode, 0)
        self.assertIn("Not drawn, as Graphviz&#39;s <code>dot</code> is not on the PATH", done.stdout)


class HostileText(ReportTest):
    def test_json_has_the_labels_as_they_are(self):
        claim = json.loads(self.hostile_output("check", "--format", "json"))["checks"][0]
        self.assertEqual(claim["trace"]["prefix"], [MARKUP, "<i>", *LABELS[1:]])

    def test_nothing_steers_the_terminal_or_forges_a_line(self):
        for arguments in (["reduce", "--only", "dead"], ["reduce", "--only", "safe"],
                          ["check"], ["check", "--engine", "proof"], ["review"],
                          ["simulate", "--proc", "P[S]", "--random", "9"],
                          ["lts", "--proc", "P[S]", "--format", "dot"]):
            with self.subTest(arguments=arguments):
                text = self.hostile_output(*arguments)
                self.assertIn(MARKUP, text)
                self.assertNotRegex(text, CONTROLS + "|\nforged")

    def test_labels_with_controls_stay_apart_in_a_reduced_claim(self):
        labels = ['"a\x1b"', '"a\x07"', r'"a\\x{1b}"', r'"a\\xx{07}"']
        for one, other in itertools.product(labels, repeat=2):
            text = ssar("reduce", "-", text=f"act {other} check c: {one} |= <{other}>true").stdout
            self.assertNotRegex(text, CONTROLS)
            self.assertEqual(ssar("check", "-", text=text).returncode, int(one != other), text)

    def test_a_requirement_has_no_controls(self):
        done = ssar("require", "-", text='hole H: {"a\x1b[2J"} require r: H |= <"a\x1b[2J">true')
        self.assertIn(r"a\x{1b}[2J", done.stdout)
        self.assertNotRegex(done.stdout, CONTROLS)

    def test_a_long_label_is_not_split_inside_a_character(self):
        for lead in ("", "x", "xx"):
            label = lead + "€" * 4000 + "&" * 4000
            done = ssar("lts", "-", "--proc", f'"{label}"', "--format", "dot")
            self.assertIn(label.replace("&", "&amp;"), done.stdout.replace("\\\n", ""))
            self.assertLess(max(len(line.encode()) for line in done.stdout.splitlines()), 16384)

    def test_a_picture_is_well_formed(self):
        picture = xml.etree.ElementTree.fromstring(self.hostile_output("lts", "--proc", "P[S]", "--format", "svg"))
        self.assertLessEqual({*LABELS[:3], LABELS[4]}, {one.text for one in picture.iterfind(".//{*}text")})


if __name__ == "__main__":
    unittest.main()
