"""What the search for an abstraction costs where there is none. `transactions.flat_server` has what it gains."""
import statistics

from measure import MODELS, Argument, Bench, benchmark, expect, run_once

TURNS = 21
CASES = [("alternation", 11, "depth4"), ("philosophers", 9, "feeding"), ("philosophers", 11, "feeding"),
         ("kanban", 3, "live"), ("kanban", 4, "can_ship"), ("kanban", 5, "live")]


@benchmark
def nothing_to_abstract(bench: Bench) -> None:
    """From just above the size at which the search starts, to 2.5 million states."""
    for name, size, claim in CASES:
        command: list[Argument] = ["check", MODELS / f"{name}.ssar", "--set", f"N={size}", "--only", claim]
        command += ["--engine", "local", "--format", "json", "--threads", "1"]
        # In turns, so that a slow spell of the machine meets both.
        turns = [(run_once(bench.program, *command), run_once(bench.program, *command, "--direct"))
                 for _ in range(TURNS)]
        searching, direct = turns[0]
        states = direct.json()["checks"][0]["states_explored"]
        expect(searching.json()["checks"][0]["states_explored"], states, "states")
        bench.show(f"{name}, N={size}, {claim}", searching, f"{states:,} states")
        bench.ratio("against --direct, median", statistics.median(one.seconds / other.seconds for one, other in turns),
                    at_most=1.05)
