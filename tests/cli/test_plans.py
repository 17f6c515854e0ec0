"""Plans from the study file to the people who walk on them."""

import math
import xml.etree.ElementTree as ElementTree

import h5py
import numpy as np
import pytest
from PIL import Image

MAP = ["##E####",
       "#.....#",
       "#.###.#",
       "#.....#",
       "#######"]


def study(plan, tables, preset="calibrated", seeds=3):
    return (f'units = "metric"\n[plan]\n{plan}\n{tables}\n'
            f'[model]\npreset = "{preset}"\n[run]\nseeds = {seeds}\nmax_time = 600\n')


def column(path, name):
    with h5py.File(path) as file:
        return file[name][:]


def test_every_format_of_one_plan_gives_the_same_runs(throng):
    cells = np.array([list(row) for row in MAP])
    throng.write("\n".join(MAP), "plan.txt")
    codes = np.select([cells == "#", cells == "E"], [2.0, 3.0])
    np.save(throng.folder / "plan.npy", np.asfortranarray(codes))
    colours = {"#": (0, 0, 0, 255), ".": (0, 0, 0, 0), "E": (0, 200, 0, 255)}
    pixels = np.array([[colours[code] for code in row] for row in MAP], dtype=np.uint8)
    Image.fromarray(pixels.repeat(8, 0).repeat(8, 1)).save(throng.folder / "plan.png")
    plans = ['file = "plan.txt"', 'file = "plan.npy"', 'file = "plan.png"\nscale = 0.05']
    steps = [column(throng.result(study(plan, "[crowds.all]\ncount = 6"), name=f"s{number}"),
                    "agent_steps").tolist() for number, plan in enumerate(plans)]
    assert steps[0] == steps[1] == steps[2]


@pytest.mark.parametrize("degrees", [45, 71, 90])
def test_nobody_crosses_a_thin_wall_to_a_nearer_exit(throng, degrees):
    run = 4 / math.tan(math.radians(degrees))
    wall = f"POLYGON ((6 0, 6.01 0, {6.01 + run} 4, {6 + run} 4, 6 0))"
    tables = f"""
[obstacles.glass]
area = "{wall}"
[exits]
far = {{ wall = "west", width = 0.4 }}
near = {{ area = [7.2, 0, 0.8, 0.8] }}
[crowds.all]
area = [2, 0, 4, 4]
count = 80
"""
    text = study("room = [12, 4]", tables).replace(
        "[run]", 'corner_cutting = true\nstatic_field = "straight"\n[run]')
    assert column(throng.result(text), "exit_count").tolist() == [[80, 0]] * 3


def test_the_grid_can_be_swept_and_is_drawn(throng):
    throng.write("POLYGON ((0 0, 4 0, 4 1.5, 8 1.5, 8 2.5, 4 2.5, 4 4, 0 4, 0 0))", "hall.wkt")
    tables = "[exits.east]\narea = [7.2, 0, 1, 4]\n[crowds.all]\narea = [0, 0, 4, 4]\ncount = 60"
    text = study('file = "hall.wkt"', tables) + '[sweep]\n"plan.offset" = [[0, 0], [0, 0.2]]\n'
    two_lanes, three_lanes = column(throng.result(text), "evacuation_time").reshape(2, 3)
    assert three_lanes.max() < two_lanes.min()
    checked = throng("check", "study.toml", "--draw", "grid.svg")
    assert "1.00 m drawn, 0.80 m on the grid" in checked.stdout
    assert ElementTree.parse(throng.folder / "grid.svg").getroot().tag.endswith("svg")


def test_people_in_a_sealed_room_are_refused_with_their_places(throng):
    tables = """
[obstacles.partition]
area = [4.1, 0, 0.05, 4]
[exits.door]
wall = "west"
width = 0.8
[crowds.all]
positions = [[1, 1], [5, 1.4]]
"""
    refusal = throng("check", throng.write(study("room = [6, 4]", tables)), status=2).stderr
    assert "1 of 2" in refusal and "(5, 1.4) m" in refusal


def test_a_truncated_plan_names_the_line_of_the_study(throng):
    throng.write("POLYGON ((0 0, 4 0, 4", "hall.wkt")
    text = study('file = "hall.wkt"', "[crowds.all]\ncount = 1")
    refusal = throng("run", throng.write(text), status=2).stderr
    assert "study.toml:3: plan.file: hall.wkt" in refusal and "truncated" in refusal


def test_all_turn_to_the_other_exit_once_a_maps_nearer_one_closes(throng):
    throng.write("E.....................E\n" * 3, "plan.txt")
    tables = """
[exits.exit_1]
closes = 3
[crowds.all]
area = [0.4, 0, 2, 1.2]
count = 9
delay = 4
"""
    result = throng.result(study('file = "plan.txt"', tables))
    assert column(result, "exit_count").tolist() == [[0, 9]] * 3
