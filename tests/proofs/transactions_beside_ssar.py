"""Gives the evidence of the transaction rule, as ssar writes it and with one fault put in, to ssar's checker and to the
functions of Evidence.v. They must take and refuse the same. See scripts/prove."""
import copy
import json
import os
import random
import subprocess
import unittest

from coq import evaluated, from_coq

SEEDS = 500 * int(os.environ.get("SSAR_SEED_FACTOR", "1"))
MOST_CHANGES = 300  # of a network: Coq counts in unary
PHASES = {"r": "Rest", "e": "Early", "l": "Late"}
CONDITIONS = ["pairs", "counts", "marks stay", "two_phase", "breaches commit", "finishes", "ordered", "never_waits",
              "safe", "deadlock free", "targets"]
PREAMBLE = """From Ssar Require Import Evidence.
Definition fuel := 100 * 1000.
Definition question net c ev :=
  match serial_states fuel net ev with Some all => (conditions fuel net c ev all, listed net ev all)
  | None => ([], []) end."""


def ask_ssar(questions):
    done = subprocess.run([os.environ["TRANSACTION_CASES"]], input="".join(json.dumps(one) + "\n" for one in questions),
                          stdout=subprocess.PIPE, text=True, check=True)
    return list(map(json.loads, done.stdout.splitlines()))


def where(flags):
    return [at for at, flag in enumerate(flags) if flag]


def pair(first, second):
    return ("pair", first, second)


def monitor(watcher):
    return ("Build_monitor", watcher["component"], where(watcher["marked"]))


def edges(case, threads):
    for joint in case["joints"]:
        (own, moves), = (share for share in joint["shares"] if share[0] in threads)
        shares = [pair(component, [pair(*change) for change in changes])
                  for component, changes in joint["shares"] if component != own]
        for before, after in moves:
            yield ("Build_edge", joint["shows"], threads.index(own), before, after, shares)


def question(case, evidence):
    """A resource has the number of its component. The numbers of the threads are resources that nobody uses."""
    threads = [thread["component"] for thread in evidence["threads"]]
    ends = list(map(where, case["terminated"]))
    network = ("Build_network", list(edges(case, threads)), [ends[component] for component in threads],
               [[0] if component in threads else values for component, values in enumerate(ends)])
    aims = [("Build_aim", aim["labels"], ("Some", monitor(aim["owing"])) if aim["owing"] else "None")
            for aim in case["aims"]]
    claim = ("Build_claim", list(map(monitor, case["monitors"])), json.dumps(case["forbids_deadlock"]), aims)
    pairs = [[pair(resource, [evidence["sets"][resource][at] for at in sets]) for resource, sets in thread["pairs"]]
             for thread in evidence["threads"]]
    counts = [("Build_count", count["resource"], [f"({amount})%Z" for amount in count["lent"]], count["held"])
              for count in evidence["counts"]]
    phases = [[PHASES[letter] for letter in thread["phases"]] for thread in evidence["threads"]]
    return ("question", network, claim, ("Build_evidence", phases, pairs, counts, evidence.get("ranks", [])))


def with_a_fault(evidence, chance):
    """Which may be harmless."""
    evidence = copy.deepcopy(evidence)
    thread = chance.choice(evidence["threads"][:-1] or evidence["threads"])
    kind = chance.choice(["phase", "phase", "phases", "phases", "set", "pair", "held", "count", "ranks"])
    sets = [values for of_resource in evidence["sets"] for values in of_resource if values]
    held = [amounts for count in evidence["counts"] for amounts in count["held"] if amounts]
    if kind == "set" and sets:
        values = chance.choice(sets)
        values.remove(chance.choice(values))
    elif kind == "pair" and thread["pairs"]:
        thread["pairs"].remove(chance.choice(thread["pairs"]))
    elif kind == "held" and held:
        amounts = chance.choice(held)
        amounts[chance.randrange(len(amounts))] += 1
    elif kind == "count" and evidence["counts"]:
        evidence["counts"].remove(chance.choice(evidence["counts"]))
    elif kind == "ranks" and "ranks" in evidence:
        evidence["ranks"] = [[chance.randrange(3) for _ in ranks] for ranks in evidence["ranks"]]
    elif kind == "phases":
        phase = chance.choice("el")
        thread["phases"] = thread["phases"][0] + thread["phases"][1:].replace("r", phase)
    else:
        at = chance.randrange(len(thread["phases"]))
        thread["phases"] = thread["phases"][:at] + chance.choice("rel") + thread["phases"][at + 1:]
    return evidence


def with_states(evidence, listed):
    """Coq finds the serial states itself, where ssar's checker is given them."""
    states = set()
    for places, values in listed:
        for thread, place in zip(evidence["threads"], places, strict=True):
            values[thread["component"]] = place
        states.add(tuple(values))
    return {**evidence, "states": sorted(states)}


class TransactionsBesideSsar(unittest.TestCase):
    def test_both_take_and_refuse_the_same_evidence(self):
        chance = random.Random(0)
        trials = []
        for seed, case in enumerate(ask_ssar([seed] for seed in range(SEEDS))):
            if case and sum(len(pairs) for joint in case["joints"] for _, pairs in joint["shares"]) <= MOST_CHANGES:
                trials += [(seed, case, with_a_fault(case["evidence"], chance) if faults else case["evidence"])
                           for faults in (0, 1, 1, 1)]
        answers = list(map(from_coq, evaluated(PREAMBLE, [question(case, evidence) for _, case, evidence in trials])))
        objections = ask_ssar([seed, with_states(evidence, listed)]
                              for (seed, _, evidence), (_, listed) in zip(trials, answers, strict=True))
        sole_causes = set()
        for (seed, case, evidence), (met, _), objection in zip(trials, answers, objections, strict=True):
            unmet = [name for name, is_met in zip(CONDITIONS, met, strict=True) if not is_met]
            self.assertEqual(bool(unmet), bool(objection), f"seed {seed}: {unmet} against `{objection}`\n{evidence}")
            self.assertFalse(unmet and evidence is case["evidence"], f"seed {seed}: {unmet}")
            sole_causes.update(unmet if len(unmet) == 1 else [])
        print(f"{len(trials)} pieces of evidence, of which both take {objections.count('')}")
        self.assertLessEqual({"pairs", "counts", "two_phase", "finishes", "ordered", "never_waits"}, sole_causes)


if __name__ == "__main__":
    unittest.main()
