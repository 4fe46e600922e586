"""Generated input: at ten times the size, time and memory should grow about tenfold."""
import pathlib
from collections.abc import Callable

from measure import Bench, benchmark, expect

# Caches and n log n make a little more of tenfold; a quadratic pass makes a hundredfold.
MOST_GROWTH = 20
COMMANDS = {"check": ["check"], "check as JSON": ["check", "--format", "json"], "review": ["review"],
            "reduce": ["reduce", "--only", "c"]}


def actions(size: int, sign: str) -> str:
    return sign.join(f"a{at}" for at in range(size))


def row(size: int) -> str:
    return f"check c: {actions(size, '; ')} |= <true* . a{size - 1}>terminated refined by [a0 ~> u; v]\n"


def bracketed_row(size: int) -> str:
    return f"check c: {'(' * (size - 1)}a0; {'); '.join(f'a{at}' for at in range(1, size))}) deadlock free\n"


def choice(size: int) -> str:
    return f"check c: {actions(size, ' + ')} |= [true]terminated && <a0>true refined by [a0 ~> u; v]\n"


def body(size: int) -> str:
    return f"check c: job; end |= <job><end>true refined by [job ~> {actions(size, '; ')}]\n"


def branching_body(size: int) -> str:
    return f"check c: job; end |= <job><end>true refined by [job ~> {actions(size, ' + ')}]\n"


def modalities(size: int) -> str:
    return f"check c: fix(x = a; x) |= {'<a>[a]' * (size // 2)}true refined by [a ~> u; v]\n"


def components(size: int) -> str:
    parts = "".join(f"proc C{at} = t{at}; t{at + 1}\n" for at in range(size))
    return (f"{parts}check c: {' ||* '.join(f'C{at}' for at in range(size))} |= <t0><t1><t2>true "
            "refined by [t0 ~> u; v]\n")


def claims(size: int) -> str:
    return "".join(f"check c{at or ''}: a; b{at} |= <a><b{at}>true refined by [a ~> u; v]\n" for at in range(size))


def compare(bench: Bench, generate: Callable[[int], str], size: int) -> None:
    paths = [bench.scratch / f"{generate.__name__}_{count}.ssar" for count in (size // 10, size)]
    for path, count in zip(paths, (size // 10, size)):
        path.write_text(generate(count))
    for name, words in COMMANDS.items():
        small, large = (bench.ssar(*words, path) for path in paths)
        bench.show(f"{generate.__name__.replace('_', ' ')}, {size:,}: {name}", large)
        bench.ratio("time against a tenth of the size", large.cpu_seconds / small.cpu_seconds, at_most=MOST_GROWTH)
        bench.ratio("memory against a tenth of the size", large.peak_bytes / small.peak_bytes, at_most=MOST_GROWTH)


@benchmark
def long_terms(bench: Bench) -> None:
    """100,000 actions in a row, in a choice and in a refinement body."""
    for generate in (row, bracketed_row, choice, body, branching_body):
        compare(bench, generate, 100_000)


@benchmark
def deep_formulas(bench: Bench) -> None:
    """5,000 and 50,000 nested modalities."""
    for size in (5_000, 50_000):
        compare(bench, modalities, size)


@benchmark
def many_parts(bench: Bench) -> None:
    """10,000 components, and 10,000 claims."""
    for generate in (components, claims):
        compare(bench, generate, 10_000)


@benchmark
def wide_parts(bench: Bench) -> None:
    """A wide choice against a wide formula and against itself, a long line of warnings, and exporting many parts."""
    choice_of = "proc P = sum i in 1..N . "
    export = ["export", "--only", "c", "--to", "mcrl2", "--output", str(bench.scratch / "export")]
    shapes: list[tuple[str, int, list[str], Callable[[int], str]]] = [
        ("a diamond for each branch", 100_000, ["check"],
         lambda _: choice_of + "a(i) check c: P |= forall i in 1..N . <a(i)>true"),
        ("[F= on a visible choice", 100_000, ["check"], lambda _: choice_of + "a; b(i) check c: P [F= P"),
        ("[F= on a silent choice", 100_000, ["check"], lambda _: choice_of + "tau; b(i); P check c: P [F= P"),
        ("warnings on one line", 20_000, ["check"],
         lambda size: "check c: b(0) |= " + " && ".join(f"[b({at + 1})]false" for at in range(size))),
        ("export of components", 10_000, export, lambda _: "check c: (||| i in 1..N . a(i)) |= <a(1)>true")]
    for number, (name, size, words, generate) in enumerate(shapes):
        runs = []
        for count in (size // 10, size):
            path = bench.scratch / f"wide_{number}_{count}.ssar"
            path.write_text(f"const N = {count}\n{generate(count)}\n")
            runs.append(bench.ssar(*words, path))
        bench.show(f"{name}, {size:,}", runs[1])
        bench.ratio("time against a tenth of the size", runs[1].cpu_seconds / runs[0].cpu_seconds, at_most=MOST_GROWTH)


def write_ring(path: pathlib.Path, states: int, degree: int) -> None:
    with path.open("w") as file:
        file.write(f"des (0, {states * degree}, {states})\n")
        file.writelines(f'({state}, "move({(state + turn) % 50})", {(state * (6 * turn + 1) + 1) % states})\n'
                        for state in range(states) for turn in range(degree))


@benchmark
def transition_systems(bench: Bench) -> None:
    """Reading a million transitions of an .aut file, and then exploring them."""
    path = bench.scratch / "million.aut"
    write_ring(path, 250_000, 4)
    read, explored = bench.ssar("lts", path, "--proc", "0"), bench.ssar("lts", path, "--format", "json")
    expect(explored.json()["transitions"], 1_000_000, "transitions")
    bench.show("read", read)
    bench.ratio("seconds", read.seconds, at_most=1)
    bench.show("read and explored", explored)


@benchmark
def refusals(bench: Bench) -> None:
    """Input past the limits of docs/language.md."""
    for name, text in {
        "nested brackets": "check c: " + "(" * 100_001 + "a" + ")" * 100_001 + " deadlock free",
        "values of one binder": "check c: sum i in 1..1000000000000 . a(i) deadlock free",
        "values of all binders": "check c: sum i in 1..2000000, j in 1..2000000 where false . a deadlock free",
        "instances": "proc C(i: 0..1000000000000) = up; C(i + 1)\ncheck c: C(0) deadlock free",
        "substitutions": "check c: a deadlock free refined by [a ~> a for i in 1..2000, j in 1..2000]",
        "states of a body": "check c: a deadlock free refined by [a ~> ||| i in 1..40 . u(i)]",
    }.items():
        path = bench.scratch / f"{name}.ssar"
        path.write_text(text)
        run = bench.ssar("check", path, "--instances", "listed", exit_code=2)
        bench.show(name, run)
        bench.ratio("seconds", run.seconds, at_most=5)
