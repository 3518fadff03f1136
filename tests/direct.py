"""Direct evaluation of every window, sharing no code with the packages, and other test helpers."""

import signal
from collections import Counter

import numpy as np
from hypothesis import strategies as st


def windows(x, window):
    x = list(x)
    return [x[start : start + window] for start in range(len(x) - window + 1)]


def moments(x, window, k):
    return [sum(count**k for count in Counter(each).values()) for each in windows(x, window)]


def distinctness(x, window):
    return [int(len(set(each)) == window) for each in windows(x, window)]


def order(x, window, rank):
    return [sorted(each)[rank - 1] for each in windows(x, window)]


def exponent(sizes, costs):
    """The slope of the least-squares line through the points on log axes."""
    return np.polyfit(np.log(sizes), np.log(costs), 1)[0]


@st.composite
def problems(draw, longest=40):
    """An input with or without ties, a window from 1 to its length, and a space."""
    largest = draw(st.sampled_from([1, 5, 20, 1000]))
    length = draw(st.integers(1, longest))
    x = draw(st.lists(st.integers(0, largest), min_size=length, max_size=length))
    window = draw(st.sampled_from([1, length]) | st.integers(1, length) | st.integers(1, length))
    return x, window, draw(st.integers(1, 4) | st.integers(1, window + 2))


def uniform(window, seed=0):
    return np.random.default_rng(seed).integers(window, size=2 * window - 1)


def miss_chances(states, rounds, fault=0):
    """For 1 to `states` marked items, the chance that every round fails; a faulty one always
    does."""
    angles = np.arcsin(np.sqrt(np.arange(1, states + 1) / states))
    missed = np.ones(states)
    for iterations in rounds:
        clean = (1 - fault) ** (2 * iterations)
        missed *= 1 - clean + clean * np.cos((2 * iterations + 1) * angles) ** 2
    return missed


def reachable(f, starts):
    seen = set()
    for vertex in starts:
        while vertex not in seen:
            seen.add(vertex)
            vertex = f[vertex]
    return seen


def restore_ctrl_c():
    """For a child process: a suite started in the background would hand it an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
