"""Functions that work in this process, and cannot reach another."""

import sys
import threading


class Helper:
    """A helper is unpickled by a call of `loader`, as a module is by its import."""

    def __init__(self, loader=__import__, argument="only_here"):
        self.loader, self.argument = loader, argument

    def __reduce__(self):
        return self.loader, (self.argument,)


CAUSES = [
    (Helper(), "No module named 'only_here'"),
    (Helper(sys.exit, "no licence"), "SystemExit (no licence)"),
    (threading.Lock(), "cannot pickle '_thread.lock'"),
]


def holding(helper, function):
    def holder(*arguments):
        assert helper
        return function(*arguments)

    return holder


def helped_rival(helper=CAUSES[0][0]):
    def rival(tape, window):
        assert helper
        for start in range(len(tape) - window + 1):
            yield len(set(tape[start : start + window]))

    return rival
