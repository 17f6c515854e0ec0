"""`throng replay`: choosing a run, checking it, and every form that it can take."""

import os
import pty
import re
import select
import shutil
import subprocess
import termios

import h5py
import numpy as np
import pytest

# Two rooms that share no door. Only the western one has people.
PLAN = """\
#####E########E##
#.........#.....#
#..##.....#.....#
#..##.....#.....#
#.........#.....#
#.........#.....#
#################
"""

STUDY = """\
title = "Measured in cm, at framerate 7 $x^$"
units = "grid"
[plan]
file = "plan.txt"
[crowds.everyone]
area = [1, 1, 9, 5]
count = 20
[model]
preset = "classic"
[run]
seeds = 20
max_time = 2000
[sweep]
"model.friction" = [0.0, 0.5]
"""

MOST_OFFSET = 1.001e-6  # metres from a cell's centre, with the rounding to a nanometre


@pytest.fixture(scope="module")
def stored(module_throng):
    """A result whose study and plan files are gone."""
    plan = module_throng.write(PLAN, "plan.txt")
    path = module_throng.result(STUDY)
    plan.unlink()
    path.with_suffix(".toml").unlink()
    return path


def column(path, name):
    with h5py.File(path) as file:
        return file[name][()]


def chosen_run(done):
    return int(re.match(r"Run (\d+)", done.stderr)[1])


def test_text_trajectory_tells_the_stored_story(throng, stored):
    throng("replay", stored, "--run", 27, "-o", "run.txt")
    text = (throng.folder / "run.txt").read_text()
    # PedPy takes the first number on a line with "framerate", and searches all lines for a unit.
    header = [line for line in text.splitlines() if line.startswith("#")]
    assert [line for line in header if "framerate" in line] == [f"# framerate: {1 / 0.3} fps"]
    assert "x/m" in header[-1] and "cm" not in text

    rows = np.loadtxt(throng.folder / "run.txt")
    assert set(rows[:, 0]) == set(range(20))
    assert len(rows) == column(stored, "agent_steps")[27]
    assert len(np.unique(rows[:, 1:4].round(3), axis=0)) == len(rows)
    moves = 0
    for person in range(20):
        own = rows[rows[:, 0] == person]
        assert own[:, 1].tolist() == list(range(len(own)))
        assert own[-1, 2:4] == pytest.approx([2.2, 2.6], abs=MOST_OFFSET)
        strides = np.abs(np.diff(own[:, 2:4], axis=0)).sum(axis=1).round(6)
        assert set(strides) <= {0, 0.4}
        moves += np.count_nonzero(strides)
    assert moves / 20 == column(stored, "moves_per_person")[27]


def test_who_leaves_on_arrival_still_ends_on_the_exit(throng, room):
    path = throng.result(room, "--set", "model.leave_on_arrival=true", "--seeds", 1)
    throng("replay", path, "-o", "run.txt")
    rows = np.loadtxt(throng.folder / "run.txt")
    assert [rows[rows[:, 0] == person][-1, 3] for person in range(30)] == pytest.approx(
        [4.2] * 30, abs=MOST_OFFSET)
    assert rows[-1, 1] * 0.3 == pytest.approx(column(path, "evacuation_time")[0])


def test_hdf5_trajectory_has_the_archive_layout(throng, stored):
    throng("replay", stored, "--run", 27, "-o", "run.txt")
    throng("replay", stored, "--run", 27, "-o", "run.h5")
    with h5py.File(throng.folder / "run.h5") as file:
        table, fps = file["trajectory"][()], file["trajectory"].attrs["fps"]
        outline = file.attrs["wkt_geometry"]
    assert table.dtype == [("id", "<i8"), ("frame", "<i8"), *((axis, "<f8") for axis in "xyz")]
    assert np.array_equal(table.tolist(), np.loadtxt(throng.folder / "run.txt"))
    assert fps.shape == () and fps == 1 / 0.3
    assert isinstance(outline, str)  # a fixed-length string would be bytes

    area = pytest.importorskip("shapely.wkt").loads(outline)
    assert area.geom_type == "Polygon" and len(area.interiors) == 1
    assert area.area == pytest.approx((45 - 4 + 1) * 0.16)
    point = pytest.importorskip("shapely.geometry").Point
    assert all(area.contains(point(x, y)) for x, y in set(table[["x", "y"]].tolist()))


def test_people_stand_off_centre_so_that_no_four_are_on_a_circle(throng, room):
    path = throng.result(room, "--set", "crowds.everyone.count=120", "--seeds", 1)
    throng("replay", path, "-o", "run.txt")
    rows = np.loadtxt(throng.folder / "run.txt")
    cells = np.floor(rows[:, 2:4] / 0.4).astype(int)
    offsets = rows[:, 2:4] - (cells + 0.5) * 0.4
    assert np.abs(offsets).max() <= MOST_OFFSET
    assert all(np.ptp(offsets[rows[:, 0] == person], axis=0).max() < 1e-12 for person in range(120))

    start = {tuple(cell): row[2:4] for cell, row in zip(cells, rows) if row[1] == 0}
    for x, y in np.ndindex(11, 9):  # the room starts full
        sides = np.array([start[x + 1, y], start[x + 1, y + 1], start[x, y + 1]]) - start[x, y]
        # The in-circle determinant, which rounding alone leaves near 1e-16.
        assert abs(np.linalg.det(np.column_stack([sides, (sides ** 2).sum(axis=1)]))) > 1e-12


@pytest.mark.parametrize("study", ["papers/shortest-time-room", "building", "rimea/rimea-06"])
def test_pedpy_loads_both_formats_and_computes_a_voronoi_density(throng, source_dir, study):
    pedpy = pytest.importorskip("pedpy", reason="needs PedPy")
    throng("run", source_dir / f"configs/{study}.toml", "--seeds", 1, "-o", "result.h5")
    for name in ("run.txt", "run.h5"):
        throng("replay", "result.h5", "--run", 0, "-o", name)
    archive = {"trajectory_file": throng.folder / "run.h5"}
    whole = pedpy.load_trajectory_from_ped_data_archive_hdf5(**archive)
    area = pedpy.load_walkable_area_from_ped_data_archive_hdf5(**archive)
    text = pedpy.load_trajectory_from_txt(trajectory_file=throng.folder / "run.txt")
    columns = ["id", "frame", "x", "y"]
    assert text.frame_rate == whole.frame_rate == 1 / 0.3
    assert np.allclose(text.data[columns], whole.data[columns], rtol=0, atol=1e-12)
    assert pedpy.is_trajectory_valid(traj_data=whole, walkable_area=area)

    some = pedpy.TrajectoryData(whole.data[whole.data.frame % 10 == 0][columns], whole.frame_rate)
    cells = pedpy.compute_individual_voronoi_polygons(traj_data=some, walkable_area=area)
    people = cells.merge(some.data, on=["id", "frame"])
    assert len(people) == len(some.data)
    assert all(polygon.covers(point) for polygon, point in zip(people.polygon, people.point))
    # Two neighbours' Voronoi cells do not overlap, so together all cover at most the floor.
    assert (1 / cells.density).groupby(cells.frame).sum().max() <= area.area * (1 + 1e-9)
    square = pedpy.MeasurementArea([(1, 1), (2, 1), (2, 2), (1, 2)])
    density, _ = pedpy.compute_voronoi_density(individual_voronoi_data=cells,
                                               measurement_area=square)
    assert 0 < density.density.max() <= 1.001 / 0.4 ** 2


@pytest.mark.parametrize("rank, place", [("median", 9), ("p95", 18), ("worst", 19)])
@pytest.mark.parametrize("metric", ["evacuation_time", "moves_per_person"])
def test_ranks_are_among_the_runs_of_the_point(throng, stored, rank, place, metric):
    options = ["--metric", metric] if metric != "evacuation_time" else []
    run = chosen_run(throng("replay", stored, "--point", 1, "--run", rank, "--steps", 0, *options))
    values = column(stored, metric)
    assert 20 <= run < 40 and values[run] == np.sort(values[20:])[place]


def test_point_and_replicate_survive_more_seeds(throng, room):
    study = room + '[sweep]\n"model.friction" = [0.0, 0.5]\n'
    runs = []
    for seeds in (3, 5):
        path = throng.result(study, "--seeds", seeds)
        runs.append(chosen_run(
            throng("replay", path, "--point", 1, "--replicate", 2, "-o", f"{seeds}.txt")))
    assert runs == [5, 7]
    assert (throng.folder / "3.txt").read_text() == (throng.folder / "5.txt").read_text()


@pytest.mark.parametrize("preset", ["attraction", "exit-choice", "shortest-time", "bonds",
                                    "bonds-running", "calibrated"])
def test_every_kind_of_model_replays(throng, room, preset):
    study = room + '[record]\nseries = ["inside"]\nmaps = ["occupancy"]\nexit_times = true\n'
    path = throng.result(study.replace("classic", preset), "--seeds", 2)
    assert "gave the stored result" in throng("replay", path, "--run", 1, "-o", "run.txt").stderr
    rows = np.loadtxt(throng.folder / "run.txt")
    assert len(np.unique(rows[:, :2], axis=0)) == len(rows) and len(set(rows[:, 0])) == 30


def test_a_changed_result_fails_the_check_and_leaves_no_file(throng, stored):
    path = shutil.copy(stored, throng.folder / "changed.h5")
    with h5py.File(path, "r+") as file:
        file["mean_travel_time"][3] = np.nextafter(file["mean_travel_time"][3], 0)
    assert "mean_travel_time" in throng("replay", path, "--run", 3, "-o", "x.txt", status=1).stderr
    assert os.listdir(throng.folder) == ["changed.h5"]


def test_other_rules_are_refused_naming_both(throng, stored):
    path = shutil.copy(stored, throng.folder / "old.h5")
    with h5py.File(path, "r+") as file:
        own = file.attrs["rules_version"]
        file.attrs.modify("rules_version", 77)
    message = throng("replay", path, "--run", 0, status=2).stderr.replace(str(path), "")
    assert {"77", str(own)} <= set(re.findall(r"\d+", message))


@pytest.mark.parametrize("options, words", [
    (["--run", "40"], "0 to 39"),
    (["--run", "best"], "median, p95 or worst"),
    (["--point", "2"], "0 to 1"),
    (["--replicate", "1"], "Add --point"),
    (["--point", "1", "--replicate", "20"], "0 to 19"),
    (["--point", "1", "--run", "3"], "does not go with"),
    (["--metric", "speed"], "evacuation_time"),
    (["--steps", "5000"], "last step"),
    (["-o", "run.avi"], ".gif"),
    (["-o", "run.txt", "--steps", "3"], "every step"),
    (["-o", "run.txt", "--field", "trace"], "only pictures"),
    (["--field", "smoke"], "none, static, trace"),
    (["-o", "missing/run.txt"], "folder"),
])
def test_bad_requests_name_the_remedy(throng, stored, options, words):
    assert words in throng("replay", stored, *options, status=2).stderr
    assert os.listdir(throng.folder) == []


def test_only_its_own_files_are_replaced_unasked(throng, stored):
    result = shutil.copy(stored, throng.folder / "other.h5")
    plan = throng.write(PLAN, "plan.txt")
    for precious in (result, plan):
        before = precious.read_bytes()
        assert "--overwrite" in throng("replay", stored, "-o", precious, status=2).stderr
        assert precious.read_bytes() == before
    assert "itself" in throng("replay", result, "-o", result, "--overwrite", status=2).stderr
    for output in (result, plan):
        throng("replay", stored, "-o", output, "--overwrite")
        throng("replay", stored, "-o", output)


def test_stills_go_to_a_pipe_as_plain_text(throng, stored):
    start, end, _ = throng("replay", stored, "--run", 0, "--steps", "0,end").stdout.split("\n\n")
    assert len(re.findall("[ox]", start.split("\n", 1)[1])) == 20
    assert end.splitlines()[1:] == PLAN.splitlines()


def test_the_terminal_player_obeys_keys_and_restores_the_terminal(throng, stored):
    ours, theirs = pty.openpty()
    before = termios.tcgetattr(theirs)
    player = subprocess.Popen([throng.program, "replay", stored, "--run", "0"], stdin=theirs,
                              stdout=theirs, stderr=theirs, env={**os.environ, "TERM": "xterm"})

    def after(keys, awaited):
        os.write(ours, keys)
        seen = b""
        while awaited not in seen:
            assert select.select([ours], [], [], 30)[0], seen
            seen += os.read(ours, 1 << 16)
        return seen

    try:
        last = column(stored, "steps")[0]
        assert "▀".encode() in after(b"", b"step 1 of")
        after(b" ", b"paused")
        after(b"5", b"step %d of" % (last // 2))
        after(b"\x1b[D", b"step %d of" % (last // 2 - 1))
        after(b"+++++ ", b"0 inside  20 out  paused")
        assert b"\x1b[?1049l" in after(b"q", b"gave the stored result")
        assert player.wait(30) == 0
        assert termios.tcgetattr(theirs) == before
    finally:
        player.kill()
        os.close(ours)
        os.close(theirs)


def people_pixels(image):
    pixels = np.asarray(image.convert("RGB")).reshape(-1, 3)
    return sum((pixels == colour).all(axis=1).sum() for colour in [(0, 114, 178), (86, 180, 233)])


def test_gif_and_png_show_the_room_emptying(throng, stored):
    pytest.importorskip("matplotlib")
    images = pytest.importorskip("PIL.Image")
    throng("replay", stored, "--steps", "0:4,end", "--field", "trace", "-o", "run.gif")
    with images.open(throng.folder / "run.gif") as gif:
        assert gif.n_frames == 6 and b"throng replay" in gif.info["comment"]
        full = people_pixels(gif)
        gif.seek(5)
        assert people_pixels(gif) < full / 20
    throng("replay", stored, "--steps", "0,end", "--field", "static", "-o", "run.png")
    with images.open(throng.folder / "run.png") as png:
        assert people_pixels(png) > 2000 and "throng replay" in png.info["Software"]


@pytest.mark.skipif(not shutil.which("ffprobe"), reason="needs ffmpeg")
def test_mp4_has_a_frame_for_each_step(throng, stored):
    pytest.importorskip("matplotlib")
    throng("replay", stored, "--steps", "0:6:2", "-o", "run.mp4")
    facts = subprocess.check_output(["ffprobe", "-v", "error", "-show_streams", "-show_format",
                                     throng.folder / "run.mp4"], text=True)
    assert "nb_frames=4\n" in facts and "throng replay" in facts


def test_without_python_trajectories_work_and_pictures_say_what_to_install(throng, stored):
    bare = {"THRONG_PYTHON": str(throng.folder / "no-python"), "PATH": ""}
    throng("replay", stored, "-o", "run.h5", env=bare)
    for words in (["replay", stored, "-o", "run.gif"], ["report", stored]):
        assert "pip install" in throng(*words, env=bare, status=1).stderr
    assert os.listdir(throng.folder) == ["run.h5"]
