"""The comments at the top of a text file, one of which may be its header."""

import re
from collections.abc import Callable
from dataclasses import replace

from classical.encoding.text import LINE_END
from qslide.io.aligned import AlignedText
from qslide.io.decimals import is_numeric
from qslide.io.delimited import sample, usual_width
from qslide.io.headers import find_header_by_name
from qslide.io.layout import Layout, detect_delimiter

_COMMENTS = re.compile(r"(#([ \t#][^\r\n]*)?(\r\n|\r|\n))+")
_HASH_LINES = re.compile(r"(#[^\r\n]*(\r\n|\r|\n))+")


def strip_comments(
    text: str, layout: Layout, aligned: Callable[[str], AlignedText]
) -> tuple[str, Layout, list[str]]:
    """Leading comments become blank lines, all but one that names the table's columns."""
    wanted, comments = layout.column, _COMMENTS.match(text)
    by_name = bool(wanted and not wanted.isdecimal())
    if wanted and wanted.startswith("#") and text.startswith(wanted):  # as in "# of items"
        return text, layout, []
    if (hash_lines := _HASH_LINES.match(text)) and (
        layout.header or (wanted and layout.header is None)
    ):
        *lines, _ = LINE_END.split(hash_lines[0])
        body, named = text[hash_lines.end() :], replace(layout, header=True)
        for at, line in reversed(list(enumerate(lines))):
            bare = line.lstrip("#")
            for names in (bare.rjust(len(line)), bare.lstrip(" "), line):
                table = "\n" * at + names + "\n" * (len(lines) - at) + body
                if _is_header(table, named, by_name, bool(layout.header), aligned):
                    how = ", with # as a name" * (names == line and line.startswith("# "))
                    return table, named, [f"line {at + 1} taken as the header{how}"]
    rest = text[comments.end() :] if comments else ""
    if not comments or not rest.strip() or (layout.header is False and _HASH_LINES.match(rest)):
        return text, layout, []
    count = len(LINE_END.findall(comments[0]))
    return "\n" * count + rest, layout, [f"comments up to line {count} skipped"]


def _is_header(
    text: str, layout: Layout, by_name: bool, stated: bool, aligned: Callable[[str], AlignedText]
) -> bool:
    """Whether the first line names the columns of the rest, which has no header of its own."""
    try:
        delimiter = layout.delimiter or detect_delimiter(text, layout)
        if delimiter == " " and (table := aligned(text).as_tab_separated(layout.column or "1")):
            text, delimiter = table, "\t"
        first, *below = sample(text, delimiter)
    except ValueError:
        return False
    if not below or len(first[1]) != usual_width(below):
        return False
    if len(first[1]) == 1 and all("  " in cells[0] for _, cells in below):
        return False
    if by_name:
        wanted = str(layout.column)
        return (
            find_header_by_name([first], wanted) == 0
            and find_header_by_name(below[:1], wanted) is None
        )
    delimited = delimiter not in (None, " ") and first[1] != below[0][1]
    return any(map(is_numeric, below[0][1])) and (stated or delimited)
