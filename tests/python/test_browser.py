"""One report, in headless Chromium. Every name in its study is an attempt to become markup."""

import base64
import csv
import io
import json
import os
import shutil
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

pytest.importorskip("matplotlib")
webdriver = pytest.importorskip("selenium.webdriver")
waiting = pytest.importorskip("selenium.webdriver.support.wait")

TITLE = "</title></script><img src=x onerror=alert(1)> & “$x^$” <!--"
CROWD = "<script>$_$"
VARIANTS = ["=1+1", "_<i>$x^$"]
STUDY = f"""\
# </pre><script>alert(2)</script>
title = "{TITLE}"
units = "grid"
[plan]
room = [16, 7]
[exits."<b>$x^$"]
area = [15, 2, 1, 2]
[crowds."{CROWD}"]
area = [0, 0, 3, 7]
count = 12
attracted = 0.5
[crowds.others]
positions = [[5, 0]]
[incidents."<svg>$^$"]
at = [8, 3]
outer_radius = 3
end = 25
stay = 10
[model]
preset = "attraction"
[run]
seeds = 6
max_time = 500
[record]
series = ["onlookers"]
[variants]
"{VARIANTS[0]}" = {{ "model.k_a" = 1 }}
"{VARIANTS[1]}" = {{ "model.k_a" = 2 }}
"""


@pytest.fixture(scope="module")
def result(module_throng):
    return module_throng.result(STUDY, name="a <b> 'é'")


@pytest.fixture(scope="module")
def browser(module_throng, result):
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not chromium or not driver:
        pytest.skip("needs chromium and chromedriver")
    assert "arning" not in module_throng("report", result).stderr
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update",
                 "disable-dev-shm-usage"] + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(service=webdriver.chrome.service.Service(driver), options=options) as tab:
        tab.get(result.with_suffix(".html").as_uri())
        until(tab, lambda: all(clock.text for clock in find(tab, "output")))
        yield tab


def find(browser, selector):
    return browser.find_elements("css selector", selector)


def until(browser, condition):
    return waiting.WebDriverWait(browser, 30, 0.05).until(lambda _: condition())


def picture(browser):
    return browser.execute_script("return document.querySelector('canvas').toDataURL()")


def choose(browser, selector, value, event):
    browser.execute_script(
        "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event(arguments[2]))",
        find(browser, selector)[0], value, event)


def saved(link):
    return base64.b64decode(link.get_attribute("href").partition(",")[2])


def test_names_stay_text(browser):
    assert browser.title == find(browser, "h1")[0].text == TITLE
    assert not find(browser, "img, b b, svg svg")
    assert len(find(browser, "script")) == 3  # ours, and the data of two players
    drawn = {text.get_attribute("textContent").strip() for text in find(browser, "#plan text")}
    assert {"<b>$x^$", f"crowd {CROWD}", "<svg>$^$"} <= drawn
    choose(browser, "[name=colour]", "crowd", "change")
    assert CROWD in find(browser, ".key")[0].text
    choose(browser, "[name=colour]", "state", "change")


def test_the_player_plays_pauses_and_shows_its_layers(browser):
    button = find(browser, ".player button")[0]
    choose(browser, ".player input", 0, "input")
    start = picture(browser)
    button.click()
    until(browser, lambda: int(find(browser, ".player input")[0].get_attribute("value")) >= 2)
    button.click()
    held = picture(browser)
    browser.execute_async_script("setTimeout(arguments[0], 200)")
    assert start != held == picture(browser) and button.text == "Play"

    layers = {held}
    for layer in ("static field", "trace", "none"):
        choose(browser, "[name=layer]", layer, "change")
        layers.add(picture(browser))
    assert len(layers) == 3


def test_scrubbing_shows_the_people_of_the_median_run(browser, module_throng, result):
    module_throng("replay", result, "--point", 1, "--run", "median", "-o", "median.txt")
    rows = np.loadtxt(module_throng.folder / "median.txt")
    step = 30  # the incident is over, so nothing is drawn over anyone
    choose(browser, ".player input", step, "input")
    colours = browser.execute_script("""
        const canvas = document.querySelector("canvas"), side = canvas.width / 18;
        const copy = new OffscreenCanvas(canvas.width, canvas.height)
          .getContext("2d", {willReadFrequently: true});
        copy.drawImage(canvas, 0, 0);
        return Array.from({length: 16 * 7}, (_, cell) => [...copy.getImageData(
          (cell % 16 + 1.5) * side, (7.5 - Math.floor(cell / 16)) * side, 1, 1).data]);
    """)
    floor, exit = [248, 249, 250, 255], [0, 158, 115, 255]
    drawn = {cell for cell, colour in enumerate(colours) if colour not in (floor, exit)}
    x, y = (rows[rows[:, 1] == step, 2:4] // 0.4).T
    assert drawn and drawn == set(y * 16 + x)
    assert find(browser, "output")[0].text.startswith(f"9.0 s · {len(drawn)} inside")


def test_every_figure_saves_as_svg_pdf_and_csv(browser, result):
    figures = find(browser, "figure:not(.player)")
    assert len(figures) >= 6
    for figure in figures:
        svg, pdf, numbers = find(figure, ".save a")
        assert svg.get_attribute("href").startswith("blob:")
        assert saved(pdf).startswith(b"%PDF") and saved(numbers).count(b"\n") >= 2

    rows = list(csv.DictReader(io.StringIO(saved(find(browser, "#sweep .save a")[2]).decode())))
    assert [row["variant"] for row in rows] == ["'=1+1", VARIANTS[1]]
    with h5py.File(result) as file:
        means = file["evacuation_time"][()].reshape(2, -1).mean(axis=1)
    assert [float(row["value"]) for row in rows] == pytest.approx(means)

    folder = result.parent / "saved"
    browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                            {"behavior": "allow", "downloadPath": str(folder)})
    find(browser, "#plan a.svg")[0].click()
    (file,) = until(browser, lambda: list(folder.glob("*.svg")))
    assert "x (m)" in ElementTree.parse(file).getroot().itertext()


def test_the_saved_study_gives_the_same_runs(browser, module_throng, result):
    study = saved(find(browser, "a[download='study.toml']")[0]).decode()
    with h5py.File(result) as first, h5py.File(module_throng.result(study, name="again")) as again:
        for name in ("seed", "mean_travel_time"):
            assert np.array_equal(first[name], again[name])


def test_no_console_message_and_no_request(browser):
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    urls = {event["params"]["request"]["url"] for event in events
            if event["method"] == "Network.requestWillBeSent"
            and event["params"]["documentURL"] == browser.current_url}
    assert {url for url in urls if not url.startswith(("data:", "blob:"))} == {browser.current_url}
