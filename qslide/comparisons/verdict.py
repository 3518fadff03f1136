"""What a comparison claims. `sentences` has the words in which it says so."""

from functools import partial
from typing import NamedTuple

from qslide.comparisons import sentences
from qslide.comparisons.claims import Claim, claim_for
from qslide.comparisons.proofs import Proved
from qslide.comparisons.rows import Row
from qslide.comparisons.standings import Standings


class Verdict(NamedTuple):
    claim: Claim
    summary: str
    proved: Proved = Proved()
    shuffled_speedup: float | None = None


def verdict(standings: Standings) -> Verdict:
    """Judge a comparison.

    What is proved about every classical algorithm stands apart from what the best known one did.
    """
    stat = standings.runner.task.stat
    if stat.function:
        return Verdict("none", sentences.among_the_entered(standings))
    here = _on_this_input(standings)
    proved = {row.name: standings.proved(row) for row in standings.rows}
    strongest = max(proved.values(), default=Proved())
    winners = [row for row in standings.rows if any(strongest) and proved[row.name] == strongest]
    if stat.quantity == "ed" and winners:
        proof = sentences.worst_case(min(winners, key=_weakness), standings)
    elif stat.quantity != "ed" and any(standings.lower_bounds):
        best = min(winners, key=lambda row: row.queries, default=None)
        proof = sentences.against_the_bound(best, strongest, standings)
    else:
        return here
    return here._replace(summary=f"{here.summary}\n{proof}", proved=strongest)


def _weakness(row: Row) -> tuple[bool, int]:
    """Order worst cases by how little they say. A row that needs no promise says more."""
    return row.facts.promise is not None, row.options["most_queries"]


def _on_this_input(standings: Standings) -> Verdict:
    kind = standings.runner.kind
    quantum = standings.quantum
    speedup = standings.speedup
    if quantum is None or speedup is None:
        return Verdict("none", sentences.without_a_quantum_row(standings))
    is_ahead = speedup > 1
    if is_ahead and quantum.facts.ran_shot_by_shot:
        return Verdict("none", sentences.no_claim_under_noise(standings))

    shuffled = standings.shuffled() if kind is None and is_ahead else None
    shuffled_speedup = shuffled.speedup if shuffled else None
    if standings.costs_vary:
        summary = sentences.no_claim_from_one_run(standings)
        return Verdict("none", summary, shuffled_speedup=shuffled_speedup)

    is_test = standings.runner.task.stat.quantity == "ed"  # and so, by now, on distinct values
    at_the_bound = is_test and standings.proved(quantum).any_order
    judge = partial(claim_for, speedup, kind, shuffled_speedup, at_the_bound)
    claim = judge(epsilon=standings.runner.task.epsilon)
    if claim == "none" and judge(epsilon=0) != "none":
        summary = sentences.no_claim_for_epsilon(standings)
    else:
        summary = sentences.for_claim(claim, standings, shuffled)
    return Verdict(claim, summary, shuffled_speedup=shuffled_speedup)
