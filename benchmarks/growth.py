"""Shapes on which a careless pass is quadratic: ten times the input should cost under twenty times the time."""
import json
import pathlib
from collections.abc import Callable

from measure import Argument, Bench, benchmark
from scale import MOST_GROWTH

RING = """
proc Node(i: 1..N - 1) = pass(i); work(i); {send}pass((i + 1) % N); Node(i)
proc First = work(0); {send}pass(1); pass(0); First
check c: ({row} i in 0..N - 1 . if i == 0 then First else Node(i)) deadlock free
"""


def compare(bench: Bench, what: str, name: str, text: str, size: int,
            command: Callable[[pathlib.Path, int], list[Argument]]) -> None:
    runs = []
    for count in (size // 10, size):
        path = bench.scratch / f"{name}_{count}.ssar"
        path.write_text(f"const N = {count}\n{text}\n")
        runs.append(bench.ssar(*command(path, count)))
    bench.show(f"{what}, {size:,}", runs[1])
    bench.ratio("time against a tenth of the size", runs[1].cpu_seconds / runs[0].cpu_seconds, at_most=MOST_GROWTH)


def certify_and_verify(bench: Bench, name: str, text: str, size: int) -> None:
    compare(bench, f"{name}: --certificate", name, text, size,
            lambda path, _: ["check", path, "--certificate", path.with_suffix(".json")])
    compare(bench, f"{name}: verify", name, text, size, lambda path, _: ["verify", path, path.with_suffix(".json")])


def replay_of_one_lap(path: pathlib.Path, count: int, is_ccs: bool) -> list[Argument]:
    lap = [label for at in range(count) for label in (f"work({at})", "tau" if is_ccs else f"pass({(at + 1) % count})")]
    trace = path.with_suffix(".trace")
    trace.write_text(json.dumps({"format": 1, "prefix": lap, "loop": []}))
    return ["simulate", path, "--replay", trace]


@benchmark
def rings(bench: Bench) -> None:
    """Certifying, verifying and replaying a token ring of 1,000 components, and one of 300 in CCS."""
    plain, ccs = RING.format(send="", row="||*"), RING.format(send="'", row="restrict {pass} in |")
    certify_and_verify(bench, "ring", plain, 1_000)
    compare(bench, "ring: --replay", "ring", plain, 1_000, lambda path, count: replay_of_one_lap(path, count, False))
    certify_and_verify(bench, "CCS ring", ccs, 300)
    compare(bench, "CCS ring: --replay", "CCS ring", ccs, 300, lambda path, count: replay_of_one_lap(path, count, True))


@benchmark
def wide_states(bench: Bench) -> None:
    """Verifying 10,000 boxes on one state, and a failing `allruns` over 1,000 branches."""
    boxes = "proc P = sum i in 1..N . a(i); P\ncheck c: P |= forall i in 1..N . [a(i)]<a(i)>true"
    certify_and_verify(bench, "boxes", boxes, 10_000)
    branches = "proc P = sum i in 1..N . a(i); b(i); P\nrefute c: P |= allruns(eventually <a(1)>true)"
    compare(bench, "a failing allruns", "branches", branches, 1_000, lambda path, _: ["check", path])


@benchmark
def deep_nesting(bench: Bench) -> None:
    """2,000 parallels nested under `;`, and 20,000 nested `hide`."""
    nested = "proc P(i: 0..N) = if i == 0 then z else (a(i); (b(i) ||| P(i - 1)))\ncheck c: P(N) |= <a(N)>true"
    compare(bench, "parallels: check", "nested", nested, 2_000, lambda path, _: ["check", path])
    compare(bench, "parallels: export", "nested", nested, 2_000,
            lambda path, _: ["export", path, "--only", "c", "--to", "mcrl2", "--output", path.with_suffix("")])
    hidden = ("proc P(i: 0..N) = if i == 0 then a else hide {h(i)} in (b(i); h(i); P(i - 1))\n"
              "check c: P(N) |= <true* . a>true refined by [a ~> u; v]")
    compare(bench, "hide: review", "hidden", hidden, 20_000, lambda path, _: ["review", path])
