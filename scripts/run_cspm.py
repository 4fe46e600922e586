#!/usr/bin/env python3
"""Runs ssar on each CSPM script under a folder, and prints what went wrong and a count of the outcomes.

A script is `loaded` if ssar finds no error in it, whatever its verdicts are. The exit code is 1 if a verdict is wrong,
or if a script is not as --expect says.
"""
import argparse
import collections
import json
import pathlib
import re
import subprocess
import sys
import tempfile
from typing import Any

TOP_LEVEL_TEST = re.compile(r"^(test\w*|procTest\w*)\s*=", re.M)
MODULE = re.compile(r"^module\b.*?^endmodule", re.M | re.S)
NO_CLAIM = "has no claim to decide"


def check(options: argparse.Namespace, path: pathlib.Path, *more: str) -> dict[str, Any]:
    command = [options.ssar, "check", str(path), "--format", "json", "--timeout", str(options.timeout),
               "--max-states", str(options.max_states), *more]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
    if done.returncode not in (0, 1, 2, 3):
        return {"crash": f"exit code {done.returncode}: {(done.stderr or done.stdout)[-300:]}"}
    report: dict[str, Any] = json.loads(done.stdout)
    return report


def check_tests(options: argparse.Namespace, path: pathlib.Path) -> dict[str, Any]:
    """As libcspm does: each `test…` is to be true, and each `procTest…` a process."""
    names = TOP_LEVEL_TEST.findall(MODULE.sub("", path.read_text(encoding="utf-8", errors="replace")))
    claims = [name if name.startswith("test") else f"{name} [T= STOP" for name in dict.fromkeys(names)] or ["true"]
    with tempfile.TemporaryDirectory() as folder:
        driver = pathlib.Path(folder) / "driver.csp"
        driver.write_text(f'include "{path.resolve()}"\n' + "".join(f"assert {claim}\n" for claim in claims), "utf-8")
        return check(options, driver, *(f"--only={claim}" for claim in claims))


def outcomes(options: argparse.Namespace, path: pathlib.Path, known: dict[str, list[str]]) -> list[tuple[str, str]]:
    """Pairs of an outcome and, if it is worth printing, its details."""
    report = check_tests(options, path) if options.tests else check(options, path, *(f"--only={at}" for at in known))
    if "crash" in report:
        return [("WRONG", report["crash"])]
    errors = [one for one in report["diagnostics"] if one["severity"] == "error" and NO_CLAIM not in one["message"]]
    result = [("WRONG", "no error")] if options.expect == "errors" else [("loaded", "")]
    if errors:
        text = f"{errors[0].get('line')}: {errors[0]['message']}"
        is_wanted = options.expect == "errors" and errors[0].get("line")
        result = [("refused", "") if is_wanted else ("WRONG" if options.expect else "refused", text)]
    if options.expect == "errors":
        return result
    for claim in report["checks"]:
        # Of the whole assertion, with its `not`, as FDR reports it.
        verdict = {claim["expected"]: "holds", "unknown": "unknown"}.get(claim["verdict"], "fails")
        wanted = "holds" if options.tests else known.get(str(claim["line"]), [verdict])[0]
        text = f"{claim['line']}: {claim['name']}: {verdict} {claim.get('reason') or ''}"
        is_wrong = verdict not in (wanted, "unknown")
        is_shown = is_wrong or options.verbose or (verdict == "unknown" and bool(known))
        result.append(("WRONG" if is_wrong else verdict, text if is_shown else ""))
    return result


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=pathlib.Path)
    parser.add_argument("--ssar", default="build/ssar", metavar="PATH")
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS", help="for each assertion")
    parser.add_argument("--max-states", type=int, default=10_000_000, metavar="N")
    parser.add_argument("--expect", choices=["loads", "errors"], help="of each script; an error must have a place")
    parser.add_argument("--tests", action="store_true", help="evaluate the definitions test… and procTest… instead")
    parser.add_argument("--verdicts", type=pathlib.Path, metavar="FILE",
                        help='run only what this lists: [{"path": …, "verdicts": {"LINE": ["holds"]}}]')
    parser.add_argument("--verbose", action="store_true", help="print each verdict")
    options = parser.parse_args()

    scripts: dict[pathlib.Path, dict[str, list[str]]] = {
        path: {} for path in sorted(options.folder.rglob("*")) if path.suffix.lower() in (".csp", ".cspm")}
    if options.verdicts:
        scripts = {options.folder / one["path"]: one["verdicts"] for one in json.loads(options.verdicts.read_bytes())}
    counts: collections.Counter[str] = collections.Counter()
    for path, known in scripts.items():
        for outcome, text in outcomes(options, path, known) if path.exists() else [("absent", "no such file")]:
            counts[outcome] += 1
            if text:
                print(f"{outcome}: {path.relative_to(options.folder)}:{text}", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in sorted(counts.items())))
    return 1 if counts["WRONG"] else 0


if __name__ == "__main__":
    sys.exit(main())
