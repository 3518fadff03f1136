"""The page in a real browser. With QSLIDE_NEED_BROWSER set, lacking one is a failure."""

import os
import re
import shutil
import time

import pytest
from selenium import webdriver
from selenium.webdriver import ChromeService, Keys

import qslide

NASTY = "</script><img src=x>$"


@pytest.fixture(scope="module")
def story():
    return qslide.explain([f"{NASTY}{v}" for v in qslide.generate("uniform", 48, 2)], seed=2)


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
def page(browser, story, tmp_path):
    (file := tmp_path / "run.html").write_text(story.to_html(), "utf-8")
    browser.get(file.as_uri())
    yield browser
    assert browser.get_log("browser") == []


def text(page, name):
    return page.find_element("id", name).text


def press(page, keys):
    webdriver.ActionChains(page, duration=0).send_keys(keys).perform()


def test_stepping_shows_the_numbers_of_the_trace(page, story):
    for search in story.block.searches[:3]:
        queries = search.queries_before
        for each in search.rounds[:12]:
            assert text(page, "quantum") == f"{queries:,}"
            press(page, Keys.RIGHT * each.iterations)
            shown = re.search(r"([\d.]+)%", text(page, "story"))  # as the page works it out
            assert float(shown[1]) == pytest.approx(100 * each.chance, abs=0.051)
            press(page, Keys.RIGHT)
            queries += each.queries
            assert text(page, "quantum") == f"{queries:,}"
            assert (f"at position {each.found}" in text(page, "story")) == (each.found is not None)
            press(page, Keys.RIGHT)
        if len(search.rounds) > 12:
            break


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


def test_values_stay_text_and_a_phone_needs_no_scrolling_sideways(page):
    assert NASTY in text(page, "held")
    assert not page.find_elements("tag name", "img")
    phone = {"width": 360, "height": 740, "deviceScaleFactor": 2, "mobile": True}
    page.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    assert page.execute_script("return document.documentElement.scrollWidth") <= 360
