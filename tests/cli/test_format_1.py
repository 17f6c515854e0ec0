"""Files of format version 1 open, continue and replay, now and in every later release."""

import csv
import io
import shutil

import h5py
import pytest


@pytest.fixture(autouse=True)
def fixtures(throng, source_dir):
    shutil.copytree(source_dir / "tests/fixtures/format-1", throng.folder, dirs_exist_ok=True)


def assert_is_fresh_result(throng, differences, name, computed, *options):
    throng("run", "study.toml", "-o", "fresh.h5", *options)
    found = differences(throng.folder / name, throng.folder / "fresh.h5")
    with h5py.File(throng.folder / name) as file, h5py.File(throng.folder / "fresh.h5") as fresh:
        # It keeps the results and the rules that it began with.
        newer = set(fresh) - set(file)
        assert "evacuation_time" not in newer
        assert [item for item in found if not item.startswith(("audit/warning", "inputs/settings"))
                and not newer & set(item.split("@"))] == []
        assert list(file["provenance/runs"]) == computed


def test_the_result_opens(throng):
    rows = csv.DictReader(io.StringIO(throng("summary", "finished.h5", "--format", "csv").stdout))
    means = [float(row["value"]) for row in rows
             if (row["metric"], row["statistic"]) == ("evacuation_time", "mean")]
    with h5py.File(throng.folder / "finished.h5") as file:
        assert file.attrs["format_version"] == 1
        assert means == pytest.approx(list(file["evacuation_time"][:].reshape(2, 3).mean(axis=1)))
    assert "already complete" in throng("run", "study.toml", "-o", "finished.h5").stderr


def test_the_result_is_extended(throng, differences):
    throng("run", "study.toml", "-o", "finished.h5", "--seeds", 5)
    assert_is_fresh_result(throng, differences, "finished.h5", [6, 4], "--seeds", 5)


def test_the_journal_is_continued(throng, differences):
    assert throng.finished_runs("unfinished.h5") == 3
    throng("run", "study.toml", "-o", "unfinished.h5")
    assert_is_fresh_result(throng, differences, "unfinished.h5", [3, 3])


@pytest.mark.parametrize("name, runs", [("finished.h5", 6), ("unfinished.h5", 3)])
def test_every_run_replays_from_the_file_alone(throng, name, runs):
    (throng.folder / "study.toml").unlink()
    (throng.folder / "plan.txt").unlink()
    throng("merge", name)
    for run in range(runs):
        throng("replay", name, "--run", run, "-o", f"{run}.txt")  # fails if the result differs
        assert (throng.folder / f"{run}.txt").stat().st_size > 0
