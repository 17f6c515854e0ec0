"""A model of the user's own, from the study file to the result and its replay."""

import re

import h5py
import numpy as np
import pytest

STUDY = """\
units = "grid"
plan.room = [12, 8]
exits.door = { wall = "east", width = 2 }
crowds.slow = { count = 10, group_size = 2, model.k_s = 1, constants.Care = 0.5 }
crowds.fast.count = 10
constants.Care = 1
fields.hazard = { file = "hazard.npy", every = 3 }
state.dose.next = "dose + hazard"
terms.avoid = "-Care * hazard"
rules.removed = "dose > 12"
metrics.dose = { people = "hazard", time = "sum" }
run.seeds = 6
"""


@pytest.fixture
def hazard(throng):
    frames = np.zeros((3, 8, 12))
    for frame in range(3):
        frames[frame, :2 + frame, :] = 1 + frame
    np.save(throng.folder / "hazard.npy", frames)
    return frames


def test_a_sweep_of_a_constant_is_extended_and_replayed_without_its_files(
        throng, hazard, differences):
    swept = STUDY + 'sweep."crowds.slow.constants.Care" = '
    throng.result(swept + "[0, 3]", "--threads", 1)
    extended = throng.result(swept + "[0, 3, 6]", "--parallel", "cells", "--threads", 2)
    fresh = throng.result(swept + "[0, 3, 6]", "--simd", "portable", name="fresh")
    assert differences(extended, fresh) == []
    with h5py.File(fresh) as result:
        dose = result["metrics.dose"][:].reshape(3, 6)
        assert dose[0].mean() > dose[2].mean()
        assert result["removed"][:].sum() > 0
        assert np.all(result["removed"][:] + result["evacuated"][:] == 20)
    (throng.folder / "hazard.npy").unlink()
    throng("replay", fresh, "--run", 17, "-o", "run.txt")


def test_every_kind_of_key_can_be_a_factor_or_a_column(throng, hazard):
    throng.write("constants.Care,crowds.slow.constants.Care,crowds.slow.model.k_s,terms.avoid\n"
                 '1,2,3,"min(Care, hazard)"\n2,3,4,0\n', "points.csv")
    path = throng.result(STUDY + 'design = { method = "table", file = "points.csv" }\n')
    with h5py.File(path) as result:
        assert list(result["crowds.slow.constants.Care"][::6]) == [2, 3]
    throng.result(STUDY + """design = { method = "sobol", samples = 4, factors = { \
"constants.Care" = { uniform = [0, 2] }, "rules.pace" = { uniform = [0.5, 1] } } }\n""",
                  name="sobol")
    assert "constants.Care" in throng("analyze", "sobol.h5", "--metric", "metrics.dose").stdout


@pytest.mark.parametrize("order", ["C", "F"])
def test_frames_follow_each_other_north_first_and_the_last_stays(throng, hazard, order):
    np.save(throng.folder / "hazard.npy", np.asarray(hazard, order=order))
    probes = "".join(f'metrics.t{t} = {{ cells = "hazard * (y == 5)", start = {t - 1}, '
                     f"end = {t} }}\n" for t in (2, 3, 6, 20))
    with h5py.File(throng.result(STUDY + probes + "run.duration = 20\n")) as result:
        assert [result[f"metrics.t{t}"][0] for t in (2, 3, 6, 20)] == [0, 24, 36, 36]


@pytest.mark.parametrize("change, words", [
    ("terms.avoid=Care *", "column 7"),
    ("constants.Cate=1", "Did you mean Care?"),
    ("fields.hazard.every=0", "above 0"),
    ("fields.hazard.file=gaps.npy", "column 3 and row 2 of the grid"),
    ("fields.hazard.file=flat.npy", "a file of one frame"),
    ("terms.avoid=log(hazard)", "not finite at the cell"),
])
def test_a_fault_has_status_2_and_leaves_no_result(throng, hazard, change, words):
    np.save(throng.folder / "flat.npy", hazard[0])
    hazard[1, 0, 1] = np.nan
    np.save(throng.folder / "gaps.npy", hazard)
    done = throng("run", throng.write(STUDY), "--set", change, "-o", "x.h5", status=2)
    assert words in done.stderr
    assert not (throng.folder / "x.h5").exists()


@pytest.mark.parametrize("table, total", [
    ("0,5;1,25\n0;2", 3.75), ("0.5,1.250\n0,2", 3.75), ("0.5;1.25\n0;2", 3.75),
    ("0,5;1.250\n0;2", None), ("0.5\t1,250\n0\t2", None), ("1;1.250\n0;2", None),
])
def test_a_table_of_values_keeps_to_one_decimal_mark(throng, table, total):
    throng.write(table, "g.csv")
    study = throng.write("""units = "grid"
plan.room = [2, 2]
exits.door = { wall = "east", width = 1 }
crowds.a.count = 1
fields.g.file = "g.csv"
metrics.total = { cells = "g * (x < 2)", time = "last" }
""")
    done = throng("run", study, "-o", "g.h5", status=0 if total else 2)
    if total:
        with h5py.File(throng.folder / "g.h5") as result:
            assert result["metrics.total"][0] == total
    else:
        assert "may be decimal or group thousands" in done.stderr


def test_one_removal_in_many_runs_forbids_a_pass_on_time(throng, room):
    path = throng.result('rules.removed = "random() < 2e-5"\n' + room, "--seeds", 200)
    with h5py.File(path) as result:
        assert 0 < np.count_nonzero(result["removed"][:]) <= 5
    verdict = throng("analyze", path, "--require", "evacuation_time", 0.9, 100, "--strict",
                     status=3)
    assert "undecided" in verdict.stdout and "were removed" in verdict.stdout


def test_check_names_a_constant_that_nothing_reads(throng, hazard):
    done = throng("check", "--no-trial", throng.write(STUDY + "constants.spare = 1\n"))
    assert "constants.spare: has no effect" in done.stdout + done.stderr
    assert "constants.Care" not in done.stdout + done.stderr


def test_each_table_at_its_limit_runs_and_one_more_is_refused(throng, room):
    tables = "".join(
        f'constants.c{i} = {i}\nfields.f{i}.formula = "c{i} + x"\nstate.s{i}.start = "f{i}"\n'
        f'terms.t{i} = "1e-6 * s{i} * f{i}"\nmetrics.m{i} = {{ cells = "c{i}", end = 1 }}\n'
        for i in range(250))
    with h5py.File(throng.result(tables + room, "--seeds", 1)) as result:
        assert result["metrics.m249"][0] == 249 * (12 * 10 + 2)
    more = throng.write(tables + "terms.extra = 1\n" + room)
    assert "more than 250" in throng("check", more, status=2).stderr


def test_the_guide_runs_as_written(throng, source_dir):
    guide = (source_dir / "docs/extending.md").read_text(encoding="utf-8")
    first, more = re.findall(r"```toml\n(.*?)```", guide, re.DOTALL)
    with h5py.File(throng.result(first, "--seeds", 8)) as result:
        dose = result["metrics.dose"][:].reshape(3, 8)
    saved = dose[0] - dose[2]
    assert saved.mean() > 4 * saved.std(ddof=1) / np.sqrt(8)
    with h5py.File(throng.result(first + more, "--seeds", 8, name="more")) as result:
        assert result["removed"][:8].sum() > 0
