"""The page in a real browser. With QSLIDE_NEED_BROWSER set, lacking one is a failure."""

import os
import re
import shutil
import time
from itertools import pairwise

import numpy as np
import pytest
from selenium import webdriver
from selenium.webdriver import ChromeService, Keys

import qslide
from examples.fingerprints import fingerprints
from examples.minimum import durr_hoyer
from tests.qslide.explaining.test_own_searches import TEXT, counts_a, search_shifts

pytestmark = pytest.mark.slow

NASTY = "</script><img src=x>$"
PROJECTOR = {"width": 1366, "height": 768, "deviceScaleFactor": 1, "mobile": False}
PHONE = {"width": 360, "height": 740, "deviceScaleFactor": 2, "mobile": True}
SHORT_PHONE = PHONE | {"width": 390, "height": 720}

# Draws the page again, and returns each text on the strip, with its left, right and baseline.
WRITTEN_ON_THE_STRIP = """
    const pen = document.getElementById("strip").getContext("2d");
    const written = [];
    pen.fillText = (text, x, y) => written.push([text, x, x + pen.measureText(text).width, y]);
    render();
    delete pen.fillText;
    return written;
"""
LOWEST_EDGE = """
    const parts = [...document.querySelectorAll("main section, main section > *")];
    return Math.max(...parts.map((part) => part.getBoundingClientRect().bottom));
"""
# Scrolls through the page, and lists the controls that miss a click on a corner or the middle.
# Those of the playback must always be in view. The others count where they are clear of those.
OUT_OF_REACH = """
    const nav = document.querySelector("nav");
    const controls = [...document.querySelectorAll("button, select, input, #amplitudes")];
    const missed = new Set();
    for (let y = 0; y < document.documentElement.scrollHeight - innerHeight + 12; y += 12) {
      scrollTo(0, y);
      for (const control of controls.filter((each) => each.offsetWidth)) {
        const { left, right, top, bottom } = control.getBoundingClientRect();
        const isClear = top >= nav.getBoundingClientRect().bottom && bottom <= innerHeight;
        if (!isClear && !nav.contains(control)) continue;
        const middle = [(left + right) / 2, (top + bottom) / 2];
        const points = [[left + 4, top + 4], middle, [right - 4, bottom - 4]];
        if (points.some((at) => document.elementFromPoint(...at) !== control)) missed.add(control);
      }
    }
    return [...missed].map((control) => control.id || control.textContent);
"""
SMALLEST_CONTROL = """
    const controls = [...document.querySelectorAll("button, select, input")];
    const shown = controls.filter((each) => each.offsetWidth);
    return Math.min(...shown.flatMap((each) => [each.offsetWidth, each.offsetHeight]));
"""
# For each block of the sliding phase as it ends, and for the end of the run: the window that is
# drawn, the count under it, whether that is in view, and what the outputs say.
ENDS_OF_BLOCKS = """
    const slid = ({ settled, block }) => settled && block.phase === "blocks";
    return answerFrames.filter((at) => slid(frameAt(at))).map((at) => {
      show(at);
      const [{ first, stop }] = stripParts(frameAt(at)).above;
      const cell = element("answers").rows[4].lastChild;
      const edge = element("asked").getBoundingClientRect().right;
      const isInView = cell.getBoundingClientRect().right < edge + 1;
      return [first, stop, cell.textContent, isInView, element("output").textContent];
    });
"""


@pytest.fixture(scope="module")
def story():
    return qslide.explain([f"{NASTY}{v}" for v in qslide.generate("uniform", 48, 2)], seed=2)


@pytest.fixture(scope="module")
def small():
    return qslide.explain(window=16, seed=1)


@pytest.fixture(scope="module")
def browser():
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        give_up = pytest.fail if os.environ.get("QSLIDE_NEED_BROWSER") else pytest.skip
        give_up("no browser: install chromium and chromium-driver to test the page")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    off = ("gpu", "quic", "sync", "dev-shm-usage", "background-networking", "component-update")
    for argument in ("headless=new", "no-first-run", *(f"disable-{each}" for each in off)):
        options.add_argument(f"--{argument}")
    if os.geteuid() == 0:  # Chromium does not start as root with its sandbox
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(options, ChromeService(driver)) as started:
        yield started


@pytest.fixture
def opened(browser, tmp_path):
    """Give a function that opens a story's page in a viewport of some size."""

    def open_page(story, screen=PROJECTOR):
        (file := tmp_path / "run.html").write_text(story.to_html(), "utf-8")
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.get(file.as_uri())
        return browser

    yield open_page
    assert browser.get_log("browser") == []


@pytest.fixture
def page(opened, story):
    return opened(story)


def text(page, name):
    """Return what an element shows, more quickly than Selenium does."""
    shown = "return part.checkVisibility() ? part.innerText : ''"
    return page.execute_script(f"const part = element('{name}'); {shown}")


def press(page, keys):
    webdriver.ActionChains(page, duration=0).send_keys(keys).perform()


def chance(page):
    return float(re.search(r"([\d.]+)%", text(page, "story"))[1]) / 100


def lit(page):
    return texts(page, ".lit")


def texts(page, selector):
    parts = f"[...document.querySelectorAll('{selector}')]"
    return page.execute_script(f"return {parts}.map((part) => part.textContent)")


def enter(page, name, value):
    keys = Keys.CONTROL, "a", Keys.NULL, Keys.DELETE, f"{value}\n"
    page.find_element("id", name).send_keys(*keys)


def answer_rows(page):
    rows = "[...document.getElementById('answers').rows]"
    return page.execute_script(f"return {rows}.map((r) => [...r.cells].map((c) => c.textContent))")


@pytest.mark.parametrize("window", [None, 16])
def test_the_readme_s_examples_open_on_a_round_that_finds_by_iterating(window, opened):
    page = opened(qslide.explain(window=window, seed=1))
    marked, states, padding = re.search(
        r"t = (\d+) of N = ([\d,]+) states, with (\d+)", text(page, "arithmetic")
    ).groups()
    assert int(marked) > 0 and 3 * int(padding) < int(states.replace(",", ""))
    iterations = int(re.search(r"has (\d+) iteration", text(page, "story"))[1])
    assert iterations > 0 and lit(page) == ["prepare"]
    at_first = chance(page)
    press(page, Keys.RIGHT * (2 * iterations + 1))
    assert chance(page) > at_first and "It found" in text(page, "story")
    assert page.execute_script(LOWEST_EDGE) <= 768


def test_it_shows_what_leaves_and_enters_each_answer_and_the_count(opened, small):
    page = opened(small)
    x = qslide.generate("uniform", 16, 1).tolist()
    roles, values, replies, _, counts = answer_rows(page)
    assert roles[1:] == ["leaves", "enters"] * 3
    assert values[1:] == [str(x[at]) for at in (12, 28, 13, 29, 14, 30)]
    assert replies[1:] == ["?"] * 4 + [""] * 2
    assert counts == [f"count, from {len(set(x[12:28]))}"] + [""] * 6

    page.find_element("id", "answer").click()
    assert answer_rows(page)[2][1:5] == ["?", "at 21", "?", "?"] and x[21] == x[28]
    assert "the count does not rise" in text(page, "story")

    press(page, "a" * len(small.blocks[-1].searches))
    _, _, replies, changes, counts = answer_rows(page)
    assert (replies[1], changes[1:]) == ("no", ["\N{MINUS SIGN}1"] + ["0"] * 5)
    windows = [x[start : start + size] for start in (13, 14, 15) for size in (15, 16)]
    assert counts[1:] == [str(len(set(each))) for each in windows]
    assert "the count goes from 12 to 11" in text(page, "story")
    assert text(page, "quantum") == str(small.sides["quantum"].queries)


def test_space_plays_and_pauses_whatever_was_clicked_last(opened, small):
    page = opened(small)
    page.execute_script("window.setInterval = () => 1")  # so that only a click moves it on
    state = "return [current, document.documentElement.dataset.theme]"
    for control in ("forward", "play", "theme", "slider", "iterations"):
        page.find_element("id", control).click()
        before = page.execute_script(state)
        labels = [text(page, "play")]
        for _ in range(2):
            press(page, " ")
            labels.append(text(page, "play"))
        assert labels[0] == labels[2] != labels[1], control
        assert page.execute_script(state) == before, control


def test_the_keys_work_wherever_the_focus_is(opened, small):
    def after(control, keys):
        page.execute_script(f"show(0); element('{control}').focus()")
        press(page, keys)
        return page.execute_script("return [current, element('speed').value, Boolean(timer)]")

    page = opened(small)
    first_answer, last = page.execute_script("return [answerFrames[0], lastFrame]")
    assert after("forward", "  ") == [2, "1", False]
    assert after("speed", Keys.RIGHT) == [1, "1", False]
    assert after("speed", Keys.END) == [last, "1", False]
    assert after("speed", "f" + Keys.RIGHT * 3 + Keys.LEFT) == [2, "12", False]
    assert after("play", "A") == after("position", "a") == [first_answer, "12", False]
    assert after("position", Keys.RIGHT) == [0, "12", False]


@pytest.mark.parametrize("screen", [PROJECTOR, SHORT_PHONE], ids=["projector", "phone"])
def test_every_control_takes_a_click_at_every_scroll_position(screen, opened, small):
    page = opened(small, screen)
    for mode in ("show(current)", "iterate(2)"):
        page.execute_script(mode)
        assert page.execute_script(OUT_OF_REACH) == []
        assert page.execute_script(SMALLEST_CONTROL) >= (44 if screen["mobile"] else 24)


def test_a_change_that_cannot_be_made_gets_a_message_and_leaves_the_run_shown(opened, small):
    page = opened(small)
    for position in (14, 28, 16.5, ""):
        enter(page, "position", position)
        assert text(page, "refusal") == "Only the searched positions can be marked: 15 to 27."
    enter(page, "states", 0)
    assert "from 1 to 65,536" in text(page, "refusal")
    page.execute_script("iterate(-1)")
    assert "from 0 to 9,999" in text(page, "refusal")
    page.execute_script("const target = element('amplitudes'); toggleBar({ target, offsetX: 1e4 })")
    assert "padding" in text(page, "refusal") and not text(page, "left")
    enter(page, "position", 15)
    assert not text(page, "refusal") and "t = 4 of" in text(page, "arithmetic")


@pytest.mark.parametrize("algorithm", ["tuned", "paper"])
def test_a_block_ends_with_its_count_in_view_under_its_window_and_in_the_outputs(algorithm, opened):
    x = qslide.generate("uniform", 24, 1).tolist()
    page = opened(qslide.explain(x, 24, algorithm=algorithm, seed=1), PHONE)
    ends = page.execute_script(ENDS_OF_BLOCKS)
    assert ends[-1][:2] == [23, 47]
    for first, stop, count, is_in_view, output in ends:
        assert int(count) == len(set(x[first:stop])) and is_in_view
        assert output == f"window {stop - 24} gives {len(set(x[stop - 24 : stop]))}"


def test_the_end_has_the_last_count_if_the_last_blocks_are_not_on_the_page(opened):
    story = qslide.explain(window=16, block=range(1, 2), seed=1)
    page = opened(story)
    press(page, Keys.END)
    assert text(page, "asked").startswith(f"The last window gives {story.outputs[-1]}.")
    assert not text(page, "answers")


@pytest.mark.parametrize("screen", [PROJECTOR, PHONE], ids=["projector", "phone"])
def test_the_strip_has_every_label_and_none_covers_another(screen, opened, small):
    page = opened(small, screen)
    written = page.execute_script(WRITTEN_ON_THE_STRIP)
    values = [str(value) for value in qslide.generate("uniform", 16, 1)]
    spans = ["window: 12 to 27", "leave: 12 to 14", "searched: 15 to 27", "enter: 28 to 30"]
    assert sorted(each[0] for each in written) == sorted([*values, *map(str, range(31)), *spans])
    by_line = sorted((y, left, right) for _, left, right, y in written)
    for (y, _, right), (next_y, left, _) in pairwise(by_line):
        assert y < next_y or right < left
    assert max(right for _, _, right in by_line) <= page.find_element("id", "strip").size["width"]


@pytest.mark.parametrize("screen", [PROJECTOR, PHONE], ids=["projector", "phone"])
def test_a_long_value_is_cut_short_and_the_others_stay(screen, opened):
    x = ["a", "b", "c", "W" * 24] * 8
    page = opened(qslide.explain(x, 16, seed=1), screen)
    labels = [each[0] for each in page.execute_script(WRITTEN_ON_THE_STRIP)][: len(x)]
    assert re.fullmatch("(abcW+\N{HORIZONTAL ELLIPSIS}){8}", "".join(labels))


@pytest.mark.parametrize("name", ["walk", "general-walk"])
def test_a_walk_shows_its_set_its_newcomer_and_both_reflections(name, opened):
    def members():
        return texts(page, "#set .member")

    story = qslide.explain(algorithm=name, window="all", length=64, generate="planted", seed=1)
    page = opened(story)
    before = members()
    assert len(set(before)) == story.sides["quantum"].options["held"]
    press(page, Keys.RIGHT * (2 if name == "walk" else 1))
    assert (lit(page), members()) == (["reflect members"], before)
    chosen = text(page, "swap").split()[-1]
    press(page, Keys.RIGHT)
    assert lit(page) == ["unload", "reflect newcomers", "load"]
    newcomer = re.fullmatch(rf"newcomer (\d+) in place of {chosen}", text(page, "swap"))[1]
    assert members() == [newcomer if each == chosen else each for each in before]
    step = next(each for each in story.steps if each.queries == len(before) + 2)
    assert text(page, "quantum-chance") == f"{step.chance:.1%}"
    assert "cancel" in text(page, "dips")
    stories = page.execute_script("return trace.pairs.moves.map((_, step) => moveStory({ step }))")
    assert not re.search("partial reflection, by (0|180)°", " ".join(stories))

    press(page, Keys.END)
    assert texts(page, "#set .found") == [str(at) for at in story.pair]
    assert len(set(members())) == len(before)
    *parts, total = map(float, re.findall(r"([\d.]+)%", text(page, "kinds-sum")))
    assert f"{total}%" == text(page, "quantum-chance")
    assert sum(parts) == pytest.approx(total) if name == "general-walk" else not parts


def test_stepping_shows_the_numbers_of_the_trace(page, story):
    page.execute_script("show(firstFrameOf(trace.blocks.find((b) => b.phase === 'blocks')))")
    for search in story.block.searches[:3]:
        queries = search.queries_before
        assert f"t = {search.marked} of N = {story.block.states} " in text(page, "arithmetic")
        for each in search.rounds[:12]:
            assert (text(page, "quantum"), lit(page)) == (f"{queries:,}", ["prepare"])
            press(page, Keys.RIGHT * 2 * each.iterations)
            assert chance(page) == pytest.approx(each.chance, abs=0.00051)  # the page's own figure
            press(page, Keys.RIGHT)
            queries += each.queries
            assert (text(page, "quantum"), lit(page)) == (f"{queries:,}", ["measure"])
            assert (f"at position {each.found}" in text(page, "story")) == (each.found is not None)
            press(page, Keys.RIGHT)
        if len(search.rounds) > 12:
            break


def test_the_reader_s_own_search_follows_the_matrices_and_overshoots(page, story):
    recorded = text(page, "story"), text(page, "quantum")
    assert not page.find_element("id", "left").is_displayed()
    enter(page, "states", 12)
    for position in [*page.execute_script("return [...own.marks]"), 3, 7]:
        enter(page, "position", position)
    enter(page, "iterations", 3)
    assert page.find_element("id", "left").is_displayed()
    assert "t = 2 of N = 12 states." in text(page, "arithmetic")
    assert "overshot" in text(page, "story")

    page.execute_script("document.activeElement.blur()")
    press(page, Keys.LEFT * 6)
    state = np.full(12, 12**-0.5)
    for step in range(6):
        press(page, Keys.RIGHT)
        flipped = np.where(np.isin(range(12), [3, 7]), -state, state)
        state = 2 * state.mean() - state if step % 2 else flipped
        drawn = page.execute_script("return amplitudes(own, stateOf(own))")
        assert [drawn["marked"], drawn["other"]] == pytest.approx(state[[3, 0]])
        assert lit(page) == (["diffuse"] if step % 2 else ["load", "test", "unload"])
        assert chance(page) == pytest.approx(2 * state[3] ** 2, abs=0.00051)

    bars = page.find_element("id", "amplitudes")
    last = int(0.45 * bars.size["width"])
    webdriver.ActionChains(page, duration=0).move_to_element_with_offset(
        bars, last, 0
    ).click().perform()
    assert page.execute_script("return [...own.marks]") == [3, 7, 11]
    press(page, Keys.ESCAPE)
    assert (text(page, "story"), text(page, "quantum")) == recorded


def test_dark_mode_darkens_the_page(page):
    def lightness():
        colour = page.find_element("tag name", "html").value_of_css_property("background-color")
        return int(re.search(r"\d+", colour)[0])

    before = lightness()
    page.find_element("id", "theme").click()
    assert lightness() < 64 < 192 < before


@pytest.mark.parametrize(
    "options",
    [
        {"algorithm": "paper", "window": 16, "phase": "first-window"},
        {"algorithm": "paper", "window": 16},
        {"algorithm": "hold", "window": 16, "generate": "planted"},
        {"algorithm": "nested", "window": "all", "length": 64, "generate": "distinct"},
        {"algorithm": "walk"},
        {"algorithm": "general-walk", "window": 16},
        {"algorithm": durr_hoyer, "stat": "min", "window": 8},
        {"algorithm": fingerprints, "window": 16},
        {"window": 16, "generate": "constant"},
        {"window": 10240, "space": 8, "block": range(2, 3)},  # too long for the page to hold
    ],
)
def test_every_algorithm_fits_a_projector_and_plays_to_its_total(options, opened):
    story = qslide.explain(**options, seed=1)
    browser = opened(story)
    edges = browser.execute_script(
        f"const lowest = () => {{ {LOWEST_EDGE} }};"
        "return Array.from({ length: 21 }, (_, at) => (show((at * lastFrame) / 20), lowest()));"
    )
    assert max(edges) <= 768
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 1366
    assert (
        browser.execute_script("return frameAt(current).queries") == story.sides["quantum"].queries
    )
    if story.steps:
        is_found = story.pair[0] >= 0
        assert bool(texts(browser, "#set .found")) == bool(texts(browser, "#set *")) == is_found
    agree = "return rounds.every((r) => marksOf(r.block, r.search).size === r.search.marked)"
    assert browser.execute_script(agree)


def test_the_end_shows_the_totals_the_ledgers_and_the_verdict(page, story):
    press(page, Keys.END)
    for side, row in (("quantum", "quantum-tuned"), ("classical", "classical")):
        assert text(page, side) == f"{story.comparison[row].queries:,}"
        bits = sum(e["bits"] for e in story.comparison[row].ledger if "blocks" in e["phase"])
        assert f"{bits} in all" in text(page, f"{side}-ledger")
    assert text(page, "verdict") == story.comparison.summary


def test_it_plays_and_the_slider_follows(page):
    slider = page.find_element("id", "slider")
    before = int(slider.get_property("value"))
    page.find_element("id", "play").click()
    deadline = time.monotonic() + 30
    while int(slider.get_property("value")) == before and time.monotonic() < deadline:
        time.sleep(0.1)
    assert int(slider.get_property("value")) > before
    slider.send_keys(Keys.HOME)
    assert text(page, "play") == "Play"
    assert text(page, "block").startswith("first window")


def test_values_stay_text_and_a_phone_needs_no_scrolling_sideways(opened, story):
    page = opened(story, PHONE)
    assert NASTY in text(page, "answers")
    assert not page.find_elements("tag name", "img")
    assert page.execute_script("return document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize(
    ("function", "words"),
    [(search_shifts, "It found candidate 8, whose"), (counts_a, "The estimate is their middle")],
)
def test_it_plays_searches_over_candidates_and_counts(opened, function, words):
    story = qslide.explain(TEXT, "all", stat=len, algorithm=function, seed=3)
    page = opened(story)
    page.execute_script("show(lastFrame - 1)")
    assert words in page.find_element("id", "story").text
    assert page.find_element("id", "quantum").text == f"{story.sides['quantum'].queries:,}"
    assert not page.get_log("browser")
