"""What a circuit does, in words, from its metadata."""

from typing import Any

from classical.moments.questions import FIRST_WINDOW

_VALUES_NAMED = 16


def described(about: dict[str, Any]) -> str:
    seed = f", with seed {about['seed']}," if "seed" in about else ""
    chance = f"probability {about['success_probability']:.4f}"
    if "rounds" in about:
        return (
            f'Round {about["block"]} of "{about["algorithm"]}"{seed} makes {about["queries"]:,} '
            f"queries on {about['items']:,} values, and finds that there is a pair with {chance}. "
            f"The algorithm has {about['rounds']:,} in all."
        )

    who = f"This circuit{seed}"
    if about["algorithm"]:
        phase = " of the first window" if about.get("phase") == FIRST_WINDOW else ""
        who = f'Block {about["block"]}{phase} of "{about["algorithm"]}"{seed} first'
    size = about["states"] - about["padding"]
    padding = f" The search is padded to {about['states']:,} states." if about["padding"] else ""
    count = about["iterations"]
    iterations = "1 iteration" if count == 1 else f"{count:,} iterations"
    items = "candidates" if "candidates" in about else "positions"
    return (
        f"{who} {_task(about, size)}. "
        f"Matches: {len(about['marked']):,} of these {size:,} {items}.{padding} "
        f"After {iterations}, the circuit measures a match with {chance} (modelled)."
    )


def _task(about: dict[str, Any], size: int) -> str:
    if "quantifier" in about:
        quantifier = "every one" if about["quantifier"] == "every" else "any"
        return (
            f"searches for a candidate for which {quantifier} of "
            f"{about['inner_candidates']:,} inner ones passes, in {about['queries']:,} queries"
        )
    if "candidates" in about:
        return f"searches among candidates that each load {about['reads']:,} of the input's values"
    if "counts_within" in about:
        return f"counts {_values(about)} among {_positions(about, size)}, by rounds such as this"
    return f"searches {_positions(about, size)} for {_values(about)}"


def _positions(about: dict[str, Any], size: int) -> str:
    """Name the `size` positions that are searched."""
    skipped = range(*about["skipped"]) if about["skipped"] else range(0)
    first = about["first_position"]
    last = first + size + len(skipped) - 1
    text = f"positions {first:,} to {last:,}"
    if skipped.stop:
        text += f", but for {skipped.start:,} to {skipped.stop - 1:,},"
    return text


def _values(about: dict[str, Any]) -> str:
    """Name the values that are looked for."""
    values = [*about["target_values"], *about.get("absent_values", ())]
    text = ", ".join(f"{value!r:.40}" for value in values[:_VALUES_NAMED]) or "no value"
    if len(values) > _VALUES_NAMED:
        text += f" and {len(values) - _VALUES_NAMED:,} more"
    return text
