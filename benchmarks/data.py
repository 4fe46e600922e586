"""Structured data: two-phase commit as one process with the whole state, beside mCRL2 where it is on the PATH."""
import re
import shutil

from measure import MODELS, Bench, Run, benchmark, expect, run_once

SIZE = 8
STATES = 1_745_408


def mcrl2_two_phase(size: int) -> str:
    """The same states and moves. Each manager has parameters of its own, which mCRL2 explores faster than sets."""
    managers = range(1, size + 1)
    parameters = [f"rm{i}: Phase, heard{i}, ready{i}: Bool" for i in managers]
    all_heard = " && ".join(f"heard{i}" for i in managers)
    summands = [f"(tm == open && {all_heard}) -> decide(yes) . Tpc(tm = yes)",
                "(tm == open) -> decide(no) . Tpc(tm = no)"]
    for i in managers:
        summands += [f"(tm == open && ready{i}) -> hear({i}) . Tpc(heard{i} = true)",
                     f"(rm{i} == working) -> prepare({i}) . Tpc(rm{i} = prepared, ready{i} = true)",
                     f"(rm{i} == working) -> give_up({i}) . Tpc(rm{i} = aborted)",
                     f"(tm == yes) -> do_commit({i}) . Tpc(rm{i} = committed)",
                     f"(tm == no) -> do_abort({i}) . Tpc(rm{i} = aborted)"]
    return "\n".join(["sort Phase = struct working | prepared | committed | aborted;",
                      "     Decision = struct open | yes | no;",
                      "act decide: Decision;",
                      "    hear, prepare, give_up, do_commit, do_abort: Pos;",
                      f"proc Tpc(tm: Decision, {', '.join(parameters)}) =",
                      "    " + "\n  + ".join(summands) + ";",
                      f"init Tpc(open{', working, false, false' * size});", ""])


def explore_with_mcrl2(bench: Bench) -> Run | None:
    if not all(shutil.which(tool) for tool in ("mcrl22lps", "lps2lts")):
        return None
    model, linear = bench.scratch / "two_phase.mcrl2", bench.scratch / "two_phase.lps"
    model.write_text(mcrl2_two_phase(SIZE), encoding="utf-8")
    run_once("mcrl22lps", model, linear)
    run = bench.time("sh", "-c", 'lps2lts --verbose --rewriter=jittyc --cached "$0" 2>&1', linear, folder=bench.scratch)
    counts = re.findall(r"(\d+) states", run.output)
    expect(int(counts[-1]) if counts else None, STATES, "states that lps2lts found")
    return run


@benchmark
def two_phase(bench: Bench) -> None:
    "Two-phase commit with 8 managers: a map and two sets in each of 1,745,408 states, and an invariant."
    run = bench.ssar("check", MODELS / "two_phase.ssar", "--set", f"N={SIZE}", "--only", "consistent",
                     "--format", "json")
    expect(run.json()["checks"][0]["states_explored"], STATES, "states")
    bench.show("ssar check", run, f"{STATES / run.seconds:,.0f} states a second")
    bench.ratio("bytes a state", run.peak_bytes / STATES, at_most=150)
    peer = explore_with_mcrl2(bench)
    if peer is None:
        print("  mCRL2 is not on the PATH, so the comparison with it is not measured")
        return
    bench.show("lps2lts with its compiling rewriter, without the invariant", peer)
    bench.ratio("times as fast as mCRL2", peer.seconds / run.seconds, at_least=5)
