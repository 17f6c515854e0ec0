"""A pass covers every person and every run, and what the grid did travels with the answer."""

import csv
import io
import json
import shutil

import h5py
import pytest

HALL = """\
units = "grid"
plan.room = [10, 3]
exits.door = { wall = "east", width = 1 }
model = { k_s = 10, k_d = 0 }
"""
PASS_ANYTHING = ["--require", "evacuation_time", 0.5, 1e6]


def rows(throng, *arguments, statistic, metric="evacuation_time"):
    found = csv.DictReader(io.StringIO(throng(*arguments, "--format", "csv").stdout))
    return [row for row in found if (row["statistic"], row["metric"]) == (statistic, metric)]


def undecided(throng, path, metric, words):
    """Even against a limit that no value reaches, and with the reason in every form of output."""
    asked = ["analyze", path, "--require", metric, 0.5, 1e6]
    table = throng(*asked, "--strict", status=3).stdout
    assert any("undecided" in line and words in line for line in table.splitlines()), table
    assert any(words in row["factor"]
               for row in rows(throng, *asked, statistic="reason", metric=metric))
    assert words in throng(*asked, "--format", "json").stdout


def test_dropped_arrivals_never_pass(throng):
    text = HALL + "crowds.bus = { area = [0, 0, 1, 3], rate = 3.0, end = 40 }\nrun.seeds = 8\n"
    path = throng.result(text, "--set", 'crowds.bus.when_blocked="drop"')
    with h5py.File(path) as file:
        dropped, entered = (file[name][:].sum() for name in ("blocked_arrivals", "entered"))
    for metric in ("evacuation_time", "exit_count.door"):
        undecided(throng, path, metric, f"{100 * dropped / (dropped + entered):.3g}% of the people")
    [share] = rows(throng, "summary", path, statistic="dropped_share")
    assert float(share["value"]) == pytest.approx(dropped / (dropped + entered))
    assert rows(throng, "summary", path, statistic="mean")[0]["bound"] == "true"
    assert "fail" in throng("analyze", path, "--require", "evacuation_time", 0.5, 5).stdout
    throng("analyze", path, "--require", "blocked_arrivals", 0.5, 1e6, "--strict")

    waiting = throng.result(text, "--set", 'crowds.bus.when_blocked="wait"', name="waiting")
    throng("analyze", waiting, *PASS_ANYTHING, "--strict")


def test_a_duration_makes_travel_times_lower_bounds(throng):
    path = throng.result(HALL + """\
crowds.few = { area = [0, 0, 2, 3], count = 6 }
run = { seeds = 8, duration = 5 }
""")
    undecided(throng, path, "mean_travel_time", "8 of 8 runs cut off by duration")
    [mean] = rows(throng, "summary", path, statistic="mean", metric="mean_travel_time")
    assert (mean["bound"], mean["high"]) == ("true", "inf")
    run = next(csv.DictReader(io.StringIO(throng("summary", path, "--runs").stdout)))
    assert {"mean_travel_time", "evacuation_time"} <= set(run["censored"].split())
    assert "evacuated" not in run["censored"].split()


def test_indices_of_a_bound_are_withheld(throng):
    path = throng.result(HALL + """\
crowds.few = { area = [0, 0, 2, 3], count = 6 }
run = { seeds = 2, duration = 12 }
design = { method = "morris", samples = 4, factors."model.friction".uniform = [0.0, 0.9] }
""")
    [row] = rows(throng, "analyze", path, statistic="withheld", metric="mean_travel_time")
    assert "cut off by duration" in row["factor"]


def test_runs_without_a_value_are_counted(throng):
    path = throng.result(HALL + """\
crowds.few.count = 4
lines.gate = { from = [7, 0], to = [7, 3] }
run.seeds = 60
""")
    with h5py.File(path) as file:
        lacking = sum(flow != flow for flow in file["lines.gate.flow"])
    assert 0 < lacking < 20
    undecided(throng, path, "lines.gate.flow", f"{lacking} of 60 runs gave no value")


def test_a_crowd_of_nobody_has_no_time(throng):
    path = throng.result(HALL + "crowds.some.count = 3\ncrowds.none.density = 0.001\n"
                                "run.seeds = 8\n")
    undecided(throng, path, "crowd_evacuation_time.none", "8 of 8 runs gave no value")


def test_a_stalled_run_is_censored(throng):
    path = throng.result(HALL + """\
crowds.few = { area = [0, 0, 2, 3], count = 3 }
doors.gate = { area = [5, 0, 1, 3], closes = 1 }
areas.lobby.area = [0, 0, 5, 3]
run = { seeds = 8, stall_time = 30, max_time = 500 }
""")
    undecided(throng, path, "evacuation_time", "8 of 8 runs stalled")
    # A density so far bounds nothing, so it cannot fail either.
    verdict = throng("analyze", path, "--require", "areas.lobby.density", 0.5, 1e-9).stdout
    assert "undecided" in verdict and "(partial)" in verdict


@pytest.mark.parametrize("more", ["", 'run.precision = { metric = "steps", tolerance = 1e-3 }\n'])
def test_an_incomplete_point_never_passes(throng, more):
    text = HALL + "crowds.few.count = 3\nrun.seeds = 40\n" + more
    if more:
        text += 'sweep."model.friction" = [0.0, 0.1]\n'
    path = throng.result(text, "--shard", "0/2")
    throng("merge", path, status=None)
    undecided(throng, path, "evacuation_time", "runs missing")
    if more:
        throng("analyze", path, *PASS_ANYTHING, "--strict", "--point", 0)


def test_a_share_has_an_exact_interval_and_does_not_stop_on_nothing(throng):
    path = throng.result(HALL + """\
crowds.few.count = 2
run = { seeds = 50, precision = { metric = "status", tolerance = 0.5, relative = true } }
""")
    [share] = rows(throng, "summary", path, statistic="mean", metric="status")
    assert (float(share["value"]), float(share["low"])) == (0, 0)
    assert float(share["high"]) == pytest.approx(1 - (0.05 / 4 * 50 / 150) ** (1 / 50))
    assert "not reached" in throng("summary", path).stdout


def test_a_crowd_that_is_out_is_exact_in_an_unfinished_run(throng):
    path = throng.result(HALL + """\
crowds.quick.count = 2
crowds.late = { positions = [[0, 0]], delay = 900 }
[run]
seeds = 200
max_time = 80
precision = { metric = "crowd_evacuation_time.quick", tolerance = 3.0 }
""")
    [count] = rows(throng, "summary", path, statistic="n")
    assert count["value"] == "20"


def test_probabilities_respect_bounds(throng, room):
    whole = throng.result(room, "--seeds", 40, name="whole")
    with h5py.File(whole) as file:
        times, steps = sorted(file["evacuation_time"]), sorted(file["steps"])

    def probability(path, value):
        [row] = rows(throng, "analyze", path, "--probability", "evacuation_time", value,
                     statistic="probability")
        return float(row["value"]), float(row["low"]), float(row["high"]), row["bound"] == "true"

    assert probability(whole, times[-1]) == (0, 0, pytest.approx(1 - 0.025 ** (1 / 40)), False)
    exact = probability(whole, times[20])
    assert exact[0] == sum(time > times[20] for time in times) / 40
    cut = throng.result(room, "--seeds", 40, "--set", f"run.max_time={steps[20]}", name="cut")
    assert probability(cut, times[20]) == exact
    assert probability(cut, 1e6) == (0, 0, exact[2], True)
    assert "finite" in throng("analyze", cut, "--probability", "steps", "nan", status=2).stderr


def test_a_point_passes_if_all_criteria_do(throng):
    path = throng.result(HALL + """\
crowds.few.count = 3
run.seeds = 10
sweep."crowds.few.count" = [3, 12]
[[analysis.require]]
metric = "evacuation_time"
quantile = 0.5
below = 1000
[[analysis.require]]
metric = "entered"
quantile = 0.5
below = 10
""")
    together = rows(throng, "analyze", path, statistic="verdict", metric="evacuation_time:entered")
    assert [row["value"] for row in together] == ["pass", "fail"]
    assert [row["value"] for row in rows(throng, "analyze", path, statistic="criterion")] == [
        "pass", "pass"]
    throng("analyze", path, "--strict", status=3)
    throng("analyze", path, "--strict", "--point", 0)
    throng("analyze", path, "--strict", *PASS_ANYTHING, "--require", "entered", 0.5, 13)


def test_rounded_widths_travel_with_the_answer(throng):
    path = throng.result("""\
units = "metric"
plan.room = [4.0, 4.0]
exits.door = { wall = "east", width = 0.8 }
crowds.few.count = 3
run.seeds = 2
sweep."exits.door.width" = [0.8, 1.35, 1.45]
""")
    for command in ["summary", path], ["analyze", path, *PASS_ANYTHING]:
        done = throng(*command)
        assert "1.35 (ran as 1.2)" in done.stdout and "1.45 (ran as 1.6)" in done.stdout
        assert "1.35 m drawn, 1.20 m on the grid" in done.stdout and "0.8 (ran" not in done.stdout
        assert "1.35 m drawn" in done.stderr
        found = rows(throng, *command, statistic="effective", metric="exits.door.width")
        assert [float(row["value"]) for row in found] == pytest.approx([1.2, 1.6])


def test_a_file_without_an_audit_says_so(throng, source_dir):
    shutil.copy(source_dir / "tests/fixtures/format-1/finished.h5", throng.folder)
    assert json.loads(throng("summary", "finished.h5", "--format", "json").stdout)["audit"] is None
