"""The speed and the memory of the explicit-state engine."""
import dataclasses
import pathlib

import peers
from measure import MODELS, Argument, Bench, Run, benchmark, expect, run_once, slow_benchmark

SAFETY = ("in_turn", "exclusive")  # the claims that stand in a file of their own, beside the model


@dataclasses.dataclass(frozen=True)
class Model:
    file: str
    process: str
    size: int | None = None  # the constant N; as in the file if absent

    def path(self, claim: str = "") -> pathlib.Path:
        return MODELS / f"{self.file}{'_safety' if claim in SAFETY else ''}.ssar"

    def run(self, bench: Bench, command: str, *flags: str, claim: str = "", threads: int = 1,
            repeats: int | None = None) -> Run:
        size = [] if self.size is None else ["--set", f"N={self.size}"]
        return bench.ssar(command, self.path(claim), *size, *flags, "--engine", "local", "--format", "json",
                          threads=threads, repeats=repeats)

    def lts(self, bench: Bench, threads: int = 1, repeats: int | None = None) -> Run:
        return self.run(bench, "lts", "--proc", self.process, threads=threads, repeats=repeats)

    def check(self, bench: Bench, claim: str, threads: int = 1) -> Run:
        return self.run(bench, "check", "--only", claim, "--direct", claim=claim, threads=threads)

    def count(self, bench: Bench, what: str) -> int:
        return int(self.lts(bench).json()[what])


SCHEDULER = Model("scheduler", "Ring", 16)
PHILOSOPHERS = Model("philosophers", "Table", 12)


def nanoseconds_per_transition(run: Run, transitions: int) -> float:
    return run.seconds * 1e9 / transitions


def show_search(bench: Bench, what: str, run: Run) -> float:
    """Prints a run of `lts`, and returns its nanoseconds per transition."""
    size = run.json()
    cost = nanoseconds_per_transition(run, size["transitions"])
    bench.show(what, run, f"{size['states']:,} states, {size['transitions']:,} transitions, {cost:.0f} ns each")
    return cost


def against_peers(bench: Bench, model: Model, peer_model: peers.PeerModel, states: int, safety: list[str],
                  formulas: list[str]) -> None:
    expect(model.count(bench, "states"), states, "states")
    spin = peers.spin_search(bench, peer_model, states)
    mcrl2 = peers.mcrl2_search(bench, peer_model)
    for name, peer in (("Spin", spin), ("mCRL2", mcrl2)):
        if peer:
            bench.show(name, peer)
        else:
            print(f"  {name} is not on the PATH")
    runs = [("lts", model.lts(bench), 8, 40), ("deadlock free", model.check(bench, "live"), 8, 40)]
    runs += [(f"safety formula {claim}", model.check(bench, claim), 10, 40) for claim in safety]
    runs += [(f"formula {claim}", model.check(bench, claim), 7, 150) for claim in formulas]
    for what, run, speedup, bytes_per_state in runs:
        bench.show(f"ssar, {what}", run)
        if spin:
            bench.ratio("times as fast as Spin's search", spin.seconds / run.seconds, at_least=speedup)
        if mcrl2:
            bench.ratio("times as fast as mCRL2's search", mcrl2.seconds / run.seconds)
        bench.ratio("bytes per state", run.peak_bytes / states, at_most=bytes_per_state)


@benchmark
def scheduler(bench: Bench) -> None:
    """Milner's scheduler with 16 cyclers, beside the peers."""
    against_peers(bench, SCHEDULER, peers.scheduler(16), 1_572_864, ["in_turn"], ["response", "fair"])


@benchmark
def philosophers(bench: Bench) -> None:
    """Twelve dining philosophers, beside the peers."""
    against_peers(bench, PHILOSOPHERS, peers.philosophers(12), 1_684_802, ["exclusive"], ["can_eat", "feeding"])


@benchmark
def threads(bench: Bench) -> None:
    """Two threads against one, on the search for a deadlock and on formulas."""
    for model, claims in ((SCHEDULER, ("live", "in_turn", "response")),
                          (PHILOSOPHERS, ("live", "exclusive", "can_eat"))):
        for claim in claims:
            command: list[Argument] = [bench.program, "check", model.path(claim), "--only", claim,
                                       "--set", f"N={model.size}", "--engine", "local", "--direct"]
            # In turns, so that a slow spell of the machine meets both.
            turns = [[run_once(*command, "--threads", count) for count in "12"] for _ in range(2 * bench.repeats)]
            one, two = (min((turn[at] for turn in turns), key=lambda run: run.seconds) for at in range(2))
            bench.show(f"{model.file}, {claim}, one thread", one)
            bench.show(f"{model.file}, {claim}, two threads", two)
            bench.ratio("times as fast as one", one.seconds / two.seconds, at_least=1.5)


def grow_scheduler(bench: Bench, size: int, at_most: float | None) -> None:
    run = dataclasses.replace(SCHEDULER, size=size).lts(bench, repeats=1)
    states = 3 * size * 2 ** (size - 1)
    expect(run.json()["states"], states, "states")
    base = show_search(bench, "N=16", SCHEDULER.lts(bench))
    bench.ratio("time per transition against N=16", show_search(bench, f"N={size}", run) / base, at_most=at_most)
    bench.ratio("bytes per state", run.peak_bytes / states, at_most=40)


@benchmark
def growth(bench: Bench) -> None:
    """The scheduler with 15 million states."""
    grow_scheduler(bench, 19, at_most=2)


@slow_benchmark
def largest(bench: Bench) -> None:
    """The scheduler with 138 million states, which needs about 4 GB."""
    grow_scheduler(bench, 22, at_most=None)


@benchmark
def kinds(bench: Bench) -> None:
    """Models that differ in kind from the scheduler."""
    base = show_search(bench, "scheduler", SCHEDULER.lts(bench))
    for what, file in (("states wider than 64 bits", "conveyor"), ("parallel below ; and recursion", "fork_join"),
                       ("multiway synchronisation", "barrier"), ("hiding", "pipeline"),
                       ("a choice among many partners", "market"),
                       ("a few large components with data", "accounts")):
        cost = show_search(bench, what, Model(file, "System").lts(bench))
        bench.ratio("time per transition against the scheduler", cost / base, at_most=3)


def compare_formula(bench: Bench, what: str, model: Model, claim: str, base_claim: str,
                    at_most: float | None = None) -> None:
    base = nanoseconds_per_transition(SCHEDULER.check(bench, base_claim), SCHEDULER.count(bench, "transitions"))
    run = model.check(bench, claim)
    cost = nanoseconds_per_transition(run, model.count(bench, "transitions"))
    bench.show(what, run, f"{model.count(bench, 'states'):,} states, {cost:.0f} ns per transition")
    bench.ratio(f"time per transition against the scheduler's {base_claim}", cost / base, at_most=at_most)


@benchmark
def formulas(bench: Bench) -> None:
    """Formulas that differ in kind from the scheduler's."""
    refined = Model("refined", "Detailed", 15)
    compare_formula(bench, "a refined formula, checked directly", refined, "response_refined", "response", at_most=3)
    compare_formula(bench, "alternation depth 4", Model("alternation", "Ring", 16), "depth4", "fair")


@benchmark
def chains(bench: Bench) -> None:
    """Long chains and cycles, on which plain fixed-point iteration is quadratic and would give ratios of 16."""
    for claim in ("ends", "returns", "recurs", "settles"):
        short, long = (Model("chains", "Chain", size).check(bench, claim) for size in (500, 1000))
        bench.show(f"{claim}, a million states", long)
        bench.ratio("time against a quarter of the states", long.seconds / short.seconds, at_most=8)


@benchmark
def start_up(bench: Bench) -> None:
    """All claims of a small file, from the start of the program to its end."""
    run = bench.ssar("check", MODELS / "scheduler.ssar", repeats=10)
    bench.ratio("milliseconds", run.seconds * 1000, at_most=50)
