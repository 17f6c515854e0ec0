"""Speeds, delays, routes, doors and zones, against values worked out on paper."""

import math

import h5py
import numpy as np
import pytest

TICK = 0.06

# Nobody hesitates, and everyone's first move is at the first tick. A walker who makes n moves
# along an axis at the preset's 0.4 m in 0.3 s therefore leaves at TICK + 0.3 (n - 1).
STEADY = """\
units = "metric"
model = { preset = "calibrated", k_s = 200, k_p = 0, staggered_start = false }
run = { seeds = 2, max_time = 300.0 }
"""
LANE = STEADY + """\
plan.room = [8.0, 0.4]
exits.east = { wall = "east", width = 0.4 }
"""
WEST_EXIT = 'exits.west = { wall = "west", width = 0.4 }\n'


def after(moves):
    return TICK + 0.3 * (moves - 1)


def read(path, *names):
    with h5py.File(path) as result:
        values = [result[name][:] for name in names]
    return values if len(values) > 1 else values[0]


def test_speed_is_the_same_in_every_direction(throng):
    offsets = [-20, -14, -8, -4, 0, 4, 8, 14, 20]
    ring = [(x, y) for x in offsets for y in offsets if 20 in (abs(x), abs(y))]
    variants = "".join(f'variants.to_{number}."exits.goal.area" = [{20 + x}, {20 + y}, 0.4, 0.4]\n'
                       for number, (x, y) in enumerate(ring))
    times = read(throng.result("""\
units = "metric"
plan.room = [40.4, 40.4]
crowds.walker.positions = [[20.2, 20.2]]
model.preset = "calibrated"
run.seeds = 8
sweep."crowds.walker.speed" = [0.7, 1.34, 2.0]
""" + variants), "evacuation_time").reshape(len(ring), 3, 8).mean(axis=2)
    shares = np.array([[math.hypot(*goal)] for goal in ring]) / times / [0.7, 1.34, 2.0]
    assert np.abs(shares - 1).max() < 0.1
    assert np.abs(shares[[0 in goal for goal in ring]] - 1).max() < 0.03


def test_each_person_draws_a_speed_and_a_delay(throng):
    study = LANE.replace("seeds = 2", "seeds = 400") + "crowds.a.positions = [[0.2, 0.2]]\n"
    walking = read(throng.result(study + "crowds.a.speed = { uniform = [0.5, 1.5] }", name="speed"),
                   "evacuation_time")
    waiting = read(throng.result(study + "crowds.a.delay = { uniform = [10.0, 40.0] }"),
                   "evacuation_time")
    # The Kolmogorov distance of 400 draws exceeds 0.1 once in a thousand samples.
    uniform = (np.arange(400) + 0.5) / 400
    assert np.abs(np.sort(19 * 0.4 / (walking - TICK) - 0.5) - uniform).max() < 0.1
    assert np.abs(np.sort((waiting - after(20) - 10) / 30) - uniform).max() < 0.1


@pytest.mark.parametrize("more, time", [
    ("", after(20)),
    ("crowds.a.speed = 0.5", TICK + 19 * 0.8),
    ("crowds.a.delay = 12.0", 12 + after(20)),
    # Five cells at half the speed cost five more periods.
    ("zones.stair = { area = [2.0, 0.0, 2.0, 0.4], speed_factor = 0.5 }", after(25)),
    # Where zones overlap, the slower counts: four cells cost one more period, and one three more.
    ("zones.stair = { area = [2.0, 0.0, 2.0, 0.4], speed_factor = 0.5 }\n"
     "zones.step = { area = [2.0, 0.0, 0.4, 0.4], speed_factor = 0.25 }", after(27)),
])
def test_a_walk_takes_its_time(throng, more, time):
    result = throng.result(LANE + "crowds.a.positions = [[0.2, 0.2]]\n" + more)
    assert read(result, "evacuation_time") == pytest.approx(time, abs=TICK / 2)


@pytest.mark.parametrize("more, moves, through", [
    ("", 3, [0, 1]),
    ('crowds.a.exits = ["east"]', 18, [1, 0]),
    # Five cells east, and then the west exit is still the nearer.
    ("crowds.a.waypoints = [[2.8, 0.0, 0.4, 0.4]]", 5 + 8, [0, 1]),
    ("crowds.a.waypoints = [[2.8, 0.0, 0.4, 0.4], [0.0, 0.0, 0.4, 0.4], [6.0, 0.0, 0.4, 0.4]]",
     5 + 7 + 15 + 5, [1, 0]),
    ("exits.west.closes = 0.0", 18, [1, 0]),
])
def test_routes_follow_exits_and_waypoints(throng, more, moves, through):
    result = throng.result(LANE + 'exits.west.wall = "west"\nexits.west.width = 0.4\n'
                           "crowds.a.positions = [[1.0, 0.2]]\n" + more)
    made, counts = read(result, "moves_per_person", "exit_count")
    assert made.tolist() == [moves] * 2
    assert counts.tolist() == [through] * 2


def test_when_the_nearer_exit_closes_all_use_the_other(throng):
    result = throng.result("""\
units = "metric"
plan.room = [20.0, 6.0]
exits.near = { wall = "west", width = 0.8, closes = 10.0 }
exits.far = { wall = "east", width = 0.8 }
crowds.a = { area = [0.0, 0.0, 4.0, 6.0], count = 60 }
model.preset = "calibrated"
run = { seeds = 10, max_time = 300.0 }
record.exit_times = true
""")
    times, counts, status = read(result, "exit_time", "exit_count", "status")
    assert not status.any()
    assert counts[:, 0].min() > 10
    # The door shuts with the step that ends at 10.2 s, and the far exit is then 16 m away or more.
    assert ((times <= 10.2 + 1e-9).sum(axis=1) == counts[:, 0]).all()
    assert ((times > 10.2 + 15 / 1.34).sum(axis=1) == counts[:, 1]).all()


SEALED = STEADY + """\
plan.room = [8.0, 4.0]
exits.east = { wall = "east", width = 1.2 }
crowds.free = { area = [4.0, 0.0, 4.0, 4.0], count = 45 }
crowds.inner.positions = [[0.2, 0.2], [0.2, 1.0], [0.2, 1.8], [0.2, 2.6], [0.2, 3.4]]
"""


def test_people_in_a_sealed_room_are_refused_with_their_places(throng):
    study = throng.write(SEALED + "obstacles.wall.area = [2.0, 0.0, 0.4, 4.0]")
    message = throng("run", study, status=2).stderr
    assert "crowds.inner.positions" in message and "5 of 5" in message and "3.4" in message


def test_people_wait_for_a_door_and_stay_counted(throng):
    result = throng.result(SEALED + """\
doors.gate = { area = [2.0, 0.0, 0.4, 4.0], opens = 60.0 }
record = { series = ["inside"], every = 30.0 }
""")
    inside, last, evacuated = read(result, "inside", "crowd_evacuation_time", "evacuated")
    assert inside[:, :3].tolist() == [[50, 5, 5]] * 2
    assert (last[:, 1] >= 60 + after(20)).all() and (evacuated == 50).all()


def test_a_door_that_shuts_for_a_while_holds_a_walker_that_long(throng):
    result = throng.result(LANE + """\
crowds.a.positions = [[0.2, 0.2]]
doors.gate = { area = [6.0, 0.0, 0.4, 0.4], closes = 3.0, opens = 9.0 }
""")
    assert read(result, "evacuation_time") == pytest.approx(6 + after(20))


def test_two_who_meet_in_a_lane_get_past_each_other(throng):
    study = LANE + WEST_EXIT + """\
crowds.a = { positions = [[0.2, 0.2]], exits = ["east"] }
crowds.b = { positions = [[7.8, 0.2]], exits = ["west"] }
"""
    assert not read(throng.result(study), "status").any()
    stubborn = throng.result(study, "--set", "model.swap_probability=0", name="stubborn")
    assert read(stubborn, "status").all()


def test_the_example_of_a_building_gives_a_verdict(throng, shared_dir):
    throng("run", shared_dir / "examples/building.toml", "-o", "building.h5")
    rows = throng("analyze", "building.h5", "--format", "csv", "--strict").stdout
    assert "evacuation_time,verdict,,pass" in rows
