"""Bodies that share locks, variables and pools: the cost should follow the threads, and not their interleavings."""
from measure import MODELS, Argument, Bench, Run, benchmark, expect

SPECS = MODELS.parent.parent / "specs"


def check(bench: Bench, name: str, claims: int, *options: Argument, **constants: int) -> Run:
    settings = [word for constant, value in constants.items() for word in ("--set", f"{constant}={value}")]
    run = bench.ssar("check", SPECS / f"{name}.ssar", *settings, *options, "--format", "json")
    expect(len(run.json()["checks"]), claims, "claims")
    bench.show(", ".join(settings[1::2]), run)
    return run


def double(bench: Bench, name: str, claims: int, seconds: float, threads: int, **constants: int) -> None:
    small, large = (check(bench, name, claims, N=count, **constants) for count in (threads, 2 * threads))
    bench.ratio(f"seconds at N={threads}", small.seconds, at_most=seconds)
    bench.ratio(f"N={2 * threads} against N={threads}", large.seconds / small.seconds, at_most=5)


@benchmark
def bank(bench: Bench) -> None:
    """Six claims on tellers that move money between eight accounts under two-phase locking."""
    double(bench, "bank", 6, seconds=10, threads=20, M=8)


@benchmark
def services(bench: Bench) -> None:
    """Four claims on two services that share a routine and a pool of four connections."""
    double(bench, "services", 4, seconds=5, threads=50, P=4)


@benchmark
def catalogue(bench: Bench) -> None:
    """Five claims on a readers-writer lock and a counting semaphore that do not know their holders."""
    double(bench, "catalogue", 5, seconds=5, threads=50, E=10, P=4)


@benchmark
def flat_server(bench: Bench) -> None:
    """Four claims on a model without steps, whose transactions ssar has to find."""
    bench.ratio("seconds", check(bench, "server", 4, "--engine", "local", N=12).seconds, at_most=5)
