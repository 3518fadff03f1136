"""Sphinx's settings for `make docs`.

The source folder is the repository's root, so a relative link means the same in both places.
"""

import logging
import re
import sys
from pathlib import Path

import qslide

sys.path.insert(0, str(Path(__file__).parent))
logging.getLogger("qiskit").setLevel(logging.WARNING)  # the theme's colours turn on every log


def _linked_code() -> list[str]:
    """Return the Python files that the manual links to. Each becomes a page."""
    pages = Path(__file__).parents[1].glob("*.md")
    manual = "\n".join(page.read_text(encoding="utf-8") for page in pages)
    return sorted(set(re.findall(r"\.\./([\w/]+\.py)\b", manual)))


project = "qslide"
release = qslide.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "formulas", "generated_parts"]

root_doc = "docs/index"
include_patterns = ["README.md", "docs/*.md", "docs/*.ipynb", "examples/*.py", *_linked_code()]
exclude_patterns = [".*", "build"]  # which saves walking through them
source_suffix = dict.fromkeys([".md", ".ipynb", ".py"], "myst-nb")

myst_heading_anchors = 6  # the anchors that GitHub gives to headings
smartquotes = False  # or the -- of an option would become a dash
nb_execution_mode = "off"  # the tests check the outputs that the tutorial stores

myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_space = False  # as on GitHub, so that a lone $ stays a dollar
myst_dmath_allow_digits = False  # and so do those of $5-$6
myst_dmath_allow_labels = False  # which GitHub does not know
html_math_renderer = "mathml"

default_role = "py:obj"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
napoleon_custom_sections = [("Algorithms", "params_style")]
python_display_short_literal_types = True
python_use_unqualified_type_names = True
strip_signature_backslash = True  # or the keyword as_ would lose its underscore
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"qslide {release}"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_extra_path = ["index.html"]
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # a page that is opened as a file may not fetch another
