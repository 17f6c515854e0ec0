"""`throng.Simulation` and `throng.run`, in this process."""

import json
import os
import re
import signal
import subprocess
import sys
import threading

import h5py
import numpy as np
import pytest

import throng as package
from throng import compiled

pytestmark = pytest.mark.skipif(not compiled.has_core(), reason="needs the compiled part")

ROOM = {
    "units": "grid",
    "plan": {"room": [12, 10]},
    "exits": {"door": {"wall": "north", "width": 2}},
    "crowds": {"near": {"count": 10}, "far": {"count": 20}},
}
ENDLESS = {"units": "grid", "plan": {"room": [60, 20], "periodic": True},
           "crowds": {"all": {"count": 300, "heading": "east"}}, "run": {"duration": 1e8}}


def people(run):
    return run.time, run.ids.tolist(), run.positions.tolist(), run.crowds.tolist()


def test_every_run_equals_that_of_the_program(throng, rich_room):
    with h5py.File(throng.result(rich_room, "--seeds", 2, "--set", "model.k_d=1")) as file:
        for row, at in enumerate(zip(file["point_id"], file["replicate"])):
            run = package.Simulation(throng.folder / "study.toml", *at, set={"model.k_d": 1})
            run.step(3)
            got = run.run()
            assert got["exit_count.door"] == file["exit_count"][row, 0]
            for name, stored in file.items():
                if stored.attrs.get("kind") in ("scalar", "series", "by_person"):
                    values = np.atleast_1d(stored[row])
                    assert np.array_equal(np.atleast_1d(got[name]), values[~np.isnan(values)]), name
            assert run.time == got["end_time"] and run.censored == ()
            assert isinstance(got["steps"], int)


def test_people_and_fields_lie_where_the_study_puts_them():
    run = package.Simulation(ROOM, set={"crowds.near": {"count": 10, "area": [0, 9, 12, 1]}})
    assert (run.time, run.done, run.ids.tolist()) == (0, False, list(range(30)))
    near = run.positions[run.crowds == run.crowd_names.index("near")]
    assert near.shape == (10, 2) and near[:, 1] == pytest.approx(3.8)
    static = run.field("static")
    assert static.shape == run.field("trace").shape == (len(run.y), len(run.x)) == (12, 14)
    assert run.y[np.nanargmin(static) // 14] == pytest.approx(4.2)
    run.step(10**9)
    assert run.done and run.positions.shape == (0, 2) and run.ids.shape == (0,)


def test_a_copy_has_the_same_future_and_a_seed_gives_another():
    run = package.Simulation(ROOM, set={"model.k_d": 1})
    run.step(5)
    twin, other, again = run.copy(), run.copy(seed=7), run.copy(seed=7)
    assert people(other) == people(run) and run.field("trace").sum() > 0
    for one in run, twin, other, again:
        one.step(5)
    assert people(run) == people(twin) != people(other) == people(again)
    assert run.run() == twin.run() == package.Simulation(ROOM, set={"model.k_d": 1}).run()


def test_an_unfinished_run_names_its_bounds():
    run = package.Simulation(ROOM, set={"run.max_time": 3})
    assert run.run()["evacuation_time"] == np.inf
    assert {"evacuation_time", "mean_travel_time"} <= set(run.censored)


def test_arrays_stand_for_their_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plan = np.pad(np.zeros((5, 7), int), 1, constant_values=2)
    plan[0, 2] = 3
    heat = np.arange(plan.size, dtype=float).reshape(plan.shape[::-1]).T  # not contiguous
    study = {"units": "grid", "plan": {"file": plan}, "crowds": {"all": {"count": 9}},
             "fields": {"heat": {"file": heat}}, "terms": {"warmth": "0.01 * heat"}}
    run = package.Simulation(study)
    assert np.array_equal(run.field("heat")[1:-1, 1:-1], heat[::-1][1:-1, 1:-1])
    got = run.run()
    assert package.run(study, "kept.h5", seeds=1).steps[0] == got["steps"]
    assert os.listdir() == ["kept.h5"]
    np.save("plan.npy", plan)
    np.save("heat.npy", heat)
    files = {"plan.file": "plan.npy", "fields.heat.file": "heat.npy"}
    assert package.Simulation(study, set=files).run() == got


@pytest.mark.parametrize("call, key", [
    (lambda: package.Simulation(ROOM, set={"model.frictoin": 1}), "model.frictoin"),
    (lambda: package.Simulation(ROOM, set={"variants.a": 1}), "variants.a"),
    (lambda: package.Simulation({**ROOM, "model": {"friction": 2}}), "model.friction"),
    (lambda: package.Simulation({**ROOM, "model": {"k_s": None}}), "model.k_s"),
    (lambda: package.Simulation({**ROOM, "plan": {"file": np.full((3, 3), 9)}}), "plan.file"),
    (lambda: package.Simulation({**ROOM, "run": {"seeds": 2**70}}), "run.seeds"),
    (lambda: package.Simulation({**ROOM, "title": "\udc80"}), "title"),
    (lambda: package.Simulation(ROOM, replicate=-1), "replicate"),
    (lambda: package.Simulation(ROOM).step(1.5), "steps"),
    (lambda: package.Simulation(ROOM).field("heat"), "heat"),
    (lambda: package.run(ROOM, seeds=0), "run.seeds"),
    (lambda: package.run(ROOM, threads=10**6), "threads"),
])
def test_an_error_names_the_users_key(call, key):
    with pytest.raises(package.InputError) as caught:
        call()
    assert caught.value.key == key and str(caught.value).startswith(key + ": ")
    assert not re.search(r"--\w|\.toml|command line", str(caught.value))


def test_an_error_in_a_file_has_its_line(throng, room):
    path = throng.write(room.replace("count = 30", "count = -1"))
    with pytest.raises(package.InputError) as caught:
        package.Simulation(path)
    assert (caught.value.file, caught.value.line) == (str(path), 12)


def test_a_run_whose_formula_failed_cannot_go_on():
    run = package.Simulation({**ROOM, "terms": {"bad": "1 / (t - 3)"}}, replicate=2)
    for _ in range(2):
        with pytest.raises(package.InputError, match="terms.bad: .* replicate 2"):
            run.run()


def test_other_threads_go_on_and_ctrl_c_stops_it():
    run = package.Simulation(ENDLESS)
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()  # it needs the GIL
    with pytest.raises(KeyboardInterrupt):
        run.run()
    stopped = run.time
    run.step()
    assert 0 < stopped < run.time


def test_an_interrupted_study_keeps_its_runs(throng):
    def interrupt(finished, total):
        if finished:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        package.run(ROOM, throng.folder / "study.h5", seeds=10**7, threads=1, progress=interrupt)
    assert throng.finished_runs() > 0


def test_a_result_that_is_open_can_be_extended(tmp_path):
    path = tmp_path / "open.h5"
    package.run(ROOM, path, seeds=2)
    with package.open(path, reshape=False) as lazy:
        assert np.array_equal(package.run(ROOM, path, seeds=3).steps[:2], lazy.steps)
    with pytest.raises(package.InputError, match="`overwrite`"):
        package.run(ROOM, path, set={"model.k_s": 1})


def test_a_study_is_never_its_own_output(throng, room):
    path = throng.write(room)
    with pytest.raises(package.InputError, match="both"):
        package.run(path, path, overwrite=True)
    assert path.read_text() == room


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["building", "four-exits", "models", "onlookers"])
def test_the_examples_give_the_stored_runs(source_dir, name):
    study = source_dir / f"configs/{name}.toml"
    data = package.run(study, seeds=1, set={"record.maps": []})
    for point, steps in enumerate(data.agent_steps.values.ravel()):
        run = package.Simulation(study, point)
        run.step(20)
        assert run.copy().run()["agent_steps"] == steps


def test_a_process_can_fork_after_a_study_on_threads():
    script = f"""import multiprocessing, throng
def steps(seeds):
    return int(throng.run({ROOM}, seeds=seeds, threads=2).steps.sum())
here = steps(4)
assert multiprocessing.get_context("fork").Pool(1).map(steps, [4]) == [here]"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60)


def test_without_the_compiled_part_the_program_runs_the_study(throng):
    (throng.folder / "bin").mkdir()
    alone = throng.folder / "bin/throng"
    alone.write_text(f'#!/bin/sh\nexec "{throng.program}" "$@"\n')
    alone.chmod(0o755)
    script = f"""import throng
print(throng.run({ROOM}, seeds=2).steps.values.tolist())
for call in lambda: throng.run({{"units": 3}}), lambda: throng.Simulation({ROOM}):
    try:
        call()
    except throng.ThrongError as error:
        print(str(error).splitlines()[0])"""
    steps, fault, lack = subprocess.check_output(
        [sys.executable, "-c", script], cwd=throng.folder, text=True,
        env={**os.environ, "THRONG_PROGRAM": str(alone),
             "PYTHONPATH": os.path.dirname(package.__path__[0])}).splitlines()
    assert json.loads(steps) == package.run(ROOM, seeds=2).steps.values.tolist()
    assert fault.startswith("units: ") and "compiled part" in lack


def test_the_tutorial_prints_what_it_shows(source_dir, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (source_dir / "docs/tutorial-python.md").read_text()
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), {})
    assert capsys.readouterr().out == "".join(re.findall(r"```text\n(.*?)```", page, re.DOTALL))
