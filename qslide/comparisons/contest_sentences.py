"""The verdict on a problem, in sentences that carry its terms. Nothing is decided here."""

from collections.abc import Sequence

from qslide.comparisons.claims import MARGIN, Claim, margin_for
from qslide.comparisons.entries import Entry, competing
from qslide.comparisons.means import FEW_SEEDS, Speedup
from qslide.comparisons.sentences import QRAM, why_epsilon_forbids_a_win

_TERMS = (
    "This is about queries alone, not time or memory, and says nothing of algorithms that were not "
    "entered. Answers were checked on these inputs only."
)


def summary_of(rows: Sequence[Entry], speedup: Speedup | None, claim: Claim, epsilon: float) -> str:
    classical = competing(rows, "classical")
    quantum = competing(rows, "quantum")
    if speedup is None:
        parts = [f"No speedup is claimed, as {_what_is_missing(rows)}."]
    else:
        parts = [
            _verdict(speedup, claim, epsilon, quantum),
            _counts(classical[0], quantum[0], speedup),
            f"That assumes {QRAM}.",
        ]
    if claim in ("quantum", "classical") and quantum[0].runs < FEW_SEEDS:
        parts.append(
            f"Under {FEW_SEEDS} seeds can give too narrow an interval, so check with more."
        )
    parts += [why_it_does_not_compete(row) for row in rows if not row.competes]
    return " ".join([*parts, _TERMS])


def _what_is_missing(rows: Sequence[Entry]) -> str:
    methods = {row.method for row in rows}
    if "quantum" not in methods:
        return "no algorithm made a search"
    if "classical" not in methods:
        return "no classical algorithm was entered"
    if not competing(rows, "classical"):
        return "no classical algorithm competes"
    return "no quantum algorithm competes"


def _verdict(speedup: Speedup, claim: Claim, epsilon: float, quantum: Sequence[Entry]) -> str:
    if claim == "quantum":
        return "Quantum wins against the classical algorithms that were entered."
    if claim == "classical":
        return "Classical wins against the quantum algorithms that were entered."
    if claim == "close":
        return "It is too close to call: neither side's mean is ahead by 4/3."
    if speedup.interval is None:
        return (
            "One run claims nothing, since its queries depend on luck. For a claim, compare the "
            "means of many seeds, as with --seeds 30 (seeds=30)."
        )
    if speedup.ratio > 1 and any(row.shot_by_shot for row in quantum):
        return "No speedup is claimed, as epsilon need not hold under noise or on a device."
    if MARGIN <= speedup.ratio < margin_for(epsilon):
        return f"No speedup is claimed, as {why_epsilon_forbids_a_win(epsilon)}."
    lead = "4/3" if speedup.ratio < 1 or margin_for(epsilon) == MARGIN else "the margin"
    return (
        f"No win is claimed, as the whole interval must show a lead of {lead}. More seeds would "
        "narrow it."
    )


def _counts(classical: Entry, quantum: Entry, speedup: Speedup) -> str:
    if speedup.interval is None:
        return (
            f"Here {quantum.name} made {quantum.queries:,.0f} queries, and {classical.name} "
            f"{classical.queries:,.0f}."
        )
    low, high = speedup.interval
    ratio = "a speedup" if speedup.ratio > 1 else "a ratio"
    return (
        f"On average {quantum.name} made {mean_text(quantum.queries)} queries, and "
        f"{classical.name} {mean_text(classical.queries)}. That is {ratio} of "
        f"{speedup.ratio:,.2f}, with a 95% interval from {low:,.2f} to {high:,.2f}."
    )


def why_it_does_not_compete(row: Entry) -> str:
    reason = "its rounds of tape.grover have no bound on their error"
    if row.keeps_epsilon:
        how = "was wrong or failed" if row.failed_runs else "was wrong"
        bad = row.wrong_runs + row.failed_runs
        seeds = row.runs + row.failed_runs
        reason = f"it {how} in {bad:,} of {seeds:,} runs, more than epsilon allows"
        reason += "".join(f"; seed {seed} gives a wrong answer" for seed in row.wrong_seeds[:1])
    return f"{row.name} does not compete, as {reason}."


def mean_text(mean: float) -> str:
    return f"{mean:,.1f}" if mean < 1000 else f"{mean:,.0f}"
