"""Lines, areas, exit times and maps, against values worked out on paper."""

import h5py
import numpy as np
import pytest

# One move in each step of 0.5 s, the first at 0.5 s, and nobody hesitates.
STEADY = """\
units = "metric"
model = { k_s = 50, k_d = 0, leave_on_arrival = true }
run = { seeds = 2, time_step = 0.5, max_time = 60.0 }
"""
LANE = STEADY + """\
plan.room = [4.0, 0.4]
exits.east = { wall = "east", width = 0.4 }
"""


@pytest.fixture(scope="module")
def queue(module_throng):
    """Three people on the cells 2, 1 and 0 of ten. They set off in the steps 1, 2 and 3, since a
    cell must be empty before it is chosen, and leave in the steps 8, 10 and 12."""
    with h5py.File(module_throng.result(LANE + """\
crowds.a.positions = [[1.0, 0.2], [0.6, 0.2], [0.2, 0.2]]
lines.middle = { from = [2.0, 0.0], to = [2.0, 0.4] }
lines.reversed = { from = [2.0, 0.4], to = [2.0, 0.0] }
lines.early = { from = [2.0, 0.0], to = [2.0, 0.4], end = 2.0 }
areas.middle.area = [2.0, 0.0, 0.8, 0.4]
areas.start = { area = [0.0, 0.0, 0.4, 0.4], end = 2.0 }
areas.unused = { area = [0.0, 0.0, 0.4, 0.4], start = 3.0 }
[record]
series = ["left", "lines.middle.passed", "areas.middle.people"]
exit_times = true
maps = ["occupancy", "waiting_time"]
""")) as result:
        yield result


def test_a_line_counts_people_and_their_flow(queue):
    # They cross in the steps 3, 5 and 7: two gaps in 2 s.
    assert queue["lines.middle.passed"][0].tolist() == [0, 0, 0, 1, 1, 2, 2, 3, 3, 3, 3, 3, 3]
    assert (queue["lines.middle.count"][0], queue["lines.middle.flow"][0]) == (3, 1)
    assert (queue["lines.reversed.count"][0], queue["lines.reversed.flow"][0]) == (-3, 1)
    assert queue["lines.early.count"][0] == 1 and np.isnan(queue["lines.early.flow"][0])
    assert queue["lines.middle.flow"].attrs["units"] in ("1/s", b"1/s")


def test_an_area_gives_density_and_speed(queue):
    # Each person spends 2 of the 12 steps on its 0.32 square metres, at 0.4 m a step.
    assert queue["areas.middle.people"][0].tolist() == [0, 0, 0, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0]
    assert queue["areas.middle.density"][0] == pytest.approx(6 / 12 / 0.32)
    assert queue["areas.middle.speed"][0] == pytest.approx(0.8)
    # The last person holds the first cell for 3 of 4 steps, and makes half a move in it.
    assert queue["areas.start.density"][0] == pytest.approx(3 / 4 / 0.16)
    assert queue["areas.start.speed"][0] == pytest.approx(0.2 / 1.5)
    assert queue["areas.unused.density"][0] == 0 and np.isnan(queue["areas.unused.speed"][0])


def test_exit_times_give_the_evacuation_curve(queue):
    assert queue["exit_time"][:].tolist() == [[4, 5, 6]] * 2
    assert queue["left"][0].tolist() == [sum(time >= each for each in (4, 5, 6))
                                         for time in queue["time"][:]]


def along_the_lane(result, name):
    x, y = result["x"][:], result["y"][:]
    return result[name][0, np.argmin(abs(y - 0.2)), :][(x > 0) & (x < 4)]


def test_occupancy_is_the_share_of_steps(queue):
    assert along_the_lane(queue, "occupancy") * 12 == pytest.approx([3] * 10)


def test_waiting_time_counts_only_standing(queue):
    assert along_the_lane(queue, "waiting_time") == pytest.approx([1.0, 0.5] + [0] * 8)


def test_congestion_is_the_share_of_runs_with_a_lasting_crush(throng):
    # Two people on three cells make 4.2 per square metre. If the front one is delayed, the pair
    # stands for half of the run. Walking, it marks each cell for one step only.
    with h5py.File(throng.result(LANE.replace("seeds = 2", "seeds = 40") + """\
crowds.front = { positions = [[1.0, 0.2]], delay = { choice = [0.0, 5.0] } }
crowds.back.positions = [[0.6, 0.2]]
record = { maps = ["congestion"], congestion_share = 0.3 }
""")) as result:
        share = np.mean(result["evacuation_time"][:] > 8)
        assert 0 < share < 1
        assert along_the_lane(result, "congestion") == pytest.approx([0, share, share] + [0] * 7)


def test_one_who_waits_in_a_doorway_backs_out_and_passes_counts_once(throng):
    # The walker steps over the line, stands for four more steps, returns and then goes through.
    with h5py.File(throng.result(LANE + """\
crowds.a.positions = [[1.8, 0.2]]
crowds.a.waypoints = [[2.0, 0.0, 0.4, 0.4], [1.2, 0.0, 0.4, 0.4]]
zones.doorway = { area = [2.0, 0.0, 0.4, 0.4], speed_factor = 0.2 }
lines.door = { from = [2.0, 0.0], to = [2.0, 0.4] }
record.series = ["lines.door.passed"]
""")) as result:
        assert result["lines.door.passed"][0, :11].tolist() == [0, 1, 1, 1, 1, 1, 0, 0, 0, 1, 1]
        assert result["lines.door.count"][:].tolist() == [1, 1]


def test_a_detour_adds_to_the_path_speed_but_not_to_the_speed(throng):
    # Two cells back and ten on, of which the last half move lies in the exit: 11.5 cells of path
    # and 7.5 of progress in 12 steps.
    with h5py.File(throng.result(LANE + """\
crowds.a = { positions = [[1.0, 0.2]], waypoints = [[0.0, 0.0, 0.4, 0.4]] }
areas.lane.area = [0.0, 0.0, 4.0, 0.4]
""")) as result:
        assert result["areas.lane.path_speed"][0] == pytest.approx(11.5 * 0.4 / 6)
        assert result["areas.lane.speed"][0] == pytest.approx(7.5 * 0.4 / 6)


def test_someone_still_inside_has_no_finite_exit_time(throng):
    with h5py.File(throng.result(LANE + """\
crowds.quick.positions = [[3.8, 0.2]]
crowds.late = { positions = [[0.2, 0.2]], delay = 100.0 }
record.exit_times = true
""")) as result:
        assert result["exit_time"][0].tolist() == [0.5, np.inf]
