"""A Sphinx extension that turns the pages' LaTeX into MathML, which browsers draw by themselves.

The site thus needs no script and no network for its formulas. The converter is math-core, because
it refuses an unknown command or an unclosed brace, where others pass it on to the page.
"""

from docutils import nodes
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


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer(
        "mathml",
        inline_renderers=(_write_formula, None),
        block_renderers=(_write_formula, None),
    )
