"""summary and analyze, against NumPy's arithmetic on the same result file."""

import csv
import io
import json
import math

import h5py
import numpy as np
import pytest

SWEEP = '[sweep]\n"exits.door.width" = [1, 2, 4]\n'
FACTORS = """\
[design.factors]
"exits.door.width" = { choice = [1, 2, 3] }
"model.friction" = { uniform = [0.0, 0.5] }
"model.k_d" = { uniform = [0.0, 0.2] }
"""
STUDENT_99 = 1.9842169516  # two-sided 95%, 99 degrees of freedom


def design(method, samples, more=""):
    return f'[design]\nmethod = "{method}"\nsamples = {samples}\n{more}{FACTORS}'


def column(path, name="evacuation_time"):
    with h5py.File(path) as file:
        return file[name][:]


def document(throng, *arguments):
    return json.loads(throng(*arguments, "--format", "json").stdout)


def pick(answer, statistic, metric="evacuation_time", **wanted):
    wanted.update(statistic=statistic, metric=metric)
    return [row for row in answer["rows"] if wanted.items() <= row.items()]


def values(*arguments, **wanted):
    return [row["value"] for row in pick(*arguments, **wanted)]


def curve(answer, kind, metric):
    return next(found["columns"] for found in answer["curves"]
                if (found["kind"], found["metric"]) == (kind, metric))


@pytest.fixture(scope="module")
def swept(module_throng, room):
    record = '[record]\nseries = ["inside", "left"]\nexit_times = true\n'
    return module_throng.result(room + SWEEP + record, "--seeds", 100, name="swept")


@pytest.fixture(scope="module")
def sobol(module_throng, room):
    text = room + design("sobol", 128, "second_order = true\n")
    return module_throng.result(text, "--seeds", 2, name="sobol")


@pytest.fixture(scope="module")
def cut_short(module_throng, room):
    """A hundred runs, of which the limit stops at least six and fewer than twenty."""
    steps = np.sort(column(module_throng.result(room, "--seeds", 100, name="whole"), "steps"))
    path = module_throng.result(room, "--seeds", 100, "--set", f"run.max_time={steps[94] - 1}",
                                name="cut")
    assert 6 <= column(path, "status").sum() < 20
    return path


def test_summary_agrees_with_numpy(throng, swept):
    times = column(swept).reshape(3, 100)
    answer = document(throng, "summary", swept)
    assert values(answer, "n") == [100] * 3
    assert values(answer, "mean") == pytest.approx(times.mean(axis=1))
    assert values(answer, "sd") == pytest.approx(times.std(axis=1, ddof=1))
    assert values(answer, "median") == pytest.approx(np.median(times, axis=1))
    assert values(answer, "p95") == pytest.approx(np.quantile(times, 0.95, axis=1))
    first = pick(answer, "mean")[0]
    assert first["high"] - first["value"] == pytest.approx(STUDENT_99 * times[0].std(ddof=1) / 10)
    assert values(answer, "mean", "exit_count.door") == [30] * 3


def test_csv_has_the_promised_columns(throng, swept):
    for command in ["summary"], ["analyze", "--compare", 0, 1]:
        rows = list(csv.reader(io.StringIO(throng(*command, swept, "--format", "csv").stdout)))
        assert rows[0] == ["point", "exits.door.width", "metric", "statistic", "factor", "value",
                           "low", "high", "bound"]
        assert {len(row) for row in rows} == {9} and len(rows) > 1


def test_runs_export_exactly(throng, swept):
    rows = list(csv.DictReader(io.StringIO(throng("summary", swept, "--runs").stdout)))
    assert [int(row["seed"]) for row in rows] == column(swept, "seed").tolist()
    assert [float(row["evacuation_time"]) for row in rows] == column(swept).tolist()
    assert rows[-1]["exits.door.width"] == "4" and rows[-1]["replicate"] == "99"


def test_names_stay_text(throng, room):
    variants = '[variants."=1+1"]\n"model.k_s" = 3\n[variants.\'-a,"é"\']\n"model.k_s" = 4\n'
    path = throng.result(room.replace("A small room", r"\u001b[2J \"x\"") + variants)
    for options in ["--runs"], ["--format", "csv"]:
        rows = csv.DictReader(io.StringIO(throng("summary", path, *options).stdout))
        assert {row["variant"] for row in rows} == {"'=1+1", "'-a,\"é\""}
    answer = document(throng, "summary", path)
    assert answer["title"] == '\x1b[2J "x"' and answer["rows"][0]["variant"] == "=1+1"
    assert "\x1b" not in throng("summary", path).stdout


def test_unfinished_runs_are_lower_bounds(throng, cut_short):
    answer = document(throng, "summary", cut_short)
    assert values(answer, "n") == [100]
    assert values(answer, "unfinished") == [column(cut_short, "status").sum()]
    [mean] = pick(answer, "mean")
    assert mean["bound"] and mean["high"] is None
    assert mean["value"] == pytest.approx(column(cut_short, "end_time").mean())
    assert pick(answer, "p95")[0]["bound"] and not pick(answer, "median")[0]["bound"]

    table = throng("summary", cut_short)
    [line] = [line for line in table.stdout.splitlines() if line.startswith("  evacuation_time")]
    assert "at least" in line and line.endswith("above the limit")
    assert "unfinished" in table.stderr


def test_a_planned_end_is_not_unfinished(throng, room):
    text = room.replace("max_time = 2000", "duration = 20")
    path = throng.result(text.replace("count = 30", "area = [0, 0, 1, 1]\nrate = 5.0"))
    answer = document(throng, "summary", path)
    assert values(answer, "mean") == [None] and values(answer, "unfinished") == [0]
    assert answer["main_metric"] == "mean_travel_time"
    table = throng("summary", path)
    assert "not applicable" in table.stdout and "blocked arrivals" in table.stderr


def test_an_incomplete_file_says_so(throng, room):
    path = throng.result(room + design("sobol", 4), "--shard", "0/2")
    throng("merge", path, status=None)
    assert "INCOMPLETE" in throng("summary", path).stdout
    assert "incomplete" in throng("summary", path, "--format", "csv").stderr
    answer = document(throng, "analyze", path)
    assert not answer["complete"] and answer["rows"] == []
    assert "runs are missing" in answer["warnings"][-1]


def test_a_large_design_fits_on_a_screen(throng, sobol):
    assert len(throng("summary", sobol).stdout.splitlines()) < 25
    assert len(throng("summary", sobol, "--all").stdout.splitlines()) > 1024
    pooled = document(throng, "summary", sobol, "--pooled", "--curves")
    assert values(pooled, "mean") == pytest.approx([column(sobol).mean()])
    assert sum(curve(pooled, "histogram", "evacuation_time")["count"]) == 2048
    widths = curve(pooled, "main_effect", "evacuation_time")
    assert widths["x"] == [1, 2, 3] and widths["low"][0] > widths["high"][2]


def test_curves_describe_the_runs_of_a_point(throng, swept):
    answer = document(throng, "summary", swept, "--point", 1, "--curves")
    times = column(swept)
    examples = curve(answer, "examples", "evacuation_time")
    chosen = [examples[name][0] for name in ("median", "p95", "worst")]
    assert times[chosen].tolist() == np.sort(times[100:200])[[49, 94, 99]].tolist()
    assert curve(answer, "convergence", "evacuation_time")["runs"][-1] == 100

    inside = np.nan_to_num(column(swept, "inside")[100:200])
    band = curve(answer, "series", "inside")
    assert band["mean"] == pytest.approx(inside.mean(axis=0)[:len(band["mean"])])
    assert np.add(band["mean"], curve(answer, "series", "left")["mean"]) == pytest.approx(30)
    assert curve(answer, "evacuation", "exit_time")["median"][-1] == values(answer, "median")[0]


def test_a_run_that_has_ended_stays_in_a_series_with_its_total(throng, room):
    path = throng.result(room + """
[lines.across]
from = [12, 10]
to = [0, 10]
[record]
series = ["lines.across.passed"]
every = 3
""", "--seeds", 20)
    passed, totals = column(path, "lines.across.passed"), column(path, "lines.across.count")
    band = curve(document(throng, "summary", path, "--curves"), "series", "lines.across.passed")
    expected = np.where(np.isnan(passed), totals[:, None], passed).mean(axis=0)
    assert band["mean"] == pytest.approx(expected[:len(band["mean"])])


def test_main_effects_have_no_interval_that_is_too_narrow(throng, room):
    path = throng.result(room + design("morris", 12), "--seeds", 1)
    stalled = curve(document(throng, "summary", path, "--pooled", "--curves"),
                    "main_effect", "stalled")
    assert stalled["high"] == pytest.approx([1 - 0.025 ** (1 / n) for n in stalled["n"]])

    shared = throng.result(room + design("morris", 12, "shared_seeds = true\n"), "--seeds", 1,
                           name="shared")
    times = curve(document(throng, "summary", shared, "--pooled", "--curves"),
                  "main_effect", "evacuation_time")
    assert set(times["low"] + times["high"]) == {None} and None not in times["mean"]
    assert "share one sampling error" in throng("analyze", shared).stderr


def test_a_skipped_point_does_not_hide_the_greatest_probability(throng, room):
    path = throng.result(room + """
[design]
invalid = "skip"
[sweep]
"crowds.everyone.count" = [500, 1, 60]
""")
    limit = column(path)[8:].min() - 0.01
    answer = document(throng, "analyze", path, "--probability", "evacuation_time", limit,
                      "--most", 1)
    assert [(row["point"], row["value"]) for row in pick(answer, "probability")] == [(2, 1)]


def test_sobol_indices_agree_with_numpy(throng, sobol):
    runs = column(sobol).reshape(128, 8, 2)
    means = (runs - runs.mean()).mean(axis=2)
    a, mixed, b = means[:, :1], means[:, 1:4], means[:, 7:]
    variance = np.var([a, b])
    answer = document(throng, "analyze", sobol)
    assert values(answer, "S1") == pytest.approx((b * (mixed - a)).mean(axis=0) / variance)
    assert values(answer, "ST") == pytest.approx(((a - mixed) ** 2).mean(axis=0) / 2 / variance)
    assert pick(answer, "S2")[0]["factor"] == "exits.door.width:model.friction"

    # So weak a trace does little but reshuffle the runs.
    [weak] = pick(answer, "ST_corrected", factor="model.k_d")
    assert weak["low"] < 0 < weak["high"]
    assert pick(answer, "ST", factor="model.k_d")[0]["low"] > 0
    assert 0 < values(answer, "seed_share")[0] < 0.5
    assert throng("analyze", sobol).stdout.split("factor")[1].split()[0] == "ST_corrected"


def test_one_unfinished_run_withholds_the_indices(throng, room, sobol):
    steps = column(sobol, "steps")
    path = throng.result(room + design("sobol", 128, "second_order = true\n"), "--seeds", 2,
                         "--set", f"run.max_time={steps.max() - 1}")
    answer = document(throng, "analyze", path)
    assert pick(answer, "ST") == []
    assert f" {steps.argmax()} " in answer["warnings"][-1].replace(",", " ")
    assert "withheld" in throng("analyze", path).stdout


def test_morris_effects_span_the_whole_range(throng, room):
    path = throng.result(room + design("morris", 12), "--seeds", 1)
    times = column(path).reshape(12, 4)
    steps = np.diff(column(path, "model.friction").reshape(12, 4)) / 0.5
    effects = np.diff(times)[steps != 0] / steps[steps != 0]
    answer = document(throng, "analyze", path)
    for name, expected in (("mu", effects.mean()), ("mu_star", np.abs(effects).mean()),
                           ("sigma", effects.std(ddof=1))):
        assert values(answer, name, factor="model.friction") == pytest.approx([expected])
    assert "one seed" in answer["warnings"][-1]


def test_a_comparison_pairs_shared_seeds(throng, swept):
    times = column(swept).reshape(3, 100)
    [row] = pick(document(throng, "analyze", swept, "--compare", 2, 1), "difference")
    gaps = times[2] - times[1]
    assert row["value"] == pytest.approx(gaps.mean())
    assert row["high"] - row["value"] == pytest.approx(STUDENT_99 * gaps.std(ddof=1) / 10)


def test_pareto_set(throng, swept):
    def probabilities(*objectives):
        options = [word for name in objectives for word in ("--pareto", name)]
        answer = document(throng, "analyze", swept, *options)
        return values(answer, "pareto_probability", "evacuation_time:mean_travel_time")

    assert probabilities("evacuation_time", "mean_travel_time") == [0, 0, 1]
    assert probabilities("evacuation_time", "max:mean_travel_time") == [1, 1, 1]


def test_verdicts_and_strict(throng, room, swept):
    limit = np.median(column(swept)[:100])
    text = room + SWEEP + ('[analysis]\nrequire = { metric = "evacuation_time", quantile = 0.95, '
                           f"below = {limit} }}\n")
    few = document(throng, "analyze", throng.result(text, "--seeds", 20))
    assert values(few, "verdict") == ["fail", "undecided", "undecided"]
    assert values(few, "runs_needed")[2] == 39

    path = throng.result(text, "--seeds", 59)
    assert values(document(throng, "analyze", path), "verdict")[2] == "pass"
    assert values(document(throng, "analyze", path, "--most", 1), "verdict") == ["fail"]
    throng("analyze", path, "--strict", status=3)
    throng("analyze", path, "--strict", "--point", 2)


def test_runs_stopped_below_the_limit_cannot_pass(throng, cut_short):
    done = throng("analyze", cut_short, "--require", "evacuation_time", 0.95, 1000, "--strict",
                  status=3)
    assert "undecided" in done.stdout and "Raise run.max_time" in done.stderr


def test_intervals_allow_for_stopping(throng, room):
    path = throng.result(room + 'precision = { metric = "evacuation_time", tolerance = 0.3 }\n',
                         "--seeds", 5000)
    times = column(path)
    [mean] = pick(document(throng, "summary", path), "mean")
    assert 2.24 * times.std(ddof=1) / math.sqrt(len(times)) < mean["high"] - mean["value"] <= 0.3
    assert "Every point has the precision" in throng("summary", path).stdout


@pytest.mark.parametrize("arguments, message", [
    (["summary", "--metric", "evacuation"], "evacuation_time"),
    (["summary", "--point", 3], "from 0 to 2"),
    (["summary", "--runs", "--format", "json"], "CSV only"),
    (["summary", "--pooled"], "no [design]"),
    (["analyze", "--strict"], "no verdict"),
    (["analyze", "--compare", 0, 1, "--strict"], "does not go with"),
    (["analyze", "--require", "evacuation_time", 95, 120], "between 0 and 1"),
])
def test_bad_options(throng, swept, arguments, message):
    done = throng(*arguments, swept, status=2)
    assert message in done.stderr and done.stdout == ""
