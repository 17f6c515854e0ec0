"""Whatever `check` accepts runs, is merged, is summarised and opens in xarray.

The first tests take each limit of docs/study-file.md to its edge, and one step beyond. Limits on
sheer size (cells in all, points, runs, ticks, people, bytes of results) are too costly to reach
here, and so are those on the files that a study names.
"""

import csv
import io
import json
import random

import h5py
import pytest

xarray = pytest.importorskip("xarray")


def toml_value(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {toml_value(v)}" for k, v in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False)


def study_text(**tables):
    study = {"plan": {"room": [252, 4]}, "exits": {"door": {"wall": "west", "width": 2}},
             "crowds": {"all": {"count": 2, "area": [0, 0, 3, 2]}},
             "run": {"seeds": 2, "max_time": 20}, **tables}
    return 'units = "grid"\n' + "".join(
        f"[{name}]\n" + "".join(f"{json.dumps(key, ensure_ascii=False)} = {toml_value(value)}\n"
                                for key, value in table.items())
        for name, table in study.items() if table)


def many(count, make):
    return {f"n{i}": make(i) for i in range(count)}


def carry_through(throng, text):
    """Returns the result, as xarray reads it."""
    result = throng.result(text, "--shard", "0/1", "--threads", 1)
    throng("merge", result, "--require-complete")
    summary = throng("summary", result, "--format", "csv", "--metric", "entered").stdout
    runs = sum(int(row["value"]) for row in csv.DictReader(io.StringIO(summary))
               if row["statistic"] == "n")
    data = xarray.load_dataset(result)
    assert data.sizes["run"] == runs > 0
    with h5py.File(result) as file:
        assert file[f"runs/{runs - 1}"].attrs["steps"] == data["steps"][-1]
        assert len(file["audit/grid_of_point"]) == data.sizes["point"]
    return data


TABLES = {
    "exits": lambda i: {"area": [i, 3, 1, 1]},
    "crowds": lambda i: {"positions": [[i + 0.5, 0.5]]},
    "doors": lambda i: {"area": [i + 1, 2, 1, 1], "closes": 1 + i % 3},
    "zones": lambda i: {"area": [i, 1, 1, 1], "speed_factor": 0.5},
    "incidents": lambda i: {"at": [i + 0.5, 2.5], "start": 30},
    "lines": lambda i: {"from": [i + 1, 0], "to": [i + 1, 4]},
    "areas": lambda i: {"area": [i, 0, 1, 4]},
}
ZONE_KEYS = [f"{table}.n{i}.{key}" for i in range(251)
             for table, key in [("zones", "speed_factor"), ("crowds", "attracted")]]


def with_varied_keys(count, place):
    tables = {name: many(250, TABLES[name]) for name in ["zones", "crowds"]}
    return study_text(**tables, **place((ZONE_KEYS[:500] + ["model.friction"])[:count]))


def padded(size):
    text = study_text()
    return text + "#" * (size - len(text))


EDGES = {
    "waypoints": (250, lambda n: study_text(crowds={"all": {
        "count": 1, "waypoints": [[i % 250, 0, 1, 4] for i in range(n)]}})),
    "obstacles": (100_000, lambda n: study_text(
        obstacles=many(n, lambda i: {"area": [4 + i % 240, 3, 1, 1]}))),
    "variants": (1000, lambda n: study_text(
        run={"max_time": 2}, variants=many(n, lambda i: {"model.k_s": 1 + i / 1000}))),
    "swept keys": (500, lambda n: with_varied_keys(
        n, lambda keys: {"sweep": {key: [0.5] for key in keys}})),
    "factors": (500, lambda n: with_varied_keys(n, lambda keys: {"design": {
        "method": "random", "samples": 2,
        "factors": {key: {"uniform": [0.5, 0.9]} for key in keys}}})),
    "cells a side": (32_000, lambda n: study_text(
        plan={"room": [n - 2, 2]}, record={"maps": ["occupancy"]})),
    "samples": (1_000_000, lambda n: study_text(
        run={"max_time": n}, record={"series": ["inside"]})),
    "bytes of a name": (200, lambda n: study_text(
        lines={"x" * n: TABLES["lines"](0)}, exits={"y" * n: TABLES["exits"](0)},
        record={"series": [f"lines.{'x' * n}.passed"]},
        sweep={f"lines.{'x' * n}.start": [0, 1]})),
    "bytes of a study": (8 << 20, padded),
}


def test_every_kind_of_table_at_its_limit_at_once(throng):
    tables = {name: many(250, make) for name, make in TABLES.items()}
    data = carry_through(throng, study_text(**tables))
    assert data.sizes["exit"] == data.sizes["crowd"] == 250
    assert "lines.n249.count" in data and "areas.n249.density" in data
    for name, make in TABLES.items():
        beyond = throng.write(study_text(**{name: many(251, make)}))
        assert "250" in throng("check", beyond, "--no-trial", status=2).stderr


@pytest.mark.parametrize("limit", EDGES)
def test_a_study_at_a_limit_gives_a_result_and_one_beyond_is_refused(throng, limit):
    edge, study_with = EDGES[limit]
    carry_through(throng, study_with(edge))
    throng("check", throng.write(study_with(edge + 1)), "--no-trial", status=2)


def random_study(draw):
    def count(least=0):
        return max(least, draw.choice([0, 1, 2, draw.randint(3, 30), draw.randint(30, 90)]))

    tables = {name: many(count(name in ("exits", "crowds")), make) for name, make in TABLES.items()}
    tables["crowds"]["arriving"] = {"area": [100, 0, 2, 2], "rate": draw.uniform(0.1, 6), "end": 4,
                                    "when_blocked": draw.choice(["drop", "wait"])}
    series = ["inside", "left"] + [f"lines.{name}.passed" for name in tables["lines"]]
    maps = ["occupancy", "waiting_time", "congestion"]
    sweeps = {"model.friction": [0, 0.3], "model.choice": ["sample", "best"],
              "model.may_stay": [True, False], "crowds.arriving.end": [2, 3.5]}
    variants = {"plain": {}, "more": {"exits.extra.area": [101, 3, 1, 1]}}
    return study_text(
        **tables, plan={"room": [110, 4]},
        model={"preset": draw.choice(["classic", "attraction", "exit-choice", "shortest-time"])},
        run={"seeds": draw.randint(1, 3), draw.choice(["max_time", "duration"]): 12},
        record={"series": draw.sample(series, draw.randint(0, len(series))),
                "maps": draw.sample(maps, draw.randint(0, 3)),
                "exit_times": draw.random() < 0.5},
        sweep=dict(draw.sample(sorted(sweeps.items()), draw.randint(0, 2))),
        variants=variants if draw.random() < 0.5 else {})


@pytest.mark.parametrize("seed", range(4))
def test_a_random_study_with_many_tables_gives_a_result(throng, differences, seed):
    text = random_study(random.Random(seed))
    data = carry_through(throng, text)
    assert (data["exit_count"].sum("exit") == data["evacuated"]).all()
    assert "evacuation_time" in throng("summary", "study.h5", "--format", "json").stdout
    throng("replay", "study.h5", "--run", data.sizes["run"] - 1, "-o", "run.txt")

    longer = text.replace('"max_time" = 12', '"max_time" = 16')
    extended = throng.result(longer, "--seeds", 4)
    assert differences(extended, throng.result(longer, "--seeds", 4, name="fresh")) == []
