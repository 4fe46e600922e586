"""The scheduler and the Kanban line as Petri nets, which LTSmin reads itself, with the states of models/."""
import dataclasses

import peers


@dataclasses.dataclass(frozen=True)
class Net:
    marking: dict[str, int]  # of every place, in the order of the state vector
    transitions: list[tuple[list[str], list[str]]]  # the places that each takes from, and gives to


def scheduler(size: int) -> Net:
    """A place for each state of each cycler."""
    marking: dict[str, int] = {}
    ways: dict[str, list[tuple[list[str], list[str]]]] = {}
    for at, automaton in enumerate(peers.scheduler(size).automata):
        marking |= {f"p{at}_{state}": int(state == automaton[0][0]) for state in sorted({one[0] for one in automaton})}
        for action in dict.fromkeys(move[1] for move in automaton):
            ways[action] = [([*takes, f"p{at}_{source}"], [*gives, f"p{at}_{target}"])
                            for takes, gives in ways.get(action, [([], [])])
                            for source, own, target in automaton if own == action]
    return Net(marking, [way for some in ways.values() for way in some])


def kanban(cards: int) -> Net:
    cells = range(1, 5)
    marking = {f"{part}{cell}": cards * (part == "cards") for cell in cells
               for part in ("cards", "machine", "rework", "done")}
    transitions = [([f"{source}{cell}"], [f"{target}{cell}"]) for cell in cells
                   for source, target in (("machine", "rework"), ("rework", "machine"), ("machine", "done"))]
    for gate in range(4):
        entering, leaving = ([cell for cell in cells if cell // 2 + offset == gate] for offset in (0, 1))
        transitions.append(([f"cards{cell}" for cell in entering] + [f"done{cell}" for cell in leaving],
                            [f"machine{cell}" for cell in entering] + [f"cards{cell}" for cell in leaving]))
    return Net(marking, transitions)


def pnml(net: Net) -> str:
    lines = [f'<place id="{place}"><initialMarking><text>{tokens}</text></initialMarking></place>'
             for place, tokens in net.marking.items()]
    lines += [f'<transition id="t{at}"/>' for at in range(len(net.transitions))]
    for at, (takes, gives) in enumerate(net.transitions):
        lines += [f'<arc id="{place}-t{at}" source="{place}" target="t{at}"/>' for place in takes]
        lines += [f'<arc id="t{at}-{place}" source="t{at}" target="{place}"/>' for place in gives]
    return "\n".join(['<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">',
                      '<net id="net" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="page">',
                      *lines, "</page></net></pnml>", ""])
