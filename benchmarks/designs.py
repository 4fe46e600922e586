"""Refined designs, beside mCRL2 on the refined system: what the carry rules save."""
import shutil

import symbolic
from measure import MODELS, Argument, Bench, Run, benchmark, expect, run_once
from transactions import SPECS

PATIENCE = 20  # seconds
DESIGNS = [(MODELS / "factory.ssar", ["N=10", "DEPTH=49"]), (SPECS / "bank.ssar", ["N=12", "M=6"]),
           (SPECS / "services.ssar", ["N=50", "P=4"]), (MODELS / "relay.ssar", ["H=10"]),
           (SPECS / "server.ssar", ["N=12"])]
TOOLS = ("mcrl22lps model.mcrl2 model.lps && lps2pbes --formula=property.mcf model.lps claim.pbes && "
         "pbessolvesymbolic --cached --chaining --saturation claim.pbes")


def mcrl2_decide(bench: Bench, arguments: list[Argument]) -> Run | None:
    """From the text to the verdict. A run that is stopped has no output."""
    if not shutil.which("pbessolvesymbolic"):
        return None
    run = run_once("sh", "-c", f'timeout {PATIENCE} sh -c "$0" || [ $? = 124 ]', TOOLS,
                   folder=symbolic.exported(bench, "mcrl2", *arguments))
    expect(run.output.split()[-1:] in ([], ["true"]), True, "mCRL2's verdict is ssar's")
    return run


@benchmark
def deadlock_freedom(bench: Bench) -> None:
    """One claim on each of five designs."""
    for path, constants in DESIGNS:
        arguments: list[Argument] = [path, "--only", "live", *(word for one in constants for word in ("--set", one))]
        run = bench.ssar("check", *arguments)
        bench.show(f"{path.stem}, {', '.join(constants)}", run)
        symbolic.compare(bench, run, "mCRL2", mcrl2_decide(bench, arguments), None)
