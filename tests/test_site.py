"""The site's settings, on a small manual. `make docs` builds the real one, in CI too."""

import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import classical
import qslide

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[1]
BROKEN = ["no-page.md", "guide.md#no-anchor", "#no-heading", "../examples/no_code.py"]
BAD_FORMULAS = [r"\nocommand x", "x^{unclosed", r"\frac{1}"]
DOLLARS = ["Cost Total $", "from $5 to $6", "$7-$8", "a $ here and a $ there"]
FORMULAS = r"""
It takes `one`, or $\sqrt{N}$, or $N$ steps.

$$
\frac{t}{N} < 1
$$

| column | cost |
| --- | --- |
| Cost Total $ | $n^2$ |
"""
MANUAL = {
    "README.md": "# Read me\n\n[The guide](docs/guide.md#a-step)\n",
    "examples/small.py": "print('a small example')\n",
    "package/linked.py": "print('a linked file')\n",
    "package/other.py": "print('no page links here')\n",
    "docs/index.md": "# Manual\n\n## Start\n\n- [First](../README.md)\n- [Second](guide.md)\n"
    "- [Third](broken.md)\n- [Fourth](reference-commands.md)\n"
    "- [Fifth](reference-results.md)\n- [Sixth](formulas.md)\n",
    "docs/guide.md": "# Guide\n\n## A step\n\n[Code](../examples/small.py)\n\n"
    "[More](../package/linked.py)\n",
    "docs/broken.md": "# Broken\n\n" + "".join(f"[link]({each})\n\n" for each in BROKEN),
    "docs/formulas.md": "\n\n".join(
        ["# Formulas", FORMULAS, *DOLLARS, *(f"${each}$" for each in BAD_FORMULAS), "$$\nx_\n$$"]
    ),
    "docs/unlisted.md": "# Not in the index\n",
    "docs/reference-commands.md": "# Commands\n",
    "docs/reference-results.md": "# Results\n",
}


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """Run the Makefile's own recipe on the small manual, with the Python of the tests."""
    root = tmp_path_factory.mktemp("manual")
    shutil.copytree(ROOT / "docs" / "site", root / "docs" / "site")
    for name, text in MANUAL.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text)
    settings = [f"BIN={Path(sys.executable).parent}", "VENV=.venv"]
    make = ["make", "-f", ROOT / "Makefile", "--assume-old=.venv/installed-docs", *settings, "docs"]
    done = subprocess.run(make, cwd=root, capture_output=True, text=True)
    return done, root / "build" / "site"


def test_the_site_is_built_and_fails_on_each_fault(build):
    done, site = build

    assert done.returncode != 0
    warnings = [line for line in done.stderr.splitlines() if "WARNING" in line]
    faults = ["no-page", "no-anchor", "no-heading", "no_code", "unlisted", *BAD_FORMULAS, "x_:"]
    assert len(warnings) == len(faults), done.stderr
    for fault in faults:
        assert any(fault in line for line in warnings), fault

    assert 'href="docs/guide.html#a-step"' in (site / "README.html").read_text()
    assert 'href="../examples/small.html"' in (site / "docs" / "guide.html").read_text()
    assert "a small example" in (site / "examples" / "small.html").read_text()
    assert "a linked file" in (site / "package" / "linked.html").read_text()
    assert not (site / "package" / "other.html").exists()
    assert "Usage: qslide sweep" in (site / "docs" / "reference-commands.html").read_text()

    formulas = (site / "docs" / "formulas.html").read_text()
    assert formulas.count("<math") == 4
    assert "</code>, or " in formulas
    assert "<msqrt><mi>N</mi></msqrt></math>,</span> or <math>" in formulas
    assert re.search(r'class="math-wrapper[^>]*>\s*<math display="block"><mfrac>', formulas)
    for text in DOLLARS:
        assert f"<p>{text}</p>" in formulas

    results = (site / "docs" / "reference-results.html").read_text()
    for kind in returned_classes() - {qslide.Result}:
        assert f'id="{kind.__module__}.{kind.__name__}"' in results

    from_elsewhere = r"""(src=|<link [^>]*href=|url\(|@import )["']?(https?:)?//"""
    for file in [*site.rglob("*.html"), *site.rglob("*.css")]:
        assert not re.search(from_elsewhere, file.read_text()), file


def returned_classes():
    """Return the classes of our own that the public functions return."""
    names = (getattr(package, name) for package in (qslide, classical) for name in package.__all__)
    kinds = {inspect.signature(f).return_annotation for f in names if inspect.isfunction(f)}
    return {kind for kind in kinds if kind.__module__.startswith(("qslide.", "classical."))}
