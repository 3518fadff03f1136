"""The comments at the top of a text file, one of which may be its header."""

import re
from collections.abc import Callable
from dataclasses import replace

from classical.encoding.text import LINE_END
from qslide.io.aligned import AlignedText
from qslide.io.decimals import is_numeric
from qslide.io.delimited import sample, sampled_part, usual_width
from qslide.io.headers import find_header_by_name
from qslide.io.layout import Layout, detect_delimiter

_COMMENTS = re.compile(r"(#([ \t#][^\r\n]*)?(\r\n|\r|\n))+")
_HASH_LINES = re.compile(r"(#[^\r\n]*(\r\n|\r|\n))+")


def strip_comments(
    text: str, layout: Layout, aligned: Callable[[str], AlignedText]
) -> tuple[str, Layout, list[str]]:
    """Blank the leading comments, except one that names the table's columns.

    The result is the new text, its layout, and notes for the user.
    """
    wanted, comments = layout.column, _COMMENTS.match(text)
    if wanted and wanted.startswith("#") and text.startswith(wanted):  # as in "# of items"
        return text, layout, []
    hashes = _HASH_LINES.match(text)
    if hashes and (layout.header or (wanted and layout.header is None)):
        *lines, _ = LINE_END.split(hashes[0])
        start = sampled_part(body := text[hashes.end() :], layout.delimiter)
        for at, line in reversed(list(enumerate(lines))):
            bare = line.lstrip("#")
            for names in (bare.rjust(len(line)), bare.lstrip(" "), line):
                top = "\n" * at + names + "\n" * (len(lines) - at)
                if _is_header(top, start, body, layout, aligned):
                    how = ", with # as a name" * (names == line and line.startswith("# "))
                    note = f"line {at + 1} taken as the header{how}"
                    return top + body, replace(layout, header=True), [note]
    rest = text[comments.end() :] if comments else ""
    if not comments or not rest.strip() or (layout.header is False and _HASH_LINES.match(rest)):
        return text, layout, []
    count = len(LINE_END.findall(comments[0]))
    return "\n" * count + rest, layout, [f"comments up to line {count} skipped"]


def _is_header(
    top: str, start: str, body: str, layout: Layout, aligned: Callable[[str], AlignedText]
) -> bool:
    """Return whether the line in `top` names the columns of a `body` with no header of its own.

    The `start` of the body decides, unless `top` may open a quote or spaces align the columns.
    """
    text, wanted = top + (body if '"' in top else start), layout.column or "1"
    try:
        delimiter = layout.delimiter or detect_delimiter(text, layout)
        if delimiter == " " and (table := aligned(top + body).as_tab_separated(wanted)):
            text, delimiter = table, "\t"
        first, *below = sample(text, delimiter)
    except ValueError:
        return False
    if not below or len(first[1]) != usual_width(below):
        return False
    if len(first[1]) == 1 and all("  " in cells[0] for _, cells in below):
        return False
    if not wanted.isdecimal():
        named = find_header_by_name([first], wanted) == 0
        return named and find_header_by_name(below[:1], wanted) is None
    delimited = delimiter not in (None, " ") and first[1] != below[0][1]
    return any(map(is_numeric, below[0][1])) and (layout.header or delimited)
