"""CSP's operational semantics and models, slowly and obviously, and random processes to compare ssar with them.

A process is a tuple of its operator and its operands. Termination is Hoare's: ✓ is an event on which parallels
synchronise.
"""
import functools

EVENTS = ("a", "b", "c")
TAU, TICK = "τ", "✓"
STOP, SKIP, ENDED = ("STOP",), ("SKIP",), ("ended",)
COMPRESSIONS = ("normal", "sbisim", "wbisim", "diamond")
HEADER = f"channel {', '.join(EVENTS)}\ntransparent {', '.join(COMPRESSIONS)}\nexternal prioritise, chase\n"
FORMS = {
    "STOP": "STOP", "SKIP": "SKIP", "call": "{0}", "->": "{0} -> {1}", "|~|": "{0} |~| {1}", "[]": "{0} [] {1}",
    ";": "{0} ; {1}", "[>": "{0} [> {1}", "/\\": "{0} /\\ {1}", "[+": "{0} [+ {2} +] {1}", "/+": "{0} /+ {2} +\\ {1}",
    "|>": "{0} [| {2} |> {1}", "||": "{0} [| {2} |] {1}", "alphabets": "{0} [{2} || {3}] {1}",
    "link": "{0} [{2} <-> {3}] {1}", "\\": "{0} \\ {1}", "rename": "{0} [[{1} <- {2}, {3} <- {4}]]",
    "prioritise": "prioritise({0}, <{1}, {2}>)", "compress": "{1}({0})",
}


def text(part):
    if isinstance(part, frozenset):
        return "{" + ", ".join(sorted(part)) + "}"
    return part if isinstance(part, str) else "(" + FORMS[part[0]].format(*map(text, part[1:])) + ")"


def random_set(chance):
    return frozenset(event for event in EVENTS if chance.random() < 0.4)


def random_loop(chance, names):
    """The body of a recursion that has finitely many states."""
    def branch():
        return "->", chance.choice(EVENTS), chance.choice([("call", chance.choice(names))] * 4 + [STOP, SKIP])
    return chance.choice(["[]", "[]", "|~|", "[>"]), branch(), branch()


def random_process(chance, names, depth, may_compress=True):
    if depth == 0:
        return chance.choice([STOP, SKIP, ("->", chance.choice(EVENTS), SKIP)] + [("call", name) for name in names])
    operator = chance.choice([form for form in list(FORMS)[3:] if may_compress or form != "compress"])
    # A compression keeps what the three models see, and a priority sees more.
    one, other = (random_process(chance, names, chance.randrange(depth), may_compress and operator != "prioritise")
                  for _ in range(2))
    first, second = random_set(chance), random_set(chance)
    events = [chance.choice(EVENTS) for _ in range(4)]
    return operator, *{
        "->": (events[0], one), "\\": (one, first), "rename": (one, *events), "link": (one, other, *events[:2]),
        "alphabets": (one, other, first, second), "prioritise": (one, first, second - first),
        "compress": (one, chance.choice(COMPRESSIONS)),
        **dict.fromkeys(["[+", "/+", "|>", "||"], (one, other, first)),
    }.get(operator, (one, other))


class Semantics:
    def __init__(self, definitions):
        self.definitions = definitions
        self.moves = functools.cache(lambda process: frozenset(
            (event, ENDED if event == TICK else target) for event, target in self.derive(process)))

    def derive(self, process):
        operator, *parts = process
        if operator == "SKIP":
            yield TICK, ENDED
        elif operator in ("call", "compress"):
            yield from self.moves(self.definitions.get(parts[0], parts[0]))
        elif operator == "->":
            yield tuple(parts)
        elif operator == "|~|":
            yield from ((TAU, part) for part in parts)
        elif operator in ("[]", "[+", "/\\", "/+", "||", "alphabets", "link"):
            yield from self.derive_binary(operator, *parts)
        elif parts:
            if operator == "[>":
                yield TAU, parts[1]
            for event, target in self.moves(parts[0]):
                yield from self.derive_unary(process, event, target)

    def derive_unary(self, process, event, target):
        operator, operand, *rest = process
        stays = operator, target, *rest
        if operator == ";":
            yield (TAU, rest[0]) if event == TICK else (event, stays)
        elif operator == "[>":
            yield event, stays if event == TAU else target
        elif operator == "|>":
            yield event, rest[0] if event in rest[1] else stays
        elif operator == "\\":
            yield TAU if event in rest[0] else event, stays
        elif operator == "rename":
            images = [new for old, new in (rest[:2], rest[2:]) if old == event]
            yield from ((image, stays) for image in images or [event])
        elif event not in rest[1] or not any(high in rest[0] | {TAU, TICK} for high, _ in self.moves(operand)):
            yield event, stays

    def derive_binary(self, operator, left, right, *rest):
        is_parallel = operator in ("||", "alphabets", "link")
        if operator == "link":
            joint = {rest: TAU}
        else:
            joint = {(event, event): event for event in (rest[0] & rest[-1] if rest else ())}
        if is_parallel:
            joint[TICK, TICK] = TICK
        for one, new_left in self.moves(left):
            for other, new_right in self.moves(right):
                if (one, other) in joint:
                    yield joint[one, other], (operator, new_left, new_right, *rest)
        for side, operand in enumerate((left, right)):
            for event, target in self.moves(operand):
                if any(pair[side] == event for pair in joint):
                    continue
                if operator == "alphabets" and event != TAU and event not in rest[side]:
                    continue
                stays = is_parallel or event == TAU or (side == 0 and operator in ("/\\", "/+"))
                yield event, (operator, *((left, target) if side else (target, right)), *rest) if stays else target

    def close(self, states):
        closed, pending = set(states), list(states)
        while pending:
            new = {target for event, target in self.moves(pending.pop()) if event == TAU} - closed
            closed |= new
            pending += new
        return frozenset(closed)

    def after(self, states, wanted):
        return self.close({target for state in states for event, target in self.moves(state) if event == wanted})

    def initials(self, states):
        return {event for state in states for event, _ in self.moves(state)} - {TAU}

    def offers(self, states):
        return [self.initials([state]) for state in states if not self.after([state], TAU)]

    def diverges(self, states):
        return any(state in self.after([state], TAU) for state in states)

    def pairs(self, left, right, stops=lambda states: False):
        """For each trace of the right side, the states that it leads to on both sides."""
        seen, pending = set(), [(self.close([left]), self.close([right]))]
        while pending:
            one, other = pair = pending.pop()
            if pair not in seen and not stops(one):
                seen.add(pair)
                yield pair
                pending += [(self.after(one, event), self.after(other, event)) for event in self.initials(other)]

    def refines(self, left, model, right):
        for one, other in self.pairs(left, right, lambda states: model == "FD" and self.diverges(states)):
            if not one or (model == "FD" and self.diverges(other)):
                return False
            if model != "T" and not all(any(own <= offer for own in self.offers(one)) for offer in self.offers(other)):
                return False
        return True

    def has(self, process, quality, model):
        for states, _ in self.pairs(process, process):
            if model == "FD" and self.diverges(states):
                return False
            if quality == "deadlock free" and set() in self.offers(states - {ENDED}):
                return False
            if quality == "deterministic" and any(offer != self.initials(states) for offer in self.offers(states)):
                return False
        return True

    def spelt_out(self, process):
        """The definitions of a `let` with an equation for each state, and the name of the first. They use only
        prefixes, choices and timeouts."""
        states, lines = [process], []
        for state in states:
            visible, silent = ["STOP"], []
            for event, target in sorted(self.moves(state), key=repr):
                if target not in states:
                    states.append(target)
                name = f"S{states.index(target)}"
                if event == TAU:
                    silent.append(name)
                else:
                    visible.append("SKIP" if event == TICK else f"{event} -> {name}")
            lines.append(f"S{len(lines)} = ({' [] '.join(visible)})" + (f" [> ({' |~| '.join(silent)})" * bool(silent)))
        return "\n".join(lines), "S0"
