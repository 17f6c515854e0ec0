"""A [search]: its three methods, and the guarantees that it shares with every study."""

import csv
import io
import json
import resource
import shutil

import h5py
import numpy as np
import pytest

ROOM = """\
units = "grid"
plan.room = [6, 6]
exits.door = { wall = "north", width = 1 }
crowds.everyone.count = 12
model = { preset = "classic", k_s = 3.0, k_d = 0.0, friction = 0.3 }
run = { time_step = 1.0, max_time = 200 }
record.run_groups = 0
"""

# The room has 36 cells, so the last four head counts cannot run.
THRESHOLD = ROOM + """
analysis.require = { metric = "evacuation_time", quantile = 0.95, below = 30 }

[search]
method = "threshold"
vary = "crowds.everyone.count"
values = { from = 1, to = 40, step = 1 }
want = "largest"
"""

# A door that reaches past the end of its wall cannot run.
OPTIMIZE = ROOM + """
[search]
method = "optimize"
minimize = ["evacuation_time"]
budget = 400

[search.factors]
"model.friction" = { uniform = [0.0, 0.9] }
exits.door.width = { integers = [1, 4] }
exits.door.at = { integers = [0, 5] }
"exits.door.wall" = { choice = ["north", "east"] }
"""

CALIBRATE = ROOM + """
record.series = ["left"]
constants.idle = 0

[search]
method = "calibrate"
budget = 900

[search.factors]
"crowds.everyone.count" = { integers = [2, 30] }
"constants.idle" = { uniform = [0, 1] }

[search.observed]
evacuated = { value = 17, sd = 1 }
"""


def answer_of(throng, result, **how):
    return json.loads(throng("analyze", result, "--format", "json", **how).stdout)["search"]


def rows_of(throng, result, statistic):
    table = csv.DictReader(io.StringIO(throng("analyze", result, "--format", "csv").stdout))
    return [row for row in table if row["statistic"] == statistic]


def columns(result, *names):
    with h5py.File(result) as file:
        return [file[name][()] for name in names]


@pytest.fixture(scope="module")
def threshold(module_throng):
    return module_throng.result(THRESHOLD, "--threads", 1, name="threshold")


@pytest.fixture(scope="module")
def optimum(module_throng):
    return module_throng.result(OPTIMIZE, "--threads", 1, name="optimum")


def test_a_threshold_agrees_with_a_sweep(throng, threshold):
    [row] = rows_of(throng, threshold, "threshold")
    assert row["factor"] == "crowds.everyone.count"
    count = int(row["value"])
    sweep = throng.result(ROOM + f'sweep."crowds.everyone.count" = [{count}, {count + 2}]\n',
                          "--seeds", 1500)
    [times] = columns(sweep, "evacuation_time")
    here, bolder = (times.reshape(2, -1) >= 30).mean(axis=1)
    assert here < 0.05 < bolder
    assert (f"The largest crowds.everyone.count shown to keep evacuation_time below 30 s in 95% of "
            f"runs is {count}, with 95% confidence") in throng("analyze", threshold).stdout
    assert f"is {count}," in throng("status", threshold).stdout
    throng("analyze", threshold, "--strict")


def test_every_run_is_a_row_with_its_own_seed_and_replays(throng, threshold):
    answer = answer_of(throng, threshold)
    seeds, points, times = columns(threshold, "seed", "point_id", "evacuation_time")
    assert len(set(seeds)) == len(seeds) == sum(one["runs"] for one in answer["candidates"])
    confirmed = answer["threshold"]
    assert confirmed["late"] == [np.sum(times[points == confirmed["point"]] >= 30)]
    for run in (0, 150, len(seeds) - 1):
        throng("replay", threshold, "--run", run, "-o", f"{run}.h5")
    throng("summary", threshold)


def test_infeasible_candidates_are_recorded_and_skipped(throng, threshold, optimum):
    skipped = [one for one in answer_of(throng, threshold)["candidates"] if one["invalid"]]
    assert [(one["values"], one["runs"]) for one in skipped] == [([n], 0) for n in range(37, 41)]
    for one in answer_of(throng, optimum)["candidates"]:
        at, _, width, _ = one["values"]
        assert (at + width > 6) == (one["runs"] == 0) == ("exits.door" in (one["invalid"] or ""))


@pytest.mark.parametrize("setting", ["run.max_time=3", "analysis.require.below=1"])
def test_no_value_is_certified_by_runs_that_were_stopped_or_late(throng, setting):
    result = throng.result(THRESHOLD, "--set", setting)
    assert not rows_of(throng, result, "threshold") and rows_of(throng, result, "withheld")
    said = throng("analyze", result, "--strict", status=3).stdout
    assert "No crowds.everyone.count could be shown" in said
    assert ("stopped below it" in said) == setting.startswith("run")


def test_a_rounded_answer_says_what_ran(throng):
    result = throng.result(THRESHOLD, "--set", "search.vary=exits.door.width", "--set",
                           "search.values=[0.9, 3.8]", "--set", "search.want=smallest")
    assert "is 3.8 cells (which ran as 4 cells)" in answer_of(throng, result)["sentence"]


def test_one_cell_is_singular(throng):
    result = throng.result(THRESHOLD, "--set", "search.vary=exits.door.width", "--set",
                           "search.values=[1, 2]", "--set", "search.want=smallest", "--set",
                           "analysis.require.below=100")
    assert "is 1 cell," in answer_of(throng, result)["sentence"]


def test_a_larger_budget_ends_a_threshold_as_if_it_had_been_given(throng, threshold):
    result = throng.result(THRESHOLD, "--set", "search.budget=350")
    assert "the budget ran out" in answer_of(throng, result)["sentence"]
    assert "300 already done" in throng("run", "study.toml").stderr
    for ours, theirs in zip(*(columns(file, "seed", "steps") for file in (result, threshold))):
        assert np.array_equal(ours, theirs)


def test_the_best_layout_is_measured_on_fresh_seeds(throng, optimum):
    best = {row["factor"]: row["value"] for row in rows_of(throng, optimum, "best")}
    assert best["exits.door.width"] == "4" and float(best["model.friction"]) < 0.45
    assert best["exits.door.wall"] in ("north", "east")
    [mean] = rows_of(throng, optimum, "best_mean")
    seeds, points, times = columns(optimum, "seed", "point_id", "evacuation_time")
    own = points == int(mean["point"])
    assert len(seeds) <= 400 and not set(seeds[own]) & set(seeds[~own])
    assert float(mean["low"]) < float(mean["value"]) == pytest.approx(times[own].mean())


def test_a_larger_budget_keeps_every_run(throng, optimum):
    result = shutil.copy(optimum, throng.folder / "study.h5")
    throng.result(OPTIMIZE, "--set", "search.budget=800")
    [before], [after] = columns(optimum, "seed"), columns(result, "seed")
    assert np.array_equal(after[:len(before)], before) and 700 < len(after) <= 800
    assert answer_of(throng, result)["points"][0] > answer_of(throng, optimum)["points"][0]
    assert "nothing to do" in throng("run", "study.toml", "--set", "search.budget=800").stderr
    assert "search.budget: was 800, is now 400" in throng("run", "study.toml", status=2).stderr
    assert "model.k_s: was 3, is now 2" in throng(
        "run", "study.toml", "--set", "search.budget=900", "--set", "model.k_s=2", status=2).stderr


def test_an_unfinished_winner_gives_a_bound(throng):
    result = throng.result(OPTIMIZE, "--set", "run.max_time=3", "--set", "search.budget=200")
    [mean] = rows_of(throng, result, "best_mean")
    assert (mean["value"], mean["high"], mean["bound"]) == ("3", "inf", "true")
    assert "at least 3 s" in answer_of(throng, result)["sentence"]


def test_the_density_of_an_unfinished_winner_is_bounded_on_neither_side(throng):
    result = throng.result(OPTIMIZE, "--set", "run.max_time=3", "--set", "search.budget=200",
                           "--set", "areas.all.area=[0, 0, 6, 6]",
                           "--set", 'search.minimize=["areas.all.density"]')
    [mean] = rows_of(throng, result, "best_mean")
    assert (mean["low"], mean["high"], mean["bound"]) == ("-inf", "inf", "true")
    answer = answer_of(throng, result)
    assert "density is unknown" in answer["sentence"] and answer["best"][0]["means"][0]["partial"]


def test_a_winners_share_has_an_exact_interval(throng):
    result = throng.result(OPTIMIZE, "--set", "search.budget=200",
                           "--set", 'search.minimize=["stalled"]')
    [mean] = rows_of(throng, result, "best_mean")
    assert [float(mean[name]) for name in ("value", "low", "high")] == pytest.approx(
        [0, 0, 1 - 0.025 ** (1 / 30)])


def test_a_constraint_and_two_objectives(throng):
    result = throng.result(
        OPTIMIZE, "--set", "search.budget=1500", "--set",
        'search.minimize=["exits.door.width", "max:model.friction"]', "--set",
        'analysis.require={ metric = "evacuation_time", quantile = 0.95, below = 30 }')
    answer = answer_of(throng, result)
    points, times = columns(result, "point_id", "evacuation_time")
    assert len(answer["best"]) == 2
    for winner in answer["best"]:
        assert np.mean(times[points == winner["point"]] >= 30) < 0.03
    (narrow, calm), (wide, pushing) = ([mean["value"] for mean in winner["means"]]
                                       for winner in answer["best"])
    assert narrow < wide and calm < pushing


def test_a_calibration_finds_what_the_data_determine(throng):
    result = throng.result(CALIBRATE)
    idle, count = rows_of(throng, result, "posterior")
    # The exact posterior is 17 with a deviation of 1.
    assert float(count["value"]) == 17
    assert 15 <= float(count["low"]) <= 16 and 18 <= float(count["high"]) <= 19
    assert float(idle["low"]) < 0.15 and float(idle["high"]) > 0.85
    answer = answer_of(throng, result)
    assert answer["sentence"].endswith("; constants.idle is not determined.")
    assert answer["fit"][0]["low"] < 17 < answer["fit"][0]["high"] < 22


def test_a_calibration_to_a_curve(throng):
    throng.write("Drill 2\nTime;sd;left\n0;0;0\n10,5;1;4\n100;0,5;9\n", "left.csv")
    # Most runs end well after their last sample, and the curve still goes on to all who left.
    result = throng.result(CALIBRATE, "--set", 'search.observed={ left = "left.csv" }',
                           "--set", "record.every=14")
    (throng.folder / "left.csv").unlink()
    answer = answer_of(throng, result)
    assert answer["posterior"][1]["median"] == 9
    assert [one["time"] for one in answer["fit"]] == [0, 10.5, 100]


@pytest.mark.parametrize("setting, reason", [
    ("search.observed={ evacuated = { value = 60, sd = 1 } }", "no values within the priors"),
    # It can be reached, but only by an error of four deviations.
    ("search.observed={ evacuated = { value = 54, sd = 6 } }", "no values within the priors"),
    ("run.max_time=10", "stopped early"),
])
def test_a_calibration_that_cannot_be_trusted_gives_no_number(throng, setting, reason):
    result = throng.result(CALIBRATE, "--set", setting, "--set", "search.budget=600")
    assert not rows_of(throng, result, "posterior")
    assert reason in rows_of(throng, result, "withheld")[0]["factor"]


def test_a_planned_end_is_not_fitted_as_an_evacuation_time(throng):
    # Ten people need about 25 s, and every larger crowd is cut off just after that.
    result = throng.result(CALIBRATE.replace("max_time = 200", "duration = 26"), "--set",
                           "search.observed={ evacuation_time = { value = 25, sd = 1 } }",
                           "--set", "search.budget=600")
    assert not rows_of(throng, result, "posterior")
    assert "stopped early" in rows_of(throng, result, "withheld")[0]["factor"]


def test_a_search_that_was_cut_off_continues_to_the_same_bits(throng, differences):
    options = ["--set", 'record.maps=["occupancy"]']
    reference = throng.result(THRESHOLD, *options, "--threads", 1, name="reference")
    # A limit on the size of its journal ends it at a known place. tools/soak kills one at random.
    throng("run", throng.write(THRESHOLD), *options, "--threads", 1, status=None,
           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000)))
    assert 100 < throng.finished_runs() < 2000
    journals = throng.folder / "study.h5.journal"
    assert "Answer:    No value is certified yet; " in throng("status", "study.h5").stdout
    throng("merge", "study.h5")
    assert not answer_of(throng, "study.h5")["finished"]
    (journals / "candidates").write_text("damaged")
    throng("run", "study.toml", *options, "--threads", 3)
    assert differences(reference, throng.folder / "study.h5") == []


def test_check_estimates_a_search_and_shards_are_refused(throng):
    throng.write(THRESHOLD)
    said = throng("check", "study.toml").stdout
    assert "40 values, of which 36 can run" in said and "about 2,400 runs" in said
    assert "core-hours" in said
    for words in (["run", "study.toml", "--shard", "0/2"], ["job", "study.toml", "--array", 2]):
        assert "each generation depends on all runs" in throng(*words, status=2).stderr
    assert list(throng.folder.iterdir()) == [throng.folder / "study.toml"]


@pytest.mark.parametrize("study, old, new, message", [
    (THRESHOLD, "analysis.require", "#", ":12: search.method: a threshold needs a requirement"),
    (THRESHOLD, '"crowds.everyone.count"', '"model.ks"', ":13: model.ks: unknown key"),
    (THRESHOLD, "values =", "values = [3, 5, 3] #", "search.values: 3 is listed twice"),
    (THRESHOLD, "want", "#", "search.want: is missing"),
    (THRESHOLD, "from = 1,", "from = 37,", "No point of the study can run"),
    (THRESHOLD, "want", "minimize = 'steps'\nwant", "has no meaning for the method threshold"),
    (THRESHOLD, "[search]", 'sweep."model.k_s" = [1, 2]\n[search]', "cannot go with [sweep]"),
    (OPTIMIZE, '"evacuation_time"', '"evacuation_tim"', ":11: search.minimize: there is no result"),
    (OPTIMIZE, "400", "100", "Give at least 200 runs"),
    (CALIBRATE, "integers = [2, 30]", "choice = [2, 30]", "needs a range of numbers"),
    (CALIBRATE, ", sd = 1", "", "is no measurement"),
    (CALIBRATE, "evacuated = ", 'inside = "curve.csv" #', "records no series named"),
    (CALIBRATE, "evacuated = ", 'left = "curve.csv" #', "measured at 500 s"),
    (CALIBRATE, "evacuated = ", 'left = "falling.csv" #', "falling.csv:3: search.observed.left"),
], ids=lambda value: value[:12])
def test_a_bad_search_is_refused_before_any_run(throng, study, old, new, message):
    throng.write("time,value\n500,3\n", "curve.csv")
    throng.write("time,value\n5,3\n4,3\n", "falling.csv")
    assert message in throng("run", throng.write(study.replace(old, new)), status=2).stderr
