"""The funnel as a state machine, which shares no code with the real one.

`step(number, read, write)` makes one read and returns the next number. It unpacks all that it knows
from `number`, so nothing else is kept from one read to the next. A state says which read comes
next. Methods called `at_...` make that read, and the others go on as far as the one after it.
"""

from tests.classical.baselines.numbering import Among, Each, Either, Sets

UNKNOWN = 2


def pairs(labels):
    return tuple(sorted(labels.items()))


def plain(things):
    return pairs(dict.fromkeys(things, 0))


class Machine:
    def __init__(self, first_window, blocks):
        self.phases = {"first_window": first_window, "blocks": blocks}
        self.states = Either({name: phase.states for name, phase in self.phases.items()})

    def begin(self):
        return self.states.pack(("first_window", self.phases["first_window"].begin(0, None)))

    def step(self, number, read, write):
        """Return the number after one more read, or None at the end."""
        name, state = self.states.unpack(number)
        state = self.phases[name].step(state, read, write)
        if isinstance(state, int):  # the phase is over, with this total
            if name == "blocks":
                return None
            write(state)
            name, state = "blocks", self.phases["blocks"].begin(state, write)
        return self.states.pack((name, state))


class Passes:
    """This phase counts the first window with a bitmap for each range of `width` values."""

    def __init__(self, window, alphabet, width):
        self.window, self.alphabet, self.width = window, alphabet, width
        self.states = Either(
            {
                low: Each(Among(min(low, window) + 1), Among(window), Among(1 << width))
                for low in range(0, alphabet, width)
            }
        )

    def begin(self, total, write):
        return 0, (total, 0, 0)

    def step(self, state, read, write):
        low, (total, cursor, bitmap) = state
        value, high = read(cursor), min(low + self.width, self.alphabet)
        bitmap |= 1 << value - low if low <= value < high else 0
        if cursor + 1 < self.window and bitmap.bit_count() < high - low:
            return low, (total, cursor + 1, bitmap)
        total += bitmap.bit_count()
        return total if high == self.alphabet else (high, (total, 0, 0))


class Funnel:
    """This phase answers `questions`, each a step and whether its value leaves, block by block."""

    def __init__(self, window, alphabet, questions, totals, capacity, order, layout):
        self.window, self.alphabet, self.capacity, self.order = window, alphabet, capacity, order
        self.limits, self.moduli, (self.flagged, self.tallied, _), _ = layout
        asked = self.limits[0]
        self.blocks = [questions[at : at + asked] for at in range(0, len(questions), asked)]
        self.writes = any(leaves for _, leaves in questions)
        leavers, cursor, slot = (asked + 1) // 2 * self.writes, Among(window), Among(asked)
        kinds = {}
        for stage, modulus in enumerate(self.moduli):
            prints = Sets(asked, self.limits[stage], modulus)
            others = Sets(asked - 1, self.limits[stage] - 1, modulus)
            kinds["load", stage] = kinds["scan", stage] = Each(cursor, prints)
            kinds["confirm", stage] = Each(cursor, slot, Among(-(-alphabet // modulus)), others)
        if self.moduli:
            kinds["gather",] = Each(cursor, Sets(alphabet + asked, capacity))
            kinds["alone",] = Each(Sets(asked, asked))
            kinds["edge",] = Each(Sets(asked, asked), Among(alphabet), Among(leavers or asked))
        else:
            kinds["fill",] = Each(slot, Sets(alphabet, capacity))
            kinds["gather",] = Each(cursor, Sets(alphabet, capacity))
        search = Among(leavers**2)
        if most := self.flagged:
            held = Sets(alphabet, most, 2), Sets(leavers, most)
            kinds["back",], kinds["forth",] = Each(Among(leavers), *held), Each(slot, *held)
            kinds["twin",] = Each(search, Among(most), *held)
        for tallied, most in ((True, self.tallied), (False, capacity)):
            if most:
                members = Sets(alphabet, most, 3 if tallied else 1)
                kinds["tally", tallied] = Each(Among(leavers * tallied), members)
                kinds["walk", tallied] = Each(slot, members)
                kinds["search", tallied] = Each(search, Among(most), members)
        self.states = Each(Among(len(self.blocks)), Among(totals.start, totals.stop), Either(kinds))

    def begin(self, total, write):
        return Block(self, 0, total, None, write).begin()

    def step(self, state, read, write):
        index, total, ((kind, *which), fields) = state
        return getattr(Block(self, index, total, read, write), f"at_{kind}")(*which, *fields)


class Block:
    """A block is made afresh for each read, from its index and the running total."""

    def __init__(self, funnel, index, total, read, write):
        self.funnel, self.index, self.total = funnel, index, total
        self.read, self.write, self.questions = read, write, funnel.blocks[index]
        self.asked = len(self.questions)
        self.low = max(0, self.questions[-1][0] - funnel.window + 1)
        self.size = self.questions[0][0] - self.low

    @property
    def leavers(self):
        return [slot for slot, (_, leaves) in enumerate(self.questions) if leaves]

    @property
    def searches(self):
        return [(one, later) for one in range(self.asked) for later in self.leavers if later > one]

    def ask(self, slot):
        step, leaves = self.questions[slot]
        return self.read(step - self.funnel.window * leaves)

    def scan(self, cursor):
        order = self.funnel.order
        if order == "from both ends":
            cursor, order = cursor // 2, "backwards" if cursor % 2 else "forwards"
        return self.read(self.low + (cursor if order == "forwards" else self.size - 1 - cursor))

    def state(self, kind, *fields):
        return self.index, self.total, (kind if isinstance(kind, tuple) else (kind,), fields)

    def answer(self, slot, absent):
        leaves = self.questions[slot][1]
        self.total += -absent if leaves else absent
        if self.funnel.writes and not leaves:
            self.write(self.total)

    def present(self, start, stop):
        for slot in range(start, stop):
            self.answer(slot, False)

    def begin(self):
        if self.funnel.moduli:
            return self.enter(0, 0, range(self.asked))
        return self.state("fill", 0, ())

    def end(self):
        if self.index + 1 == len(self.funnel.blocks):
            return self.total
        return Block(self.funnel, self.index + 1, self.total, None, self.write).begin()

    # The stages. While one loads, a label of 1 and then only zeros mark the rest as unread.

    def enter(self, first, cursor, waiting):
        funnel, waiting = self.funnel, sorted(waiting)
        for stage in range(first, len(funnel.moduli)):
            if len(waiting) > funnel.limits[stage + 1] and cursor < self.size:
                return self.state(("load", stage), cursor, ((waiting[0], 1), *plain(waiting[1:])))
        if len(waiting) > funnel.capacity:
            return self.alone(0, waiting)
        return self.gather(cursor, {funnel.alphabet + slot for slot in waiting})

    def at_load(self, stage, cursor, held):
        prints, slot = dict(held), max(slot for slot, label in held if label)
        prints[slot] = self.ask(slot) % self.funnel.moduli[stage]
        if unread := [each for each in prints if each > slot]:
            return self.state(("load", stage), cursor, pairs(prints | {unread[0]: 1}))
        return self.state(("scan", stage), cursor, pairs(prints))

    def at_scan(self, stage, cursor, held):
        return self.match(stage, cursor, dict(held), self.scan(cursor), self.asked)

    def match(self, stage, cursor, prints, value, below):
        quotient, mark = divmod(value, self.funnel.moduli[stage])
        slot = max((each for each in prints if each < below and prints[each] == mark), default=-1)
        if slot >= 0:
            others = {each - (each > slot): prints[each] for each in prints if each != slot}
            return self.state(("confirm", stage), cursor, slot, quotient, pairs(others))
        if len(prints) > self.funnel.limits[stage + 1] and cursor + 1 < self.size:
            return self.state(("scan", stage), cursor + 1, pairs(prints))
        return self.enter(stage + 1, cursor + 1, prints)

    def at_confirm(self, stage, cursor, slot, quotient, others):
        modulus = self.funnel.moduli[stage]
        own, mark = divmod(self.ask(slot), modulus)
        prints = {each + (each >= slot): label for each, label in others}
        prints |= {} if own == quotient else {slot: mark}
        return self.match(stage, cursor, prints, quotient * modulus + mark, slot)

    # A scan that ends within a stage. The first waiting question looks through its edges.

    def alone(self, done, waiting):
        self.present(done, waiting[0] if waiting else self.asked)
        return self.state("alone", plain(waiting)) if waiting else self.end()

    def edges(self, slot):
        step = self.questions[slot][0]
        left = range(max(0, step - self.funnel.window + 1), self.low)
        return [*left, *range(self.low + self.size, step)]

    def at_alone(self, held):
        return self.look(held, self.ask(held[0][0]), 0, False)

    def at_edge(self, held, value, place):
        return self.look(held, value, place + 1, self.read(self.edges(held[0][0])[place]) == value)

    def look(self, held, value, place, found):
        slot, *waiting = dict(held)
        if not found and place < len(self.edges(slot)):
            return self.state("edge", held, value, place)
        self.answer(slot, not found)
        return self.alone(slot + 1, waiting)

    # The set. Things from the alphabet on are questions that are yet to be read into it.

    def at_fill(self, slot, held):
        members = {*dict(held), self.ask(slot)}
        if slot + 1 < self.asked:
            return self.state("fill", slot + 1, plain(members))
        return self.gather(0, members)

    def at_gather(self, cursor, held):
        things, alphabet = {*dict(held)}, self.funnel.alphabet
        if unread := [each for each in dict(held) if each >= alphabet]:
            return self.gather(cursor, things - {unread[0]} | {self.ask(unread[0] - alphabet)})
        return self.gather(cursor + 1, things - {self.scan(cursor)})

    def gather(self, cursor, things):
        if things and (cursor < self.size or max(things) >= self.funnel.alphabet):
            return self.state("gather", cursor, plain(things))
        members = dict.fromkeys(things, 0)
        if len(things) > self.funnel.flagged:
            tallied = len(things) <= self.funnel.tallied
            return self.tally(tallied, 0 if tallied else len(self.leavers), members)
        if things and self.leavers:
            return self.state("back", len(self.leavers) - 1, pairs(members), ())
        return self.forth(0, members, set())

    # The walks by flags, which number the leaving questions.

    def at_back(self, leaver, held, flagged):
        members, flags, value = dict(held), {*dict(flagged)}, self.ask(self.leavers[leaver])
        if members.get(value) == 0:
            members[value], flags = 1, flags | {leaver}
        if leaver:
            return self.state("back", leaver - 1, pairs(members), plain(flags))
        return self.forth(0, members, flags)

    def forth(self, first, members, flags):
        for slot in range(first, self.asked):
            if slot in self.leavers:
                self.answer(slot, self.leavers.index(slot) in flags)
                flags = flags - {self.leavers.index(slot)}
            elif members:
                return self.state("forth", slot, pairs(members), plain(flags))
            else:
                self.answer(slot, False)
        return self.end()

    def at_forth(self, slot, held, flagged):
        members, flags, value = dict(held), {*dict(flagged)}, self.ask(slot)
        if members.get(value):
            return self.twin(slot, slot, value, members, flags)
        self.answer(slot, members.pop(value, None) is not None)
        return self.forth(slot + 1, members, flags)

    def twin(self, slot, after, value, members, flags):
        if later := [self.leavers[each] for each in sorted(flags) if self.leavers[each] > after]:
            place = self.searches.index((slot, later[0])), sorted(members).index(value)
            return self.state("twin", *place, pairs(members), plain(flags))
        del members[value]
        self.answer(slot, True)
        return self.forth(slot + 1, members, flags)

    def at_twin(self, search, member, held, flagged):
        (slot, later), value = self.searches[search], held[member][0]
        members, flags = dict(held), {*dict(flagged)}
        if self.ask(later) != value:
            return self.twin(slot, later, value, members, flags)
        del members[value]
        self.answer(slot, False)
        return self.forth(slot + 1, members, flags - {self.leavers.index(later)})

    # The walks by tallies, or with none.

    def tally(self, tallied, leaver, members):
        if leaver < len(self.leavers):
            return self.state(("tally", tallied), leaver, pairs(members))
        return self.state(("walk", tallied), 0, pairs(members))

    def at_tally(self, tallied, leaver, held):
        members, value = dict(held), self.ask(self.leavers[leaver])
        if value in members:
            members[value] = min(members[value] + 1, UNKNOWN)
        return self.tally(tallied, leaver + 1, members)

    def at_walk(self, tallied, slot, held):
        members, value = dict(held), self.ask(slot)
        if value in members and (not tallied or members[value] == UNKNOWN):
            return self.search(tallied, slot, slot, value, members)
        absent = value in members and (slot in self.leavers or not members[value])
        return self.walk(tallied, slot, value, members, absent)

    def search(self, tallied, slot, after, value, members):
        if later := [each for each in self.leavers if each > after]:
            place = self.searches.index((slot, later[0])), sorted(members).index(value)
            return self.state(("search", tallied), *place, pairs(members))
        return self.walk(tallied, slot, value, members, True)

    def at_search(self, tallied, search, member, held):
        (slot, later), value = self.searches[search], held[member][0]
        if self.ask(later) == value:
            return self.walk(tallied, slot, value, dict(held), False)
        return self.search(tallied, slot, later, value, dict(held))

    def walk(self, tallied, slot, value, members, absent):
        self.answer(slot, absent)
        if slot not in self.leavers:
            members.pop(value, None)
        elif absent:
            members[value] = 0
        if slot + 1 < self.asked:
            return self.state(("walk", tallied), slot + 1, pairs(members))
        return self.end()
