"""docs/certificates.md says how much code a verified verdict rests on."""
import pathlib
import re
import unittest

SRC = pathlib.Path("src")


def files_in(*folders):
    return {path for folder in folders for path in pathlib.Path(folder).rglob("*") if path.is_file()}


def includes(path):
    return re.findall(r'^#include "(.*)"', path.read_text(encoding="utf-8"), re.M)


def used_by(paths, leaving_out=()):
    """All that they include, with the definitions of each header: x.cpp and x_*.cpp for x.h."""
    found, pending = set(), list(paths)
    while pending:
        path = pending.pop()
        if path in found or path in leaving_out:
            continue
        found.add(path)
        pending += [SRC / name for name in includes(path) if (SRC / name).exists()]
        if path.suffix == ".h":
            pending += [other for other in path.parent.glob(f"{path.stem}*.cpp")
                        if other.stem == path.stem or not other.with_suffix(".h").exists()]
    return found


def counted_parts():
    checkers = files_in("src/verify")
    top = {path for path in checkers if path.parent.name == "verify"}
    below = used_by(checkers) - checkers
    cspm = files_in("src/cspm") | {path for path in files_in("grammar") if path.name.startswith("Cspm")}
    front_end = used_by(files_in("src/syntax", "src/elaborate", "src/data", "grammar"), leaving_out=cspm) - below
    parts = [top, checkers - top, below, front_end, used_by(cspm) - front_end - below]
    return [sum(len(path.read_text(encoding="utf-8").splitlines()) for path in part) for part in parts]


class TrustedBase(unittest.TestCase):
    def test_the_manual_counts_its_lines_within_a_fifth(self):
        page = pathlib.Path("docs/certificates.md").read_text(encoding="utf-8")
        stated = [int(number.replace(",", "")) for number in re.findall(r"^\| ([\d,]+) \|", page, re.M)]
        counted = counted_parts()
        self.assertEqual(len(stated), len(counted))
        for said, found in zip(stated, counted):
            self.assertAlmostEqual(said, found, delta=found / 5, msg=f"the counts are now {counted}")


if __name__ == "__main__":
    unittest.main()
