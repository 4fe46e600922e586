"""Steps that replace a component: the cost is that of the abstract system and of one pair of components."""
from measure import MODELS, Bench, benchmark, expect

RELAY = MODELS / "relay.ssar"


@benchmark
def relay(bench: Bench) -> None:
    """Seven claims on ten links, each replaced by the alternating bit protocol: over 10^11 refined states."""
    run = bench.ssar("check", RELAY, "--set", "H=10", "--format", "json")
    expect(len(run.json()["checks"]), 7, "claims")
    bench.show("H=10", run)
    bench.ratio("seconds", run.seconds, at_most=5)


@benchmark
def many_links(bench: Bench) -> None:
    """`review` of a claim with a replacement for each link. The components are compared once."""
    small, large = (bench.ssar("review", RELAY, "--only", "live", "--set", f"H={links}") for links in (100, 1000))
    bench.show("H=100", small)
    bench.show("H=1,000", large)
    bench.ratio("H=1,000 against H=100", large.seconds / small.seconds, at_most=20)
