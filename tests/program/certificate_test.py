"""`check --certificate` and `ssar verify`."""
import json
import pathlib
import unittest

from program import ProgramTest, ssar

MODEL = """const N = 2
proc P = ||| i in 1..N . fix(x = get(i); put(i); x)
check live: P deadlock free refined by [get(1) ~> ask; take]
check wrong: P |= [get(1)]false
"""


class Certificates(ProgramTest):
    def setUp(self):
        super().setUp()
        self.model = self.write("m.ssar", MODEL)
        self.certificate = self.folder / "m.json"

    def certify(self, *options):
        return ssar("check", self.model, "--certificate", self.certificate, *options)

    def verify(self, *options):
        done = ssar("verify", self.model, self.certificate, *options)
        return done.returncode, done.stdout

    def test_an_unexpected_verdict_is_verified_and_pointed_out(self):
        self.assertEqual(self.certify().returncode, 1)
        self.assertEqual(self.verify(), (0, (
            "live: verified: it holds (deadlock evidence for level 0, carried through 1 step)\n"
            "wrong: verified: it fails, which is NOT what the specification expects (game evidence)\n"
            "\n2 of 2 claims verified\n")))
        self.assertEqual(json.loads(self.verify("--format", "json")[1])["claims"][1], {
            "name": "wrong", "standing": "verified", "expected": "holds", "verdict": "fails", "level": 0,
            "scope": "all", "kind": "game"})

    def test_a_changed_model_is_rejected_even_where_the_evidence_would_do(self):
        self.certify()
        self.model.write_text(MODEL.replace("put(i)", "drop(i)"))
        code, text = self.verify("--only", "wrong")
        self.assertEqual(code, 1)
        self.assertIn("wrong: rejected: the model has changed", text)

    def test_comments_and_unused_declarations_are_no_change(self):
        self.certify()
        self.model.write_text("// a comment\nproc Other = take; put(2); get(2)\n" + MODEL)
        self.assertEqual(self.verify()[0], 0)

    def test_constants_must_be_the_same(self):
        self.certify("--set", "N=3")
        self.assertEqual(self.verify("--set", "N=3")[0], 0)
        code, text = self.verify()
        self.assertEqual(code, 1)
        self.assertIn("--set N=3", text)

    def test_a_partial_certificate_is_no_full_pass(self):
        self.certify("--only", "wrong")
        code, text = self.verify()
        self.assertEqual(code, 3)
        self.assertIn("live: no certificate", text)
        self.assertIn("1 of 2 claims verified; nothing is shown of the rest", text)
        self.assertEqual(self.verify("--only", "wrong")[0], 0)
        self.assertEqual(self.verify("--only", "live")[0], 3)

    def test_an_unknown_verdict_or_a_limit_is_no_pass(self):
        self.certify("--max-states", "2")
        self.assertEqual(self.verify()[0], 3)
        self.certify()
        code, text = self.verify("--max-states", "2")
        self.assertEqual(code, 3)
        self.assertIn("live: not finished", text)

    def test_a_claim_that_never_had_its_terms_is_not_taken_for_a_changed_one(self):
        self.model.write_text("const N = 1  proc P(i: 0..N) = if i < N then a(i); P(i + 1) check big: P(0) |= true")
        self.assertEqual(self.certify("--set", "N=900000", "--max-memory", "64M").returncode, 3)
        code, text = self.verify()
        self.assertEqual(code, 3)
        self.assertIn("big: no certificate: its verdict is unknown", text)

    def test_lost_repeated_and_strange_entries_are_rejected(self):
        self.certify()
        whole = json.loads(self.certificate.read_text())
        first, second = whole["claims"]
        documents = [{**whole, "claims": claims} for claims in
                     ([], [first], [first, second, first], [first, second, {**first, "name": "other"}])]
        for text in [*map(json.dumps, documents), json.dumps({**whole, "format": 2}), "", "{}", "[]", "hello"]:
            with self.subTest(text=text):
                self.certificate.write_text(text)
                code, report = self.verify()
                self.assertEqual(code, 1)
                self.assertIn("the certificate is wrong", report)

    def test_bad_usage_leaves_the_files_alone(self):
        self.certificate.write_text("earlier")
        broken = self.write("broken.ssar", "check x: (")
        for words in (["check", broken, "--certificate", self.certificate],
                      ["check", self.model, self.model, "--certificate", self.certificate],
                      ["check", self.model, "--certificate", self.model],
                      ["check", self.model, "--certificate", "-"],
                      ["check", self.model, "--certificate", self.certificate, "--output", self.certificate],
                      ["check", self.model, "--certificate", self.folder / "absent" / "m.json"],
                      ["verify", self.model, self.certificate, "--output", self.certificate],
                      ["verify", self.model, self.folder / "absent.json"],
                      ["verify", self.model, self.folder],
                      ["verify", self.model],
                      ["verify", "-", "-"]):
            with self.subTest(words=words):
                done = ssar(*words)
                self.assertEqual((done.returncode, done.stdout), (2, ""))
        self.assertEqual((self.certificate.read_text(), self.model.read_text()), ("earlier", MODEL))

    def test_evidence_about_plain_moves_shows_nothing_about_weak_ones(self):
        self.model.write_text("check plain: (tau; a) |= [a]false  refute weak: (tau; a) |= [a]false assuming progress")
        for engine in ("local", "proof"):
            with self.subTest(engine=engine):
                self.assertEqual(self.certify("--engine", engine).returncode, 0)
                document = json.loads(self.certificate.read_text())
                plain, weak = document["claims"]
                weak.update({key: plain[key] for key in ("verdict", "kind", "evidence")})
                self.certificate.write_text(json.dumps(document))
                self.assertIn("weak: rejected", self.verify()[1])

    def test_an_open_set_is_another_model_than_its_members(self):
        self.model.write_text("check c: a |= allruns(<a>true)")
        self.certify()
        self.model.write_text("check c: a |= allruns(<true>true)")
        self.assertIn("the model has changed", self.verify()[1])

    def test_the_certificates_of_the_examples_show_their_verdicts_and_not_the_opposite(self):
        for path in sorted(pathlib.Path("specs").glob("*.ssar")):
            with self.subTest(path=path):
                ssar("check", path, "--certificate", self.certificate, "--max-states", "3000")
                done = ssar("verify", path, self.certificate)
                self.assertIn(done.returncode, (0, 3), done.stdout)
                self.assertIn(": verified: ", done.stdout)
                document = json.loads(self.certificate.read_text(encoding="utf-8"))
                for entry in document["claims"]:
                    entry["verdict"] = "fails" if entry.get("verdict") == "holds" else "holds"
                self.certificate.write_text(json.dumps(document))
                done = ssar("verify", path, self.certificate)
                self.assertEqual(done.returncode, 1)
                self.assertNotIn(": verified: ", done.stdout)


class Fingerprints(ProgramTest):
    def test_the_order_of_equations_counts(self):
        equations = ["nu Y = <a>Z || <b>Y", "mu Z = <a>Z || <b>Y"]
        certificate = self.folder / "certificate.json"
        first, second = (f"check c: fix(x = a; x + b; x) |= equations {{ nu X = Y, {', '.join(order)} }}"
                         for order in (equations, equations[::-1]))
        self.assertEqual(ssar("check", "-", "--certificate", certificate, text=first).returncode, 0)
        self.assertEqual(ssar("verify", "-", certificate, text=first).returncode, 0)
        self.assertIn("the model has changed", ssar("verify", "-", certificate, text=second).stdout)


if __name__ == "__main__":
    unittest.main()
