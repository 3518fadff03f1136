"""A verdict in sentences that carry its terms, since they get quoted. Nothing is decided here."""

from classical.core.checks.limits import DEFAULT_EPSILON
from classical.core.runs.naming import able
from qslide.catalogue import ALGORITHMS
from qslide.comparisons import proofs
from qslide.comparisons.claims import Claim, margin_for
from qslide.comparisons.proofs import Proved
from qslide.comparisons.row_specs import CLASSICAL
from qslide.comparisons.rows import Row
from qslide.comparisons.standings import Standings

WHOSE_BOUND = "The bound sharpens the paper's, and its proof is ours and not peer reviewed."
ONLY_IN_ORDER = "It writes in order too. Nothing is proved here against those that do not."
_IN_ORDER = " that writes its answers in order"

QRAM = "a query in superposition at unit cost (QRAM)"
_ONE_ORDER = "for any one order of values, some classical algorithm is very fast"


def for_claim(claim: Claim, standings: Standings, shuffled: Standings | None) -> str:
    """State a claim about this input. `shuffled` are the standings on a shuffle of it, if any."""
    counts = _counts(standings)
    if claim == "quantum":
        parts = [
            f"Quantum wins on {standings.runner.kind} random input of this size.",
            counts,
            f"That assumes {QRAM}.",
        ]
    elif claim == "quantum-if-shuffled":
        parts = [
            "Quantum wins on these values in random order.",
            _on_a_shuffle(shuffled),
            f"It is ahead on your own order too, by {standings.speedup:,.2f}, but that is no "
            f"claim: {_ONE_ORDER}.",
            f"That assumes {QRAM}.",
        ]
    elif claim == "close":
        parts = [
            "It is too close to call.",
            counts,
            "Neither side is ahead by 4/3, and tuning either side could gain that much.",
            f"The quantum count assumes {QRAM}.",
        ]
    elif claim == "classical":
        parts = [
            f"Classical wins on this input, even with {QRAM}.",
            counts,
        ]
        if not standings.is_rival(standings.classical):
            parts.append(f"To win, quantum would need {_remedy(standings)}.")
    else:
        parts = [f"No speedup is claimed, as {_ONE_ORDER}.", counts]
        if shuffled:
            parts += [_on_a_shuffle(shuffled), "A claim takes a lead of 4/3 there."]
        else:
            parts.append("It is not random.")
    if claim != "none":
        parts += _with_unbounded_memory(standings)
    return " ".join(parts + _checked_only_here(standings))


def worst_case(row: Row, standings: Standings) -> str:
    task = standings.runner.task
    least = proofs.bound_on_distinct(task.window, task.epsilon)
    promise = row.facts.promise
    inputs = f"any input with {promise.value}" if promise else "any input"
    return (
        "In the worst case, which is a separate question, a quantum speedup is proved: "
        f"{row.name} needs at most {row.options['most_queries']:,} queries on {inputs}, while "
        "every classical algorithm, whatever its memory, needs at least "
        f"{least:,} on some input with at most one equal pair. That too "
        "assumes QRAM."
    )


def against_the_bound(row: Row | None, proved: Proved, standings: Standings) -> str:
    """Give a lower bound for a moment, and the `row` that is `proved` to be below it, if any."""
    task = standings.runner.task
    reads, in_order = standings.lower_bounds.to_show(proved.any_order)
    assert reads
    bound = bound_sentence(reads, in_order, standings.runner.limit, task.window)
    if row is None:
        needed = 1 - proofs.allowed_share(task.epsilon)
        return (
            f"No speedup is proved. {bound} A proof would take a quantum run that is {needed:.0%} "
            f"below that, and below it on raw values too. {WHOSE_BOUND}"
        )
    saved = 1 - row.queries / reads
    parts = [
        f"A speedup over {beaten(in_order)} is proved.",
        bound,
        f"{row.name} made {_number(row)} queries, which is {saved:.0%} fewer.",
        *([ONLY_IN_ORDER] if in_order else []),
        "That too assumes QRAM.",
        WHOSE_BOUND,
    ]
    return " ".join(parts)


def beaten(in_order: bool) -> str:
    return f"every classical algorithm{_IN_ORDER if in_order else ''}"


def bound_sentence(bound: int, in_order: bool, bits: int | None, window: int) -> str:
    writes = f"{_IN_ORDER} and" if in_order else " that"
    return (
        f"On uniform random draws from {window:,} values, any classical algorithm in {bits:,} bits"
        f"{writes} stops within {bound:,} reads is wrong on at least 99% of the inputs."
    )


def why_epsilon_forbids_a_win(epsilon: float) -> str:
    """Say what a classical algorithm could gain if it might err as often as the quantum one."""
    if epsilon >= 0.5:
        return f"at epsilon {epsilon:g} a coin toss is right often enough for a yes-or-no answer"
    return (
        f"a classical algorithm that may err with chance {epsilon:g} could skip part of its work, "
        f"and a win takes a lead of {margin_for(epsilon):,.2f}"
    )


def no_claim_for_epsilon(standings: Standings) -> str:
    reason = why_epsilon_forbids_a_win(standings.runner.task.epsilon)
    return f"No speedup is claimed, as {reason}. {_counts(standings)}"


def no_claim_from_one_run(standings: Standings) -> str:
    return (
        "One run claims nothing, since the queries that it takes to find an equal pair depend on "
        f"luck. {_counts(standings)} The quantum count assumes {QRAM}. For a claim, compare the "
        f"means of many seeds: run `{_sweep_for(standings)}`, and then `qslide plot means.jsonl`."
    )


def _sweep_for(standings: Standings) -> str:
    """Write the command that repeats a comparison. Capitals stand for what only the user knows."""
    task = standings.runner.task
    kind = standings.runner.kind
    words = ["qslide sweep", f"--generate {kind} --length {task.length}" if kind else "FILE"]
    words.append(f"--stat {task.stat.name} --window {task.window}")
    words.append(f"--space {task.space}" if task.memory is None else f"--memory {task.memory}")
    if task.epsilon != DEFAULT_EPSILON:
        words.append(f"--epsilon {task.epsilon}")
    if task.engine.fault:
        words.append(f"--query-error {task.engine.fault}")
    built_in = [row.name for row in standings.entered if not standings.runner.specs[row.name].own]
    words.append(f"--algorithms {','.join([CLASSICAL, *built_in])}")
    words += [f"--rival FILE.py:{name}" for name in standings.runner.specs.rivals]
    return " ".join([*words, "--seeds 30 --out means.jsonl"])


def no_claim_under_noise(standings: Standings) -> str:
    reason = "epsilon need not hold under noise or on a device"
    return f"No speedup is claimed, as {reason}. {_counts(standings)}"


def without_a_quantum_row(standings: Standings) -> str:
    classical = standings.classical
    bits = classical.peak_bits if standings.runner.limit is None else standings.runner.limit
    if standings.entered:
        reason = "No speedup is claimed, as each quantum run within it gave wrong outputs."
    elif standings.sound:
        names = " and ".join(row.name for row in standings.sound)
        reason = f"No speedup is claimed, as {names} has a promise that the classical side lacks."
    elif any(row.engine for row in standings.rows):
        reason = "No speedup is claimed, as no quantum row keeps to that memory and to epsilon."
    else:
        advice = standings.runner.task.stat.quantum_example
        reason = "There is no quantum row to compare it with."
        if advice:
            reason += f" To get one, {advice}."
    count = f"In {bits:,} bits of memory, {_name(classical)} made {_number(classical)} reads."
    return " ".join([count, reason, *_with_unbounded_memory(standings)])


def among_the_entered(standings: Standings) -> str:
    """Compare the functions for a user's own problem, for which qslide knows no baseline."""
    rows = [row for row in standings.rows if standings.is_rival(row)]
    parts = [_described(row, standings) for row in sorted(rows, key=lambda row: row.queries)]
    parts.append(f"Reading the whole input takes {standings.runner.right.queries:,}.")
    if tolerance := standings.runner.task.tolerance:
        parts.append(f"An output within {100 * tolerance:g}% of the right answer counts as right.")
    if any(row.engine for row in rows):
        parts.append(f"A quantum count assumes {QRAM}.")
    if rows:
        parts.append("The logic of each function was checked on this input only.")
    parts.append("Nothing is claimed about algorithms that nobody entered.")
    return " ".join(parts)


def _described(row: Row, standings: Standings) -> str:
    method = "quantum" if row.engine else "classical"
    bits = "unmeasured memory" if row.peak_bits is None else f"{row.peak_bits:,} bits"
    clauses = [f"{row.name} ({method}) made {row.queries:,} queries in {bits}"]
    if not row.correct:
        clauses.append("but gave wrong outputs")
    if row.peak_bits is not None and not standings.fits(row):
        clauses.append("but is over the limit")
    if not row.facts.keeps_epsilon:
        clauses.append("but does not keep epsilon")
    return ", ".join(clauses) + "."


def _counts(standings: Standings, opening: str | None = None) -> str:
    """Give both sides' queries, the fewer first."""
    quantum = standings.quantum
    classical = standings.classical
    assert quantum
    sides = [
        (quantum.queries, f"{quantum.name} made {_number(quantum)}"),
        (classical.queries, f"{_name(classical)} made {_number(classical)}"),
    ]
    (few, fewer), (many, more) = sorted(sides)
    opening = opening or f"In {standings.runner.limit:,} bits of memory"
    times = f", which is {many / few:,.2f} times as many" if few else ""
    return f"{opening}, {fewer} queries, and {more}{times}."


def _on_a_shuffle(shuffled: Standings | None) -> str:
    if shuffled is None or shuffled.speedup is None:
        return "On a seeded shuffle of the same values, the quantum run was not right."
    return _counts(shuffled, "On a seeded shuffle of them")


def _number(row: Row) -> str:
    if not row.queries_modelled:
        return f"{row.queries:,}"
    how = "partly modelled" if row.queries_modelled < row.queries else "modelled"
    return f"{row.queries:,} ({how})"


def _name(classical: Row) -> str:
    if classical.name != CLASSICAL:
        return f"your classical function {classical.name}"
    return f'the best classical algorithm that we know ("{classical.options["algorithm"]}")'


def _with_unbounded_memory(standings: Standings) -> list[str]:
    """Mention a single pass over the input, if that beats both sides."""
    reads = standings.runner.right.queries
    if all(reads < row.queries for row in (standings.classical, standings.quantum) if row):
        return [f"With unbounded memory, {reads:,} classical reads are enough."]
    return []


def _checked_only_here(standings: Standings) -> list[str]:
    sides = (standings.quantum, standings.classical)
    names = [row.name for row in sides if row and standings.is_rival(row)]
    return [f"The logic of {' and '.join(names)} was checked on this input only."] if names else []


def _remedy(standings: Standings) -> str:
    listed = able(ALGORITHMS, standings.runner.task.stat, "classical")
    built_in = standings.runner.row(CLASSICAL).options["algorithm"]
    return next((each.beaten_by for each in listed if each.name == built_in), "less memory")
