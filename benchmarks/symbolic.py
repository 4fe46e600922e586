"""The symbolic engine beside LTSmin and mCRL2, and the choice of engine."""
import math
import pathlib
import re
import shutil
import subprocess

import petri_nets
from measure import MODELS, Argument, Bench, Run, benchmark, expect, run_once, slow_benchmark

KANBAN_STATES = {20: 805_422_366_595, 50: 10_425_941_194_901_336}  # as published for Ciardo and Tilgner's model
PATIENCE = 30  # seconds, for an engine that may have no chance


def model(name: str, size: int | None = None) -> list[Argument]:
    return [MODELS / f"{name}.ssar", *([] if size is None else ["--set", f"N={size}"])]


def exported(bench: Bench, tool: str, *arguments: Argument) -> pathlib.Path:
    folder = bench.scratch / f"{tool}-{len(list(bench.scratch.iterdir()))}"
    folder.mkdir()
    run_once(bench.program, "export", *arguments, "--to", tool, "--output", folder)
    return folder


def ltsmin_count(bench: Bench, arguments: list[Argument], net: petri_nets.Net, states: int) -> Run | None:
    """The faster of ssar's plug-in and a Petri net. Of LTSmin's diagrams and strategies, saturation on Sylvan's lists
    did best on these. Its default tables take seconds to set up. A run that is stopped gives a lower bound."""
    if not shutil.which("pins2lts-sym") or not shutil.which("pnml2lts-sym"):
        return None
    folder = exported(bench, "ltsmin", *arguments)
    (folder / "model.pnml").write_text(petri_nets.pnml(net), encoding="utf-8")
    best = Run(PATIENCE, PATIENCE, 0, "")
    for command in ("pnml2lts-sym model.pnml", 'pins2lts-sym --loader="$0" model.ssarnet'):
        run = run_once("sh", "-c", f"timeout {best.seconds} {command} --saturation=sat --vset=lddmc --lace-workers=1 "
                       "--sylvan-sizes=20,26,20,26 2>&1 || [ $? = 124 ]", bench.program.parent / "ssar-pins.so",
                       folder=folder)
        if counted := re.search(r"state space has (\S+) states", run.output):
            expect(math.isclose(float(counted[1]), states, rel_tol=1e-9), True, "LTSmin's count is ssar's")
            best = run
    return best


def mcrl2_solve(bench: Bench, arguments: list[Argument]) -> Run | None:
    """Without the time to export, to linearise and to make the equations."""
    if not all(map(shutil.which, ("mcrl22lps", "lps2pbes", "pbessolvesymbolic"))):
        return None
    folder = exported(bench, "mcrl2", *arguments)
    run_once("mcrl22lps", "model.mcrl2", "model.lps", folder=folder)
    run_once("lps2pbes", "--formula=property.mcf", "model.lps", "claim.pbes", folder=folder)
    run = bench.time("pbessolvesymbolic", "--cached", "--chaining", "--saturation", "claim.pbes", folder=folder)
    expect(run.output.split()[-1], "true", "mCRL2's verdict")
    return run


def compare(bench: Bench, run: Run, name: str, peer: Run | None, at_least: float | None) -> None:
    if not peer:
        print(f"    {name} is not on the PATH, so the ratio is not measured")
        return
    bench.show(name, peer, "" if peer.output else "stopped; the ratio is a lower bound")
    bench.ratio(f"times as fast as {name}", peer.seconds / run.seconds, at_least=at_least)


@benchmark
def counts(bench: Bench) -> None:
    """Exact counts of states, beside LTSmin."""
    cases = [("scheduler", "Ring", 1000, 3 * 1000 * 2 ** 999, petri_nets.scheduler(1000))]
    cases += [("kanban", "Line", size, states, petri_nets.kanban(size)) for size, states in KANBAN_STATES.items()]
    for name, process, size, states, net in cases:
        run = bench.ssar("lts", *model(name, size), "--proc", process, "--engine", "symbolic", "--format", "json")
        expect(run.json()["states"], states, "states")
        bench.show(f"{name}, N={size}", run)
        compare(bench, run, "LTSmin", ltsmin_count(bench, [*model(name, size), "--only", "live"], net, states), 2)


@benchmark
def formulas(bench: Bench) -> None:
    """Liveness, beside mCRL2."""
    for name, size, claim in (("scheduler", 50, "response"), ("kanban", 10, "can_ship")):
        arguments = [*model(name, size), "--only", claim]
        run = bench.ssar("check", *arguments, "--engine", "symbolic", "--direct")
        bench.show(f"{name}, N={size}, {claim}", run)
        compare(bench, run, "pbessolvesymbolic", mcrl2_solve(bench, arguments), 10)


@benchmark
def no_option(bench: Bench) -> None:
    """All claims of three files, with the engine left to ssar."""
    for name, size in (("kanban", 20), ("scheduler", 200), ("philosophers", 200)):
        run = bench.ssar("check", *model(name, size))
        bench.show(f"{name}, N={size}", run)
        bench.ratio("seconds", run.seconds, at_most=20)


@benchmark
def certificates(bench: Bench) -> None:
    """Writing and verifying inductive invariants."""
    for name, size, claim in (("kanban", 20, "live"), ("scheduler", 200, "live"),
                              ("philosophers_safety", 200, "exclusive")):
        path = bench.scratch / f"{name}.json"
        arguments = [*model(name, size), "--only", claim]
        checked = bench.ssar("check", *arguments, "--direct", "--certificate", path)
        bench.show(f"{name}, N={size}, check", checked)
        verified = bench.ssar("verify", *arguments, path)
        bench.show(f"{name}, N={size}, verify", verified, f"{path.stat().st_size:,} bytes")


CHOICES = [("scheduler", 16, "live response fair"), ("scheduler", 200, "live response fair"),
           ("philosophers", 12, "live can_eat feeding"), ("philosophers", 200, "live can_eat feeding"),
           ("kanban", 20, "live can_ship goes_on must_ship"), ("alternation", 16, "depth4"),
           ("refined", 15, "response_refined"), ("chains", 500, "ends returns recurs settles"),
           ("interleavings", None, "live delivers overtaking can_bend"), ("factory", 10, "live delivers")]
COUNTED = ("accounts", "barrier", "conveyor", "fork_join", "market", "pipeline")


def compare_with_best(bench: Bench, what: str, arguments: list[Argument], engines: tuple[str, ...]) -> None:
    """An engine that takes longer than `auto` cannot make it miss the target, so it is stopped there."""
    auto = bench.ssar(*arguments, "--timeout", str(PATIENCE))
    best = auto.seconds
    for engine in engines:
        command = [*arguments, "--engine", engine, "--timeout", f"{auto.seconds + 0.1:.2f}"]
        if subprocess.run([bench.program, *command], capture_output=True, check=False).returncode == 0:
            best = min(best, bench.ssar(*arguments, "--engine", engine).seconds)
    bench.show(what, auto, f"the best engine takes {best:.3f} s" if best < auto.seconds else "no engine is faster")
    bench.ratio("time less 50 ms, against the best engine", max(auto.seconds - 0.05, 0) / best, at_most=3)


@slow_benchmark
def choice(bench: Bench) -> None:
    """The default against the best single engine, claim by claim."""
    for name, size, claims in CHOICES:
        for claim in claims.split():
            compare_with_best(bench, f"{name}, N={size or 'as written'}, {claim}",
                              ["check", *model(name, size), "--only", claim], ("local", "symbolic", "compositional"))
    for name in COUNTED:
        compare_with_best(bench, f"{name}, count", ["lts", *model(name), "--proc", "System"], ("local", "symbolic"))
