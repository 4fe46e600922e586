"""Models in CSPM, against the same models in the .ssar language."""
from measure import MODELS, Bench, benchmark, expect


def compare(bench: Bench, model: str, size: int) -> None:
    options = ["--set", f"N={size}", "--engine", "local", "--direct", "--format", "json"]
    own = bench.ssar("check", MODELS / f"{model}.ssar", "--only", "live", *options)
    script = bench.ssar("check", MODELS / f"{model}.csp", *options)
    states = own.json()["checks"][0]["states_explored"]
    expect([script.json()["checks"][0][key] for key in ("verdict", "states_explored")], ["holds", states], model)
    bench.show(f"{model}.ssar, N={size}", own, f"{states:,} states")
    bench.show(f"{model}.csp, N={size}", script)
    bench.ratio("time in CSPM against .ssar", script.seconds / own.seconds, at_most=1.5)


@benchmark
def philosophers(bench: Bench) -> None:
    """Deadlock freedom of the dining philosophers."""
    compare(bench, "philosophers", 10)


@benchmark
def scheduler(bench: Bench) -> None:
    """Deadlock freedom of Milner's scheduler."""
    compare(bench, "scheduler", 18)
