"""Holds a SARIF log to the standard's schema, to the rules that the schema cannot state, and to GitHub's."""
import json
import pathlib
import subprocess
import urllib.parse

from program import TOOLS

SCHEMA = TOOLS / "sarif-schema.json"


def check_location(test, location):
    place = location["physicalLocation"]
    test.assertNotIn("..", place["artifactLocation"]["uri"].split("/"))
    test.assertEqual(set(place["region"]), {"startLine", "startColumn", "endLine", "endColumn"})


def results_in(test, text):
    document = json.loads(text)
    if SCHEMA.exists():
        # Debian's package is for Debian's Python, which need not be the one that runs the tests.
        done = subprocess.run(["/usr/bin/python3", "-m", "jsonschema", SCHEMA], input=text, capture_output=True,
                              encoding="utf-8", check=False)
        test.assertEqual(done.returncode, 0, done.stderr)
    test.assertEqual(document["version"], "2.1.0")
    (run,) = document["runs"]
    rules, results = run["tool"]["driver"]["rules"], run["results"]
    for rule in rules:
        test.assertIn(rule["defaultConfiguration"]["level"], ("note", "warning", "error"))
        for key in ("shortDescription", "fullDescription", "help"):
            test.assertIn(len(rule[key]["text"]), range(1, 1025))
    for result in results:
        test.assertEqual(rules[result["ruleIndex"]]["id"], result["ruleId"])
        test.assertEqual(result["kind"] == "fail", result["level"] != "none")
        test.assertNotRegex(result["message"]["text"].replace("{{", "").replace("}}", ""), r"[{}]|\]\(")
        (location,) = result["locations"]
        flows = [flow["threadFlows"][0]["locations"] for flow in result.get("codeFlows", [])]
        moves = [move["location"] for flow in flows for move in flow]
        for one in (location, *result.get("relatedLocations", []), *moves):
            check_location(test, one)
    fingerprints = {result["partialFingerprints"]["primaryLocationLineHash"] for result in results}
    test.assertEqual(len(fingerprints), len(results))
    return results


def marked(location, folder="."):
    """The number of the line, and the text of the region in it."""
    place = location["physicalLocation"]
    path = urllib.parse.unquote(urllib.parse.urlparse(place["artifactLocation"]["uri"]).path)
    region = place["region"]
    line = pathlib.Path(folder, path).read_text("utf-8").splitlines()[region["startLine"] - 1]
    return region["startLine"], line[region["startColumn"] - 1:region["endColumn"] - 1]
