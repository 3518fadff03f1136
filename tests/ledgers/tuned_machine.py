"""This is the tuned algorithm written again, as a machine that keeps one integer between queries.

The integer's fields and their widths are those of the ledger. A `step` unpacks it, makes exactly
one query, computes as far as the next, and packs it again. Only the phase is known from outside.
"""

import math
from bisect import bisect_left
from functools import cache
from types import SimpleNamespace

import numpy as np

from classical.moments.questions import FIRST_WINDOW, asker, leaves, questions, rest
from classical.moments.uniform import PRESENT
from qslide.algorithms.tuned_fits import density
from tests.ledgers.numbering import list_of_number, number_of_list, number_of_set, set_of_number
from tests.ledgers.sine_law import circuit_width, measured

asker, leaves, rest = (cache(each) for each in (asker, leaves, rest))


class Device:
    """A device has the input, the output and the qubits, and counts the queries.

    In a round the qubits hold a superposition, which the machine cannot read. Between searches
    they may hold plain bits.
    """

    def __init__(self, task, random, write):
        self._ranks, self._alphabet, self._random = task.data.ranks, task.alphabet, random
        self._oracle, self._lookups, self._bits = None, 0, 0
        self.queries, self.width = 0, 0
        self.write = write

    def read(self, at):
        self.queries += 1
        return int(self._ranks[at])

    def store(self, bits):
        assert not self._lookups and not bits >> self.width
        self._bits = bits

    def fetch(self):
        bits, self._bits = self._bits, None
        return bits

    def look_up(self, oracle):
        """Load or unload the values in superposition, which is half of a Grover iteration."""
        assert not self._lookups or oracle == self._oracle
        self._oracle, self._lookups, self._bits = oracle, self._lookups + 1, None
        self.queries += 1

    def check(self, oracle):
        """End a round by measuring an index, and return its value, or None if it is padding."""
        items, states, wanted = oracle
        assert not self._lookups or oracle == self._oracle
        if circuit_width(states, self._alphabet) > self.width:
            raise OverflowError("qubits")
        marks = np.zeros(states, bool)
        marks[: len(items)] = np.isin(
            self._ranks[items.start : items.stop], [*wanted], kind="table"
        )
        index = measured(marks, self._lookups // 2, self._random)
        self._lookups, self._bits = 0, None
        self.queries += 1
        return int(self._ranks[items[index]]) if index < len(items) else None


class Phase:
    """A phase has the parameters, which never change, and the parts that all searches share.

    `place` is 0 between searches. In one, it is the number of the next query, from 1.
    """

    def __init__(self, task, tuned, phase, ledger):
        self.task, self.tuned, self.phase = task, tuned, phase
        self.density = density(task)
        self.widths = {name: each.bits for name, each in ledger.entries.items()}
        self.qubits = self.widths.pop("qubits", 0)
        lists = tuned.schedules[phase].lists
        self.sizes, self.rungs = lists.sizes.tolist(), lists.rungs.tolist()
        self.rounds, self.next_start = lists.rounds.tolist(), lists.next_start.tolist()
        self.checks = [  # by row and rung: the place of each round's last query
            np.cumsum(2 * rounds[:, :length] + 1, axis=1).tolist()
            for rounds, length in zip(lists.rounds, lists.lengths, strict=True)
        ]

    def run(self, total, device):
        """Run the phase from a running total, and return the total at its end."""
        device.width = self.qubits
        device.store(0)
        fields = self.unpack(0, device)
        fields.total, fields.phase = total, int(self.phase != FIRST_WINDOW)
        going, state = self.settle(fields, device), self.pack(fields, device)
        while going:
            before = device.queries
            going, state = self.step(state, device)
            assert device.queries == before + 1
        return self.unpack(state, device).total

    def step(self, state, device):
        fields = self.unpack(state, device)
        (self.search if fields.place else self.read)(fields, device)
        going = bool(fields.place) or self.settle(fields, device)
        return going, self.pack(fields, device) if going else self.last_state(fields, device)

    def last_state(self, fields, device):
        device.store(0)
        return self.joined({"total": fields.total})

    def joined(self, numbers):
        state = 0
        for name, number in numbers.items():
            if number >> self.widths.get(name, 0):
                raise OverflowError(name)
        for name, width in self.widths.items():
            state = state << width | numbers.get(name, 0)
        return state

    def split(self, state):
        numbers = dict.fromkeys(self.FIELDS, 0)
        for name, width in reversed(self.widths.items()):
            state, numbers[name] = state >> width, state & (1 << width) - 1
        return SimpleNamespace(**numbers)

    def begin_search(self, fields, likely):
        """Go down from the last search's rung to one whose first round is not too long."""
        row = bisect_left(self.sizes, len(self.items(fields)))
        rung, longest = min(fields.starting_round, self.rungs[row] - 1), 0.62**2 * self.sizes[row]
        while rung and (self.rounds[row][rung][0] + 0.5) ** 2 * (max(0, likely) + 0.5) > longest:
            rung -= 1
        fields.starting_round, fields.place = rung, 1

    def search(self, fields, device):
        items, wanted = self.items(fields), self.wanted(fields)
        row, rung = bisect_left(self.sizes, len(items)), fields.starting_round
        oracle, checks = (items, self.sizes[row], wanted), self.checks[row][rung]
        place, fields.place = fields.place, fields.place + 1
        if place not in checks:
            device.look_up(oracle)
        elif (value := device.check(oracle)) in wanted:
            fields.starting_round, fields.place = self.next_start[row][rung][checks.index(place)], 0
            self.found(fields, value)
        elif place == checks[-1]:
            fields.place = 0
            self.confirmed(fields)


class ByRanges(Phase):
    """This phase counts the first window's values, a range at a time."""

    FIELDS = "total", "range", "found", "starting_round", "place"

    def unpack(self, state, device):
        return self.split(state)

    def pack(self, fields, device):
        return self.joined(vars(fields))

    def items(self, fields):
        return range(self.task.window)

    def values(self, fields):
        return range(self.task.alphabet)[fields.range * self.tuned.in_range :][
            : self.tuned.in_range
        ]

    def wanted(self, fields):
        return {each for bit, each in enumerate(self.values(fields)) if not fields.found >> bit & 1}

    def found(self, fields, value):
        fields.found |= 1 << value % self.tuned.in_range
        fields.total += 1

    def confirmed(self, fields):
        fields.range, fields.found = fields.range + 1, 0

    def settle(self, fields, device):
        if not self.wanted(fields):
            self.confirmed(fields)
        if count := len(self.values(fields)):
            expected = self.task.window / self.task.alphabet * count
            self.begin_search(fields, expected - fields.found.bit_count() / PRESENT)
        return count > 0


def number_of_closing(closing, holding):
    """Return the number of a place in a block's closing reads, or 0 for None.

    The place is ("left over", offset), ("question", slot) or ("repeat", slot, member, offset).
    """
    capacity, span, _ = holding
    match closing:
        case None:
            return 0
        case "left over", offset:
            return 1 + offset
        case "question", slot:
            return 1 + span + slot * (1 + capacity * span)
        case "repeat", slot, member, offset:
            assert member < capacity and offset < span
            return number_of_closing(("question", slot), holding) + 1 + member * span + offset


def closing_of_number(number, holding):
    capacity, span, _ = holding
    if number <= span:
        return ("left over", number - 1) if number else None
    slot, within = divmod(number - 1 - span, 1 + capacity * span)
    return ("repeat", slot, *divmod(within - 1, span)) if within else ("question", slot)


class ByQuestions(Phase):
    """This phase answers questions in blocks.

    Unpacked, `values` is a frozenset or, for a list, a dict from slots to values.
    """

    FIELDS = (
        *("total", "first_question", "closing", "starting_round", "place"),
        *("values", "taken", "flags", "repeats"),
    )

    def __init__(self, task, tuned, phase, ledger):
        super().__init__(task, tuned, phase, ledger)
        self.holding, self.asked = tuned.holding, questions(task)[phase]

    def unpack(self, state, device):
        fields, alphabet = self.split(state), self.task.alphabet
        if self.holding.repeats:
            fields.values = set_of_number(fields.values, alphabet)
        else:
            fields.taken = max(0, fields.flags.bit_length() - 1)
            slots = [slot for slot in range(fields.taken) if fields.flags >> slot & 1]
            listed = list_of_number(fields.values, alphabet, len(slots))
            fields.values = dict(zip(slots, listed, strict=True))
        closing = 0 if fields.place else fields.closing << self.qubits | device.fetch()
        fields.closing = closing_of_number(closing, self.holding)
        return fields

    def pack(self, fields, device):
        numbers, alphabet = dict(vars(fields)), self.task.alphabet
        if self.holding.repeats:
            numbers["values"] = number_of_set(fields.values, alphabet)
        else:
            numbers["values"] = number_of_list(fields.values.values(), alphabet)
            numbers["flags"] = sum(1 << slot for slot in (*fields.values, numbers.pop("taken")))
        closing = number_of_closing(fields.closing, self.holding)
        numbers["closing"], in_qubits = divmod(closing, 1 << self.qubits)
        if not fields.place:
            device.store(in_qubits)
        return self.joined(numbers)

    def block(self, fields):
        return self.asked[fields.first_question :][: self.holding.span]

    def common(self, block):
        return range(rest(self.task.window, block[-1])[0], rest(self.task.window, block[0])[1])

    def items(self, fields):
        return self.common(self.block(fields))

    def wanted(self, fields):
        return fields.values if self.holding.repeats else frozenset(fields.values.values())

    def found(self, fields, value):
        if self.holding.repeats:
            fields.values -= {value}
        else:
            fields.values = {slot: each for slot, each in fields.values.items() if each != value}

    def confirmed(self, fields):
        fields.closing = "left over", 0

    def left_over(self, fields):
        """Return what the windows of a short block have in common beyond the searched part."""
        block = self.block(fields)
        return range(self.common(block[: fields.taken]).start, self.common(block).start)

    def uncommon(self, fields, slot):
        """Return the positions of a question's window that leave it later in the block."""
        block = self.block(fields)[: fields.taken]
        common, (start, stop) = self.common(block), rest(self.task.window, block[slot])
        return range(start, min(common.start, stop))

    def answer(self, fields, device, slot, absent, value=None):
        question, window = self.block(fields)[slot], self.task.window
        if value is not None and not leaves(window, question):
            fields.values -= {value}
        fields.total += -absent if leaves(window, question) else absent
        if self.phase != FIRST_WINDOW and not leaves(window, question):
            device.write(fields.total)
        fields.closing = "question", slot + 1

    def read(self, fields, device):
        block, window, flags = self.block(fields), self.task.window, self.holding.repeats
        match fields.closing:
            case None:
                value = device.read(asker(window, block[fields.taken]))
                if flags:
                    fields.repeats |= (value in fields.values) << value % flags
                fields.values |= {value} if flags else {fields.taken: value}
                fields.taken += 1
            case "left over", offset:
                self.found(fields, device.read(self.left_over(fields)[offset]))
                fields.closing = "left over", offset + 1
            case "question", slot:
                value = device.read(asker(window, block[slot]))
                if value in fields.values and fields.repeats >> value % flags & 1:
                    fields.closing = "repeat", slot, sorted(fields.values).index(value), 0
                else:
                    self.answer(fields, device, slot, value in fields.values, value)
            case "repeat", slot, member, offset:
                fields.closing = "repeat", slot, member, offset + 1
                if (
                    device.read(self.uncommon(fields, slot)[offset])
                    == sorted(fields.values)[member]
                ):
                    self.answer(fields, device, slot, False, sorted(fields.values)[member])

    def settle(self, fields, device):
        """Compute as far as the next query, and say whether there is one."""
        while block := self.block(fields):
            held, taken = len(fields.values), fields.taken
            match fields.closing:
                case None if held < self.holding.capacity and taken < len(block):
                    return True
                case None if held and self.items(fields):
                    struck = (taken - held) / (1 - math.exp(-self.density))
                    self.begin_search(fields, self.density * (taken - struck))
                    return True
                case None:
                    self.confirmed(fields)
                case "left over", offset:
                    if held and offset < len(self.left_over(fields)):
                        return True
                    fields.closing = "question", 0
                case "repeat", slot, member, offset:
                    if offset < len(self.uncommon(fields, slot)):
                        return True
                    self.answer(fields, device, slot, True, sorted(fields.values)[member])
                case "question", slot if slot == taken:
                    fields.first_question += taken
                    fields.values, fields.closing = type(fields.values)(), None
                    fields.taken = fields.repeats = 0
                case "question", _ if held and self.holding.repeats:
                    return True
                case "question", slot:
                    self.answer(fields, device, slot, bool(held) and self.is_alone(fields, slot))
        return False

    def is_alone(self, fields, slot):
        """Say whether a slot of the list holds a value that no other in its window has."""
        block, window = self.block(fields), self.task.window
        return slot in fields.values and not any(
            value == fields.values[slot]
            and asker(window, block[other]) in range(*rest(window, block[slot]))
            for other, value in fields.values.items()
        )


def run_machine(task, tuned, memory, random):
    """Return the outputs, and the queries of each phase."""
    outputs = []
    device, total, queries = Device(task, random, outputs.append), 0, {}
    for phase, ledger in memory.items():
        kind = ByRanges if phase == FIRST_WINDOW and tuned.in_range else ByQuestions
        total = kind(task, tuned, phase, ledger).run(total, device)
        if phase == FIRST_WINDOW:
            device.write(total)
        queries[phase], device.queries = device.queries, 0
    return outputs, queries
