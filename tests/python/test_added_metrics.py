"""`throng.add_metric`, and what the commands make of it."""

import csv
import io
import os

import numpy as np
import pytest

import throng as package
from throng import compiled

pytestmark = pytest.mark.skipif(not compiled.has_core(), reason="needs the compiled part")

SWEEP = '[sweep]\n"exits.door.width" = [1, 3]\n'


def rows(throng, command, path, metric):
    text = throng(command, path, "--format=csv", f"--metric={metric}").stdout
    return [{**row, "metric": ""} for row in csv.DictReader(io.StringIO(text))
            if row["metric"] == metric]


def test_it_serves_like_a_recorded_metric(throng, room):
    path = throng.result(room + """[design]
method = "sobol"
samples = 8
[design.factors]
"model.k_s" = { uniform = [2, 4] }
"model.friction" = { uniform = [0, 0.5] }
""", "--seeds", 2)
    package.add_metric(path, "twin", package.open(path).steps.T, long_name="<b>twin</b>")
    assert sorted(os.listdir(throng.folder)) == ["study.h5", "study.toml"]
    for command in "summary", "analyze":
        assert rows(throng, command, path, "metrics.twin") == rows(throng, command, path, "steps")
        assert rows(throng, command, path, "steps")
    throng("replay", path, "--run", 3, "--steps", 0)
    assert "already complete" in throng("run", "study.toml", "--seeds", 2).stderr
    assert package.Result(path).metric("metrics.twin").long_name == "<b>twin</b>"


def test_nothing_is_overwritten_or_misplaced(throng, room):
    path = throng.result(room + SWEEP + '[metrics]\nown = { series = "inside", time = "max" }\n')
    package.add_metric(path, "mine", range(16))
    before, steps = path.read_bytes(), package.open(path).steps
    for name, values, words in [("mine", steps, "added before"), ("own", steps, "study itself"),
                                ("a/b", steps, "no name"), ("new", [1], "1 values for 16"),
                                ("new", steps.values, "which runs"), ("new", steps[0], "each of"),
                                ("new", steps * np.inf, "infinite"), ("new", "text", "numbers")]:
        with pytest.raises(package.InputError, match=words):
            package.add_metric(path, name, values, overwrite=name != "mine")
    assert path.read_bytes() == before
    package.add_metric(path, "mine", steps / 2, units="s", overwrite=True)
    mine = package.open(path)["metrics.mine"]
    assert np.array_equal(mine, steps / 2) and mine.units == "s"


def test_an_extension_keeps_the_values_with_their_runs(throng, room):
    path = throng.result(room + SWEEP, "--seeds", 3, "--set", "run.max_time=60")
    earlier = package.open(path)
    assert earlier.status.values.tolist() == [[1, 1, 1], [0, 0, 0]]
    package.add_metric(path, "mine", [1, 2, 3, 4, 5, 6])
    throng.write(room + SWEEP.replace("[1, 3]", "[2, 3, 1]"))
    assert "metrics.mine" in throng("run", "study.toml", "--seeds", 4).stderr
    wanted = np.full((3, 4), np.nan)
    wanted[1, :3] = 4, 5, 6  # the runs at a width of 1 have gone on, so they are other runs
    np.testing.assert_array_equal(package.open(path)["metrics.mine"], wanted)
    assert "metrics.mine has no value in 9" in throng("summary", path).stderr
    assert throng("analyze", path, "--point", 1, "--require", "metrics.mine", 0.1, 99, "--strict",
                  status=None).returncode != 0
    with pytest.raises(package.InputError, match="has now"):
        package.add_metric(path, "stale", earlier.steps)


def test_points_with_unequal_numbers_of_runs(throng, room):
    path = throng.result(room + 'min_seeds = 5\n[run.precision]\nmetric = "steps"\ntolerance = 2\n'
                         '[sweep]\n"model.k_s" = [1, 8]\n', "--seeds", 200)
    steps = package.open(path).steps
    assert steps.isnull().any()
    package.add_metric(path, "twin", steps)
    np.testing.assert_array_equal(package.open(path)["metrics.twin"], steps)


def test_an_unfinished_study_takes_none(throng, room):
    path = throng.result(room, "--shard", "0/2")
    throng("merge", path)
    with pytest.raises(package.InputError, match="not finished"):
        package.add_metric(path, "mine", package.open(path).steps)
    assert throng.finished_runs() == 4


def test_what_a_kill_leaves_is_harmless(throng, room):
    path = throng.result(room)
    left = throng.folder / "study.h5.journal"
    left.mkdir()
    (left / "draft-result-host-1").write_bytes(path.read_bytes()[:1000])
    assert throng("summary", path).stderr == ""
    package.add_metric(path, "mine", range(8))
    assert not left.exists()
