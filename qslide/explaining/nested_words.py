"""What a nested search does, in the sentences that the terminal and the page share."""

from qslide.nesting.design import Attempt


def task(attempt: Attempt) -> str:
    shape = attempt.shape
    quantifier = "every one" if shape.is_every else "any"
    return (
        f"This block searches {shape.outer:,} candidates. One is marked if {quantifier} of its "
        f"{shape.inner:,} inner candidates passes the test, and that takes a search of its own."
    )


def an_attempt(attempt: Attempt) -> str:
    shape = attempt.shape
    loads = f"loads {shape.outer_reads:,} values for each, " if shape.outer_reads else ""
    sought = "fails" if shape.is_every else "passes"
    flag = "it finds none" if shape.is_every else "it finds one"
    inner = attempt.queries - shape.outer_reads
    return (
        f"An attempt takes all candidates in superposition, {loads}and searches their inner ones "
        f"for one that {sought}. That is a fixed-point search, which cannot overshoot: its "
        f"{attempt.iterations:,} iterations and its last load take {inner:,} queries, and it "
        f"misses with a chance of at most {attempt.slip:.2g}. A flag is set if {flag}. The whole "
        f"attempt takes {attempt.queries:,} queries."
    )


def a_round(attempt: Attempt) -> str:
    shape = attempt.shape
    text = (
        "A round of j outer iterations makes 2j + 1 attempts, since each iteration undoes one and "
        "does it again. It sets the flag with chance sin^2((2j+1)a), where sin^2(a) is that of one "
        f"attempt. Reading what it measured takes {shape.outer_reads + shape.inner_reads:,} more."
    )
    if shape.is_every:
        text += (
            " A miss sets the flag falsely, so a certified inner search then checks the candidate."
        )
    return text
