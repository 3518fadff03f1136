"""Seeded programs that read the tape in many ways, and note in `log` all that happens to them."""

import random
import textwrap

LIBRARY = """
import collections, copy, functools, heapq, itertools, weakref
import numpy as np

class Pass:
    "Its __iter__ starts a pass."
    def __init__(self, tape, log): self.tape, self.log, self.at = tape, log, 0
    def __iter__(self):
        self.log("pass")
        self.at = self.tape[9] % 2
        return self
    def __next__(self):
        self.at += 1
        if self.at > 3: raise StopIteration
        return self.tape[self.at]

class Bare:
    "Its iterator has no __iter__."
    def __init__(self, tape, log): self.tape, self.log = tape, log
    def __iter__(self): return Next(self.tape)

class Next:
    def __init__(self, tape): self.left = list(range(3)); self.tape = tape
    def __next__(self):
        if not self.left: raise StopIteration
        return self.tape[self.left.pop()]

class Measured(Pass):
    def __len__(self):
        self.log("len")
        return 3

class Indexed:
    def __init__(self, tape, log): self.tape, self.log = tape, log
    def __getitem__(self, at): return self.tape[range(3)[at]]

def closing(tape, log):
    try:
        yield from tape[2:6]
    finally:
        log("closed")

class Dying:
    def __init__(self, log): self.log = log
    def __del__(self): self.log("died")

class Calls:
    __call__ = staticmethod(lambda value: value + 1)

class Makes:
    __call__ = classmethod(lambda cls, value: value + 2)

def spy(base, log, *arguments):
    "Make an object of a subclass that notes every use of its special methods."
    def noting(name):
        def method(self, *more):
            log(name)
            return getattr(base, name)(self, *more)
        return method
    names = "iter len eq hash getitem repr bool index getattribute reduce reduce_ex add radd lt"
    names = [f"__{name}__" for name in names.split()]
    methods = {name: noting(name) for name in names if getattr(base, name, None)}
    return type("Spy", (base,), methods)(*arguments)

def deep(tape, depth):
    return max(deep(tape, depth - 1) for _ in [0]) if depth else tape[0]
"""

SOURCES = [
    "Pass(tape, log)", "Bare(tape, log)", "Measured(tape, log)", "Indexed(tape, log)",
    "closing(tape, log)", "tape[1:4]", "iter(tape[:9])", "(v * 8 for v in {source})",
    "[v for v in {source} if v % 3]", "{{v * 16 for v in {source}}}", "{{v: 0 for v in {source}}}",
    "set({source})", "frozenset(v * 8 for v in {source})", "tuple({source})", "list({source})",
    "set(v * 8 for v in tape[:20])", "frozenset(v * 8 for v in tape[:20])", "[*{source}, 1]",
    "{{*{source}}}", "collections.Counter({source})", "itertools.islice({source}, 1, 3)",
    "itertools.islice({source}, 3, 1)", "map(lambda v: v + tape[0], {source})", "iter({source})",
    "filter(None, {source})", "sorted({source})", "spy(list, log, {source})",
    "spy(tuple, log, {source})", "spy(set, log, {source})", "spy(collections.deque, log, {source})",
    "spy(dict, log, dict.fromkeys({source}))", "[spy(int, log, v) for v in {source}]",
    "(spy(int, log, v) for v in {source})", "kept",
]  # fmt: skip
NUMBERS = [
    "tape[3]", "tape[{number} % 64]", "sum({source})", "sum({source}, 0.5)", "max({source})",
    "min({source}, default=0)", "max({source}, key=lambda v: tape[v % 64])", "len(list({source}))",
    "next(iter({source}), 0)", "any(v > 9 for v in {source})", "(5 in {source})",
    "({number} + {number})", "Calls()({number})", "Makes()({number})", "max(0, *{source})",
    "next(copy.deepcopy(itertools.count({number})))", "len(repr(itertools.count(tape[1])))",
    "(Dying(log) and tape[4])", "functools.partial(max, 1)({number})", "deep(tape, 3)",
]  # fmt: skip
MISTAKES = [
    "sum()", "sum({source}, 1, 2)", "max(1, 2, default=0)", "max({source}, kee=1)", "list(5)",
    "[*5]", "set(1, 2)", "iter()", "itertools.islice({source}, -1)", "collections.Counter(1, 2)",
    "(lambda: 0)(1)", "tape[99]", "map()", "Pass(tape)", "max(iter(()))",
]  # fmt: skip
STATEMENTS = [
    "log({number})", "log(repr({number}))", "kept = {source}", "held = Dying(log)", "held = None",
    "held = [closing(tape, log)]; next(held[0])", "kept = closing(tape, log); next(kept)",
    "kept = ()", "total += {number}", "a, b, *rest = {source}; log(a)", "a, b, c = {source}",
    "for v in {source}:\n log(v)\n if tape[v % 64] % 2: break",
    "for at, v in enumerate({source}):\n{block}",
    "for v in {source}:\n{block}\nelse: log('else')",
    "if {number} % 2:\n{block}",
    "try:\n{block}\n log({mistake})\nexcept (TypeError, ValueError, IndexError) as e: log(repr(e))",
    "try:\n for v in {source}: 1 / 0\nexcept ZeroDivisionError: log('caught')",
    "def inner():\n yield from {source}\nlog(next(inner(), 0))",
    "array = np.zeros(3); tape[5]; array.resize(5); log(len(array))",
    "held = spy(str, log, 'ab'), spy(bytearray, log), spy(object, log), spy(float, log)",
    "held = Pass(tape, log); tape[6]; ref = weakref.ref(held); tape[7]; held = 0; log(not ref())",
]  # fmt: skip


class _Parts(dict):
    """Each look at a key draws a further part."""

    def __init__(self, draws, depth):
        self._draws = draws
        self._depth = depth

    def __missing__(self, kind):
        if kind == "block":
            return textwrap.indent(_Parts(self._draws, self._depth)["statement"], " ")
        forms = {"source": SOURCES, "number": NUMBERS, "mistake": MISTAKES, "statement": STATEMENTS}
        choices = forms[kind]
        if self._depth <= 0 and kind != "mistake":
            choices = [each for each in choices if "{" not in each]
        return self._draws.choice(choices).format_map(_Parts(self._draws, self._depth - 1))


def program(seed):
    """Return the body of a function of the `tape` and of `log`."""
    parts = _Parts(random.Random(seed), 3)
    statements = [parts["statement"] for _ in range(5)]
    return "\n".join(["total, kept = 0, ()", *statements, "log(total)"])
