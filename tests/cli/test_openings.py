"""Capacities of exits, doors and narrows, and gates, through the program."""

import json
import math
import re
import xml.etree.ElementTree as ElementTree

import h5py
import numpy as np
import pytest
from PIL import Image

METERED = 'preset = "egress"\nspecific_flow = 1.5'
PRESETS = ['preset = "classic"', 'preset = "calibrated"', 'preset = "bonds-running"',
           'preset = "egress"']
WALL = """
[obstacles]
south.area = [6, 0, 0.2, 2.5]
north.area = [6, 3.5, 0.2, 2.5]
"""
GATE = '[gates.check]\nline = [[6, 0], [6, 6]]\nlanes = 3\nservice = 4.0\n'
EAST = '[exits.out]\nwall = "east"\nwidth = 3\n'
PEOPLE = "[crowds.all]\narea = [0, 0, 5, 6]\ncount = 60\n"


def study(tables, model=METERED, plan="room = [10, 6]", seeds=2):
    return (f'units = "metric"\n[plan]\n{plan}\n{tables}\n[model]\n{model}\n'
            f"[record]\nexit_times = true\n[run]\nseeds = {seeds}\nmax_time = 900\n")


def column(path, name):
    with h5py.File(path) as file:
        return file[name][:]


def flows(path):
    """Of each run of 60 people, past the start and before the stragglers."""
    times = np.sort(column(path, "exit_time"))
    return 44 / (times[:, 54] - times[:, 10])


def turned(degrees, *corners):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return "POLYGON ((" + ", ".join(f"{x * cos - y * sin:.4f} {x * sin + y * cos:.4f}"
                                    for x, y in (*corners, corners[0])) + "))"


def box(degrees, west, south, east, north):
    return turned(degrees, (west, south), (east, south), (east, north), (west, north))


def turned_hall(throng, degrees, width):
    throng.write(box(degrees, 0, 0, 9, 6), "hall.wkt")
    return f"""
[obstacles]
south.area = "{box(degrees, 6, -1, 6.15, 2.5)}"
north.area = "{box(degrees, 6, 2.5 + width, 6.15, 7)}"
[exits.out]
area = "{box(degrees, 8, 0, 9, 6)}"
[crowds.all]
area = "{box(degrees, 0, 0, 5, 6)}"
count = 60
"""


OFFSETS = '[sweep]\n"plan.offset" = [[0, 0], [0.13, 0.29]]\n'


@pytest.mark.parametrize("degrees", [0, 33, 45])
def test_a_door_passes_what_its_drawn_width_allows(throng, degrees):
    text = study(turned_hall(throng, degrees, 0.95), METERED + "\nboundary_layer = 0.1",
                 'file = "hall.wkt"')
    assert flows(throng.result(text + OFFSETS)) == pytest.approx(1.5 * 0.75, rel=0.05)


def test_a_picture_has_the_widths_of_its_pixels(throng):
    pixels = np.full((120, 200, 3), 255, np.uint8)
    pixels[:50, 120:123] = pixels[65:, 120:123] = 0
    pixels[:, 190:] = (0, 200, 0)
    Image.fromarray(pixels).save(throng.folder / "hall.png")
    result = throng.result(study(PEOPLE, plan='file = "hall.png"\nscale = 0.05') + OFFSETS)
    assert flows(result) == pytest.approx(1.5 * 0.75, rel=0.05)


def test_an_exit_area_passes_the_same_wherever_it_stands(throng):
    result = throng.result(study(PEOPLE + "[exits.out]\narea = [9.5, 2, 0.5, 0.9]") + """
[variants]
at_the_wall = {}
deep.exits.out.area = [9.1, 2, 0.9, 0.9]
in_the_open.exits.out.area = [7, 2, 0.5, 0.9]
""")
    assert flows(result) == pytest.approx(1.5 * 0.9, rel=0.03)


@pytest.mark.parametrize("model", PRESETS)
@pytest.mark.parametrize("tables", [
    EAST + "flow = 0.5",
    EAST + WALL + "[doors.inner]\narea = [6, 2.5, 0.2, 1]\nflow = 0.5"], ids=["exit", "door"])
def test_a_flow_of_its_own_holds_under_any_preset(throng, model, tables):
    assert flows(throng.result(study(PEOPLE + tables, model))) == pytest.approx(0.5, rel=0.05)


@pytest.mark.parametrize("tables", [
    '[exits.out]\nwall = "east"\nwidth = 1\nflow = 1.2',
    EAST + "flow = 5" + WALL + "[doors.inner]\narea = [6, 2.5, 0.2, 1]\nflow = 1.2"])
def test_a_flow_of_its_own_replaces_a_smaller_one_from_the_formula(throng, tables):
    text = study(PEOPLE + tables, 'preset = "egress"\nspecific_flow = 0.6')
    assert flows(throng.result(text)) == pytest.approx(1.2, rel=0.05)


@pytest.mark.parametrize("tables", [
    PEOPLE + '[exits.out]\narea = "MULTIPOLYGON (((5.2 0, 6 0, 6 0.4, 5.2 0.4, 5.2 0)), '
             '((58.8 0, 59.6 0, 59.6 0.4, 58.8 0.4, 58.8 0)))"',
    PEOPLE + "waypoints = [[7.2, 0, 0.8, 0.4]]\n[exits.out]\narea = [7.2, 0, 0.8, 0.4]",
    PEOPLE + """exits = ["far"]
[obstacles]
south.area = [6, 0, 0.4, 2.4]
north.area = [6, 3.2, 0.4, 2.8]
[exits]
inner.area = [6, 2.4, 0.4, 0.8]
far.area = [8, 0, 1, 6]
"""], ids=["in pieces", "as a waypoint", "passed on the way"])
def test_an_exit_of_0_8_m_keeps_its_capacity(throng, tables):
    text = study(tables, 'preset = "egress-sfpe"\nrouting = "shortest"', "room = [60, 6]")
    assert flows(throng.result(text)) == pytest.approx(1.3 * 0.5, rel=0.05)


def test_a_flow_in_grid_units_counts_steps(throng, room):
    result = throng.result(room.replace("width = 2", "width = 2\nflow = 0.1"))
    assert column(result, "steps") == pytest.approx(290, abs=12)


def test_a_thin_slanted_door_stays_shut_until_it_opens(throng):
    tables = turned_hall(throng, 28, 1.2) + (
        f'[doors.inner]\narea = "{box(28, 6.05, 2.5, 6.1, 3.7)}"\nopens = 30\n')
    result = throng.result(study(tables, plan='file = "hall.wkt"') + OFFSETS)
    assert 30 < column(result, "exit_time").min() < 34
    assert flows(result) == pytest.approx(1.5 * 1.2, rel=0.06)


def test_counterflow_shares_a_door_and_takes_turns(throng):
    result = throng.result(study(WALL + """
[exits]
east = { wall = "east", width = 4 }
west = { wall = "west", width = 4 }
[crowds]
eastward = { area = [1, 0, 4, 6], count = 30, exits = ["east"] }
westward = { area = [7, 0, 2.5, 6], count = 30, exits = ["west"] }
""", 'preset = "egress"\nspecific_flow = 0.6', seeds=4))
    assert flows(result) == pytest.approx(0.6, rel=0.1)
    ends = column(result, "crowd_evacuation_time")
    assert np.mean(ends.min(axis=1) / ends.max(axis=1)) > 0.75


@pytest.mark.parametrize("model", PRESETS)
def test_each_lane_passes_one_person_in_each_service_time(throng, model):
    result = throng.result(study(PEOPLE + EAST + GATE, model)
                           + '[sweep]\n"gates.check.lanes" = [1, 2]\n')
    assert flows(result) == pytest.approx([0.25, 0.25, 0.5, 0.5], rel=0.06)


def test_a_lone_person_loses_one_service_time(throng):
    lone = "[crowds.one]\npositions = [[1, 3]]\nspeed = 1.2\n"
    result = throng.result(study(lone + EAST + GATE, seeds=10)
                           + '[sweep]\n"gates.check.service" = [0.0, 20.0]\n')
    quick, slow = column(result, "evacuation_time").reshape(2, -1).mean(axis=1)
    assert slow - quick == pytest.approx(20, abs=0.4)


def test_a_turnstile_loses_no_time_between_people_and_starves_nobody(throng):
    result = throng.result(study(EAST + """
[obstacles]
south.area = [5.5, 0, 1, 2.7]
north.area = [5.5, 3.3, 1, 2.7]
[gates.stile]
line = [[6, 2.7], [6, 3.3]]
service = 3.0
[crowds]
first = { area = [4, 0.5, 1.4, 5], count = 15 }
later = { area = [0, 0, 0.8, 6], rate = 0.5, end = 90 }
""", seeds=6))
    assert flows(result) == pytest.approx(1 / 3, rel=0.03)
    assert column(result, "crowd_evacuation_time")[:, 0].mean() < 2.3 * 15 * 3


def test_the_audit_states_each_openings_widths_and_capacity(throng):
    text = study(PEOPLE + EAST + WALL + GATE.replace("[[6, 0], [6, 6]]", "[[8, 0], [8, 6]]")
                 + "[obstacles.desk]\narea = [1, 0.3, 1, 1]\n", seeds=1)
    result = throng.result(text + '[sweep]\n"model.specific_flow" = [1.0, 2.0]\n')
    rows = {row["name"]: [row[key] for key in ("least_drawn", "modelled", "least_capacity",
                                               "most_capacity")]
            for row in json.loads(throng("summary", result, "--format", "json").stdout)["audit"]}
    assert rows["exit out"] == pytest.approx([3, 3, 3, 6])
    assert rows["gate check"] == pytest.approx([6, 6, 0.75, 0.75])
    assert rows["passage at (6.00, 3.00) m"] == pytest.approx([1, 1, 1, 2])
    checked = throng("check", "study.toml", "--no-trial", "--point", 1, "--draw", "grid.svg")
    assert "passage at (6.00, 3.00) m: 1.00 m wide, passes 2 people a second" in checked.stdout
    assert "which nobody fits through: 2" in checked.stdout
    assert checked.stderr == ""
    assert "1.00 m, 2/s" in ElementTree.parse(throng.folder / "grid.svg").getroot().itertext()


@pytest.mark.parametrize("tables, model, warning", [
    (EAST + GATE.replace("[6, 6]", "[6, 4]"), METERED, "gates.check.line: people can walk round"),
    (EAST + "flow = 12", PRESETS[1], "exits.out.flow: 12 a second is more than"),
    (EAST, 'preset = "egress"\nspecific_flow = 4', "model.specific_flow: people on cells"),
    (EAST + WALL, METERED + "\nboundary_layer = 0.5", "model.boundary_layer: leaves next to"),
    ("[exits.out]\narea = [9.6, 2, 0.4, 0.8]", PRESETS[1], "also enter from its sides"),
    (EAST + "[zones.slow]\narea = [7, 0, 1, 6]\nspeed_factor = 0.1", PRESETS[1], "use [gates]"),
    (EAST + '[exits.side]\nwall = "north"\nwidth = 0.4', PRESETS[1], "narrow exit side may jam"),
])
def test_check_warns_of_flows_that_will_not_be_as_meant(throng, tables, model, warning):
    path = throng.write(study(PEOPLE + tables, model))
    assert warning in throng("check", path, "--no-trial").stderr


@pytest.mark.parametrize("tables, model, key, problem", [
    (EAST + "flow = 0", METERED, "exits.out.flow", "0.0001"),
    (EAST.replace("3", "0.3"), METERED, "exits.out.width", "nobody fits"),
    (EAST, 'preset = "classic"\nspecific_flow = 2', "model.specific_flow", "diagonal"),
    (EAST, 'preset = "calibrated"\nspecific_flow = 2\nstatic_field = "path-4"',
     "model.static_field", "diagonal"),
    (EAST + "[doors.d]\narea = [6, 0, 1, 6]", METERED, "doors.d", "no schedule and no flow"),
    (EAST + GATE.replace("lanes = 3", "lanes = 16"), METERED, "gates.check.lanes", "do not fit"),
    (EAST + GATE.replace("[6, 6]", "[6, 0]"), METERED, "gates.check.line", "two different"),
    (EAST + GATE.replace(", [6, 6]", ""), METERED, "gates.check.line", "two different"),
    (EAST + GATE.replace("[[6, 0], [6, 6]]", "[[60, 0], [60, 6]]"), METERED, "gates.check.line",
     "meets no floor"),
    (EAST + GATE + GATE.replace("check", "next").replace("[6, ", "[6.1, "), METERED,
     "gates.next.line", "crosses both"),
    (EAST + GATE.replace("4.0", "{ normal = [4, 3] }"), METERED, "gates.check.service", "min"),
    (EAST + GATE.replace("service = 4.0", ""), METERED, "gates.check", "service"),
])
def test_bad_openings_are_refused_with_their_key(throng, tables, model, key, problem):
    message = throng("check", throng.write(study(PEOPLE + tables, model)), status=2).stderr
    assert "study.toml:" in message and key in message and problem in message


def test_the_full_audit_also_warns_of_an_exit_that_the_grid_narrows(throng):
    text = study(PEOPLE + '[exits.out]\nwall = "east"\nwidth = 1\n', PRESETS[0])
    arguments = ("check", throng.write(text), "--no-trial", "--full-audit")
    assert "the exit out is 1.00 m drawn, 0.80 m on the grid" in throng(*arguments).stderr
    assert "the exit out" not in throng(*arguments, "--set", "exits.out.flow=1").stderr


@pytest.mark.parametrize("walls, doorways", [
    (WALL.replace("0.2", "0.8"), ["6.00, 3.00"]),
    (WALL.replace("0.2", "2.0"), ["6.00, 3.00", "8.00, 3.00"]),
    ("[obstacles]\nsouth.area = [6, 0, 0.2, 2]\npost.area = [6, 2.8, 0.2, 0.1]\n"
     "north.area = [6, 3.7, 0.2, 2.3]\n", ["6.00, 2.40", "6.00, 3.30"]),
])
def test_the_audit_lists_a_doorway_once_and_a_corridor_at_both_ends(throng, walls, doorways):
    shown = throng("check", throng.write(study(PEOPLE + EAST + walls)), "--no-trial").stdout
    assert re.findall(r"passage at \((.*)\) m: (?:1.00|0.80) m wide", shown) == doorways
