"""A study's own fields, and the people whom its rules remove, in replays and in the player."""

import json
import re

import numpy as np
import pytest

# The fire advances one cell a step from the west, and nobody moves.
STUDY = """\
units = "grid"
plan.room = [6, 1]
crowds.everyone.positions = [[2, 0], [5, 0]]
exits.door = { wall = "east", width = 1 }
fields.fire = { start = [0, 0, 1, 1], spread = 1 }
fields.slope.formula = "x - 4"
fields.nothing.formula = "0"
fields.gap.distance_to = "nothing"
rules = { removed = "fire", pace = "0" }
run.duration = 3
"""


@pytest.fixture(scope="module")
def burnt(module_throng):
    return module_throng.result(STUDY)


def still(throng, result, *options):
    caption, _, row, *_, legend = throng("replay", result, *options).stdout.splitlines()
    return caption, row, legend


def test_the_terminal_shades_a_field_between_its_extremes(throng, burnt):
    caption, row, _ = still(throng, burnt, "--steps", 1, "--field", "fire")
    assert row == "#55x..xE" and caption.endswith("fire: 0 .12345 1")
    caption, row, _ = still(throng, burnt, "--steps", 0, "--field", "slope")
    assert row == "#.1x33xE" and caption.endswith("slope: -4 .12345 2")
    caption, row, _ = still(throng, burnt, "--steps", 0, "--field", "gap")
    assert row == "#..x..xE" and caption.endswith("gap: no value")


def test_someone_removed_is_marked_and_is_neither_inside_nor_out(throng, burnt):
    caption, row, legend = still(throng, burnt, "--steps", 3)
    assert caption.endswith("1 inside  0 out  1 removed")
    assert row == "#..+..xE" and "+ removed" in legend
    throng("replay", burnt, "-o", "run.txt")
    rows = np.loadtxt(throng.folder / "run.txt")
    assert rows[rows[:, 0] == 0, 1].tolist() == [0, 1, 2]


def test_pictures_draw_any_field(throng, burnt):
    pytest.importorskip("matplotlib")
    images = pytest.importorskip("PIL.Image")

    def pixels(field, colour):
        done = throng("replay", burnt, "--steps", 3, "--field", field, "-o", "run.png")
        assert "arning" not in done.stderr
        with images.open(throng.folder / "run.png") as png:
            return (np.asarray(png.convert("RGB")) == colour).all(axis=2).sum()

    highest, lowest = (0xf2, 0x9e, 0x5c), (0xa7, 0x9b, 0xd4)
    assert pixels("fire", highest) > 50 * pixels("gap", highest)
    assert pixels("slope", lowest) > 10_000


def test_the_player_offers_the_fields_and_begins_with_the_hazard(throng, burnt):
    pytest.importorskip("matplotlib")
    throng("report", burnt, "-o", "page.html")
    page = (throng.folder / "page.html").read_text(encoding="utf-8")
    film = json.loads(re.search(r'<script type="application/json">(.*?)</script>', page)[1])
    assert {"fire", "slope", "gap"} <= set(film["layers"])
    assert film["layers"]["slope"]["range"] == "-4 to 4"
    assert '<option value="fire" selected>' in page
    assert (film["inside"], film["removed"], film["out"]) == ([2, 2, 1, 1], [0, 0, 1, 1], [0] * 4)
