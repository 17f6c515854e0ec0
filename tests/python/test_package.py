"""`throng.open`, `throng.run`, the figures on a user's axes, and installing with pip."""

import json
import os
import shutil
import subprocess
import sys

import h5py
import numpy as np
import pytest

import throng as package

pytest.importorskip("xarray")
Figure = pytest.importorskip("matplotlib.figure").Figure

SWEEP = """\
[record]
series = ["inside"]
maps = ["occupancy"]
[sweep]
"exits.door.width" = [3, 1]
"model.friction" = [0.0, 0.25, 0.5]
"""


@pytest.fixture(scope="module")
def swept(module_throng, room):
    return module_throng.result(room + SWEEP)


def test_a_sweep_has_a_dimension_for_each_setting(swept):
    data = package.open(swept)
    assert data.evacuation_time.dims == ("exits.door.width", "model.friction", "replicate")
    assert data.inside.dims[-1] == "time" and data.exit_count.dims[-1] == "exit"
    assert data.occupancy.dims == ("exits.door.width", "model.friction", "y", "x")
    assert data["exits.door.width"].values.tolist() == [3, 1]
    assert data.evacuation_time.attrs["units"] == "s" and data.steps.dtype == np.int64

    chosen = data.sel({"exits.door.width": 1, "model.friction": 0.25})
    with h5py.File(swept) as file:
        rows = (file["exits.door.width"][()] == 1) & (file["model.friction"][()] == 0.25)
        for name in ("evacuation_time", "seed", "run", "inside"):
            np.testing.assert_array_equal(chosen[name], file[name][()][rows])
        np.testing.assert_array_equal(chosen.occupancy, file["occupancy"][4])
    with package.open(swept, reshape=False) as flat:
        assert flat.evacuation_time.dims == ("run",)


def test_the_quick_reader_gives_what_xarrays_own_does(throng, rich_room):
    from throng.reshape import read_whole

    path = throng.result(rich_room + '"model.may_stay" = [true, false]\n"model.static_field" = '
                         '["path-4", "path-8"]\n', "--seeds", 1)
    with package.open(path, reshape=False) as lazy:
        whole = read_whole(path)
        assert whole.identical(lazy) and list(whole.data_vars) == list(lazy.data_vars)
        assert all(whole[name].dtype == lazy[name].dtype for name in lazy.variables)


def test_runs_that_a_file_lacks_are_nan(throng, room, swept):
    path = throng.result(room + SWEEP, "--shard", "0/5")
    throng("merge", path, status=None)
    part, whole = package.open(path), package.open(swept)
    held = part.evacuation_time.notnull()
    assert 0 < held.sum() == part.run_count.sum() < 48
    assert part["model.friction"].size == 3 and not part.attrs["complete"]
    whole = whole.sel(replicate=part.replicate)
    for name in ("steps", "seed"):
        assert np.array_equal(part[name].values[held], whole[name].values[held])


def test_variants_switches_and_a_design(throng, room):
    data = package.open(throng.result(room + """\
[variants]
"étroit" = { "exits.door.width" = 1 }
wide = { "exits.door.width" = 4 }
[sweep]
"model.may_stay" = [true, false]
[design]
method = "lhs"
samples = 5
[design.factors]
"model.k_s" = { uniform = [2, 4] }
""", "--seeds", 2))
    assert dict(data.steps.sizes) == {"variant": 2, "model.may_stay": 2, "sample": 5,
                                      "replicate": 2}
    assert data.variant.values.tolist() == ["étroit", "wide"]
    assert data["model.may_stay"].dtype == bool
    strata = (data["model.k_s"].sel({"variant": "wide", "model.may_stay": False}) - 2) // 0.4
    assert sorted(strata.values) == [0, 1, 2, 3, 4]


def test_a_dictionary_runs_like_its_file(swept, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = package.run({
        "plan": {"room": (12, 10)},
        "exits": {"door": {"wall": "north", "width": np.int64(2)}},
        "crowds": {"everyone": {"count": 5}},
        "run": {"max_time": 2000},
        "record": {"series": ["inside"], "maps": ["occupancy"]},
        "sweep": {"exits.door.width": [3, 1], "model.friction": np.linspace(0, 0.5, 3)},
        "units": "grid",
    }, set={"crowds.everyone.count": 30}, seeds=8)
    assert data.equals(package.open(swept))
    assert os.listdir() == []


def test_a_dictionary_finds_files_here_and_keeps_its_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.txt").write_text("#E#\n#.#\n###\n")
    title = 'a "quote", a \\, an é, a 🙂 and\na line'
    study = {"title": title, "units": "grid", "plan": {"file": "plan.txt"},
             "crowds": {"one": {"count": 1}}}
    assert package.run(study, "kept.h5").attrs["title"] == title
    assert package.run(study, "kept.h5", seeds=3).evacuated.values.tolist() == [1, 1, 1]


def test_faults_are_exceptions_with_the_programs_message(throng, room):
    with pytest.raises(package.InputError, match="friction"):
        package.run(throng.write(room), set={"model.frictoin": 0.3})
    with pytest.raises(package.InputError, match="None"):
        package.run({"units": None})
    h5py.File(throng.folder / "other.h5", "w").close()
    for name, words in [("none.h5", "no such"), ("study.toml", "HDF5"), ("other.h5", "no result")]:
        with pytest.raises(package.InputError, match=words):
            package.open(throng.folder / name)


def test_a_figure_draws_the_programs_numbers(throng, swept):
    rows = json.loads(throng("summary", swept, "--format", "json").stdout)["rows"]
    means = [row for row in rows
             if (row["metric"], row["statistic"]) == ("evacuation_time", "mean")]
    values = [row["value"] for row in means]
    result = package.Result(swept)

    ax = Figure().add_subplot()
    drawn = package.figures.sweep(ax, result, x="model.friction", by="exits.door.width")
    assert [line.get_ydata().tolist() for line in ax.lines] == [values[:3], values[3:]]
    assert [(row["low"], row["high"]) for row in drawn] == [(r["low"], r["high"]) for r in means]
    assert ax.get_ylabel() == "evacuation time (s)"

    ax = Figure().add_subplot()
    package.figures.heat_map(ax, result, x="exits.door.width", y="model.friction")
    assert ax.collections[0].get_array().reshape(3, 2).T.ravel().tolist() == values


def test_the_second_setting_of_a_figure_is_never_the_first_again(swept):
    result, figures = package.Result(swept), package.figures

    def points(figure, **keys):
        return [row["point"] for row in figure(Figure().add_subplot(), result, **keys)]

    assert points(figures.sweep, by="model.friction") == [0, 3, 1, 4, 2, 5]
    assert points(figures.heat_map, x="exits.door.width") == [0, 3, 1, 4, 2, 5]
    assert points(figures.heat_map, y="model.friction") == [0, 3, 1, 4, 2, 5]
    with pytest.raises(package.InputError, match="twice"):
        points(figures.sweep, x="model.friction", by="model.friction")


def test_any_point_stands_for_its_design_and_either_objective_for_an_axis(throng, room):
    result = package.Result(throng.result(room + """\
[analysis]
pareto = ["evacuation_time", "moves_per_person"]
[design]
method = "lhs"
samples = 3
factors."model.k_s" = { uniform = [2, 4] }
""", "--seeds", 2))
    ax, figures = Figure().add_subplot(), package.figures
    assert sum(row["count"] for row in figures.distribution(ax, result, points=2, pooled=True)) == 6
    assert [row["value"] for row in figures.exit_counts(ax, result, point=2, pooled=True)] == [30]
    figures.pareto(ax, result, x="moves_per_person")
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("moves per person", "evacuation time (s)")
    for figure, options, words in [
            (figures.distribution, {"points": 3, "pooled": True}, "no point 3"),
            (figures.pareto, {"x": "steps"}, "evacuation_time, moves_per_person")]:
        with pytest.raises(package.InputError, match=words):
            figure(ax, result, **options)


def test_plan_map_and_snapshot_lie_where_the_study_puts_them(swept):
    result = package.Result(swept)
    door, crowd = package.figures.plan(Figure().add_subplot(), result, point=0)
    assert [door[edge] for edge in ("west", "east", "south", "north")] == [1.6, 2.8, 4.0, 4.4]
    assert (crowd["name"], crowd["cells"]) == ("everyone", 120)

    cells = package.figures.ensemble_map(Figure().add_subplot(), result, point=3)
    occupancy = package.open(swept).occupancy[1, 0]
    for cell in cells[::10]:
        stored = occupancy.sel(x=cell["x"], y=cell["y"], method="nearest", tolerance=1e-6)
        assert cell["occupancy"] == pytest.approx(float(stored), rel=1e-4)

    people = package.figures.snapshot(Figure().add_subplot(), result.film(5, steps=[0, 9]), 9)
    assert len(people) == package.open(swept).inside[0, 0, 5, 9]


def test_rectangles_cover_any_mask_exactly_once():
    random = np.random.default_rng(1)
    for density in (0, 0.3, 0.9, 1):
        mask = random.random((9, 13)) < density
        cover = np.zeros(mask.shape, int)
        for x0, y0, x1, y1 in package.figures.ground.rectangles(mask):
            cover[y0:y1, x0:x1] += 1
        assert np.array_equal(cover, mask)


def test_pip_installs_a_package_that_a_lone_program_finds(throng, swept, source_dir):
    for tool in ("pip", "setuptools", "wheel"):
        if subprocess.run([sys.executable, "-c", f"import {tool}"]).returncode != 0:
            pytest.skip(f"needs {tool}")
    site, source = throng.folder / "site", throng.folder / "source"
    shutil.copytree(source_dir / "tools/python", source)
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps",
                    "--no-build-isolation", "--no-compile", "--target", site, source], check=True)
    assert all((site / "throng" / name).exists()
               for name in ("py.typed", "report/report.js", "report/report.css", "importers"))
    assert throng("--version").stdout.split()[1] in next(site.glob("throng-*-info")).name

    (throng.folder / "bin").mkdir()
    throng.program = shutil.copy(throng.program, throng.folder / "bin")
    throng.write("raise SystemExit('a file of the user was imported')", "json.py")
    throng("replay", swept, "--steps", 0, "-o", "run.png",
           env={"THRONG_PYTHON": sys.executable, "PYTHONPATH": str(site)})


def test_the_two_ways_to_install_ask_for_the_same(source_dir):
    tomllib = pytest.importorskip("tomllib")
    whole, pure = (tomllib.loads((source_dir / folder / "pyproject.toml").read_text())["project"]
                   for folder in (".", "tools/python"))
    for key in ("name", "version", "requires-python", "dependencies"):
        assert whole[key] == pure[key]
