"""LTSmin's distributed search, where it is on the PATH. The workers are on this machine."""
import os
import shutil

from measure import MODELS, Bench, expect, run_once, slow_benchmark

WORKERS = (1, 2, 4)
# Open MPI is to use shared memory, and the loopback interface for the rest.
LOCAL_MPI = {"OMPI_MCA_btl": "self,vader", "OMPI_MCA_oob_tcp_if_include": "lo",
             "OMPI_MCA_rmaps_base_oversubscribe": "1"}


def has_ltsmin() -> bool:
    missing = [name for name in ("pins2lts-dist", "ltsmin-printtrace", "mpirun") if shutil.which(name) is None]
    if missing:
        print(f"  skipped: {', '.join(missing)} not on the PATH")
    os.environ.update(LOCAL_MPI)
    return not missing


@slow_benchmark
def scheduler(bench: Bench) -> None:
    """The scheduler with 16 cyclers on 1, 2 and 4 workers, and the memory for a state on the largest worker."""
    if not has_ltsmin():
        return
    states = {size: 3 * size * 2 ** (size - 1) for size in (14, 16)}
    for workers in WORKERS:
        peaks = {}
        for size in states:
            run = bench.ssar("check", MODELS / "scheduler.ssar", "--set", f"N={size}", "--only", "live", "--engine",
                             "ltsmin", "--workers", str(workers), "--format", "json", repeats=1)
            expect(run.json()["checks"][0]["states_explored"], states[size], "states")
            bench.show(f"N={size}, {workers} workers", run)
            peaks[size] = run.peak_bytes
        bench.ratio("bytes for a state", (peaks[16] - peaks[14]) * workers / (states[16] - states[14]))


@slow_benchmark
def agreement(bench: Bench) -> None:
    """Over 300 random claims against the plain semantics, on 1, 2 and 4 workers."""
    if not has_ltsmin():
        return
    for workers in WORKERS:
        run = run_once("env", f"SSAR_REAL_LTSMIN={workers}", bench.program.parent / "tests" / "pins_tests")
        bench.show(f"{workers} workers", run, next(line for line in run.output.splitlines() if "agreed" in line))
