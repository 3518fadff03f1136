"""A Sphinx extension that turns the pages' LaTeX into MathML, which browsers draw by themselves.

The site thus needs no script and no network for its formulas. The converter is math-core, because
it refuses an unknown command or an unclosed brace, where others pass it on to the page.
"""

import re

from docutils import nodes  # type: ignore[import-untyped]
from math_core import LatexError, LatexToMathML
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

_CONVERTER = LatexToMathML(fancy_error=False)
_LOGGER = logging.getLogger(__name__)


def _write_formula(page: HTML5Translator, formula: nodes.math | nodes.math_block) -> None:
    """Write the formula, or give a warning, which fails `make docs`."""
    latex = formula.astext().strip()
    is_displayed = isinstance(formula, nodes.math_block)
    try:
        page.body.append(_CONVERTER.convert_with_local_state(latex, displaystyle=is_displayed))
    except LatexError as error:
        _LOGGER.warning("cannot typeset %s: %s", latex, error, location=formula)
    raise nodes.SkipNode


def _keep_punctuation(_: Sphinx, page: nodes.document, _name: str) -> None:
    """Tie each formula to the punctuation after it, which could otherwise start a line."""
    for formula in list(page.findall(nodes.math)):
        following = formula.next_node(descend=False, siblings=True)
        if not isinstance(following, nodes.Text):
            continue
        if marks := re.match(r"[.,:;?)]+|'s", following):
            parent = formula.parent
            place = parent.index(formula)
            parent[place] = nodes.inline(
                "", "", formula, nodes.Text(marks[0]), classes=["unbroken"]
            )
            parent[place + 1] = nodes.Text(following[marks.end() :])


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", _keep_punctuation)
    app.add_html_math_renderer(
        "mathml",
        inline_renderers=(_write_formula, None),
        block_renderers=(_write_formula, None),
    )
