"""How soon the language server answers an edit."""
import statistics
import time

from lsp_client import Client
from measure import Bench, benchmark

PARTS = 100
EDITS = 21


def long_design(body: str) -> str:
    """Ten lines and two claims for each part. `body` is that of the last part's step."""
    def part(k: int) -> str:
        return f"""// Part {k}
proc Client{k}(i: 1..3) = ask{k}(i); work{k}(i); done{k}(i); Client{k}(i)
proc Server{k} = sum i in 1..3 .
  ask{k}(i); done{k}(i); Server{k}
proc System{k} = (||| i in 1..3 . Client{k}(i)) ||{{ask{k}, done{k}}} Server{k}
step Work{k} = [work{k}(i) ~> {body if k == PARTS else f"read{k}(i); write{k}(i)"} for i in 1..3]
formula Served{k} = forall i in 1..3 . [true* . ask{k}(i)]<true* . done{k}(i)>true
check live{k}: System{k} deadlock free refined by Work{k}
check served{k}: System{k} |= Served{k} refined by Work{k}

"""
    return "".join(part(k) for k in range(1, PARTS + 1))


@benchmark
def diagnostics(bench: Bench) -> None:
    """From an edit of a file of 1,000 lines and 200 claims to the diagnostic that it causes."""
    uri = (bench.scratch / "design.ssar").as_uri()
    client = Client(bench.program)
    client.request("initialize", {"capabilities": {}})
    client.open(uri, long_design("read(i)"))
    client.diagnostics(uri, 0)
    version = 0
    for what, body, expected in (("a syntax error", "read(i); ;", "did not expect"),
                                 ("an undeclared name", "Nobody", "not declared"),
                                 ("a side condition that breaks", f"read(i); done{PARTS}(i)", "is not met")):
        times = []
        for _ in range(EDITS):
            version += 1
            client.change(uri, version, long_design("read(i)"))
            client.diagnostics(uri, version)
            version += 1
            text = long_design(body)
            start = time.perf_counter()
            client.change(uri, version, text)
            client.diagnostics(uri, version, expected)
            times.append(1000 * (time.perf_counter() - start))
        bench.ratio(f"milliseconds for {what}, median", statistics.median(times), at_most=100)
    client.close()
