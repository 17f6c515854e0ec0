"""Every function and argument of release 1's package, on that release's files. Only ever add."""

import shutil

import pytest

import throng as package

pytest.importorskip("xarray")
Figure = pytest.importorskip("matplotlib.figure").Figure

ROOM = {"units": "grid", "plan": {"room": [6, 6]}, "crowds": {"everyone": {"count": 8}},
        "exits": {"door": {"wall": "north", "width": 2}}}
FACTORS = {"model.k_s": {"uniform": [1.5, 5.0]}, "model.friction": {"uniform": [0.0, 0.5]}}
TIME = "evacuation_time"


@pytest.fixture(scope="module")
def folder(module_throng, source_dir):
    folder = module_throng.folder
    shutil.copytree(source_dir / "tests/fixtures/release-1", folder, dirs_exist_ok=True)
    shutil.unpack_archive(folder / "files.tar.xz", folder)
    package.run({**ROOM, "sweep": {"model.k_s": [2.0, 3.0], "model.friction": [0.0, 0.3]}},
                folder / "sweep.h5", seeds=3)
    for name, design in {"morris": {"method": "morris"},
                         "pairs": {"method": "sobol", "second_order": True}}.items():
        package.run({**ROOM, "design": {**design, "samples": 4, "factors": FACTORS}},
                    folder / f"{name}.h5", seeds=2)
    return folder


def test_open(folder):
    data = package.open(path=folder / "building.h5")
    assert data.evacuation_time.dims == ("model.friction", "replicate")
    assert data.occupancy.dims == ("model.friction", "y", "x")
    assert {"point", "run", "seed"} <= set(data.coords)
    assert package.open(folder / "design.h5").steps.dims == ("sample", "replicate")
    assert package.open(folder / "ring.h5", reshape=False).steps.dims == ("run",)


def test_run(folder):
    data = package.run(study=folder / "building.toml", output=folder / "new.h5",
                       set={"run.max_time": 400}, seeds=4, threads=1, overwrite=True)
    assert (data.steps == package.open(folder / "building-longer.h5").steps).all()
    assert package.run(ROOM).evacuated.values.tolist() == [8]
    with pytest.raises(package.InputError, match="frictoin"):
        package.run(ROOM, set={"model.frictoin": 0.1})
    assert issubclass(package.InputError, package.ThrongError)


FIGURES = [
    ("plan", "building", {"point": 1}),
    ("sweep", "sweep", {"metric": TIME, "x": "model.k_s", "by": "model.friction", "point": 0}),
    ("heat_map", "sweep", {"metric": TIME, "x": "model.k_s", "y": "model.friction", "point": 0}),
    ("distribution", "corner-more", {"metric": TIME, "points": [0, 1], "pooled": False}),
    ("convergence", "corner-more", {"metric": TIME, "point": 0}),
    ("exit_counts", "design", {"point": 0, "pooled": True}),
    ("series", "building", {"name": "inside", "points": [0]}),
    ("evacuation_curve", "building", {"points": [0, 1]}),
    ("ensemble_map", "building", {"name": "occupancy", "point": 1, "top": 0.5}),
    ("sobol", "design", {"metric": TIME, "point": 0}),
    ("sobol_pairs", "pairs", {"metric": TIME, "point": 0}),
    ("morris", "morris", {"metric": TIME, "point": 0}),
    ("main_effect", "design", {"factor": "model.k_s", "metric": TIME, "point": 0}),
    ("pareto", "design", {"x": TIME, "y": "moves_per_person"}),
    ("verdicts", "building", {}),
]
# The keys of the first row that each returned.
COLUMNS = {
    "plan": "kind name cells west east south north",
    "sweep": "point model.k_s model.friction metric statistic value low high bound",
    "heat_map": "point model.k_s model.friction metric statistic value low high bound",
    "distribution": "point metric left right count unfinished",
    "convergence": "point metric runs mean low high bound",
    "exit_counts": "point metric statistic value low high bound",
    "series": "point metric time n mean low high p5 median p95",
    "evacuation_curve": "point metric people p5 median p95",
    "ensemble_map": "x y occupancy",
    "sobol": "point metric statistic factor value low high",
    "sobol_pairs": "point metric statistic factor value low high",
    "morris": "point metric statistic factor value low high",
    "main_effect": "point metric factor x n mean low high bound",
    "pareto": "point model.k_s member competes probability evacuation_time moves_per_person",
    "verdicts": "point model.friction verdict runs_needed value low high bound",
}


@pytest.mark.parametrize("function, result, arguments", FIGURES, ids=[row[0] for row in FIGURES])
def test_figures(folder, function, result, arguments):
    drawn = getattr(package.figures, function)(
        ax=Figure().add_subplot(), result=package.Result(path=folder / f"{result}.h5"), **arguments)
    assert set(drawn[0]) >= set(COLUMNS[function].split())


def test_snapshot(folder):
    film = package.Result(folder / "corner.h5").film(run="p95", point=1, metric=TIME, steps=[0, 5])
    people = package.figures.snapshot(ax=Figure().add_subplot(), film=film, step=0, field="static")
    assert len(people) == 30
