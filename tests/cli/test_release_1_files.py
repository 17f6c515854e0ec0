"""Results and journals of release 1 open, replay, continue and extend, with unchanged studies."""

import csv
import io
import shutil

import h5py
import pytest

STUDIES = ["building", "ring", "design", "corner"]
NEWER_RESULTS = {"stalled", "waiting_outside", "mean_entry_wait", "lines.middle.rate"}
# Release 1 took these for exact, or for lower bounds, although max_time or the duration cut them
# off in ways that allow no such claim. Their means stand, but not their intervals.
CENSORED_SINCE = {
    "building": ("areas.hall.", "lines.middle.count"),
    "ring": ("mean_travel_time", "moves_per_person"),
}


@pytest.fixture(autouse=True)
def fixtures(throng, source_dir):
    shutil.copytree(source_dir / "tests/fixtures/release-1", throng.folder, dirs_exist_ok=True)
    shutil.unpack_archive(throng.folder / "files.tar.xz", throng.folder)


@pytest.fixture
def assert_as_released(throng, differences):
    """A file that this release wrote differs from that of release 1 only in words and additions."""
    def check(ours, released):
        found = differences(throng.folder / ours, throng.folder / released)
        assert [name for name in found
                if not name.startswith(("audit", "inputs/settings", "@throng_version"))
                and not name.endswith(("@long_name", "checksum"))] == []
    return check


def computed(path):
    with h5py.File(path) as file:
        return list(file["provenance/runs"]), len(file["run"])


@pytest.mark.parametrize("name", STUDIES)
def test_a_finished_study_is_left_alone(throng, name):
    before = (throng.folder / f"{name}.h5").read_bytes()
    assert "already complete" in throng("run", f"{name}.toml").stderr
    assert (throng.folder / f"{name}.h5").read_bytes() == before


@pytest.mark.parametrize("name", STUDIES)
def test_runs_replay_from_the_file_alone(throng, name):
    (throng.folder / f"{name}.toml").unlink()
    _, runs = computed(throng.folder / f"{name}.h5")
    for run in [0, 1, runs - 1]:
        throng("replay", f"{name}.h5", "--run", run, "-o", f"{run}.txt")  # fails if a bit differs
        assert (throng.folder / f"{run}.txt").stat().st_size > 0


@pytest.mark.parametrize("merged_first", [False, True])
@pytest.mark.parametrize("name", STUDIES)
def test_a_killed_study_is_continued(throng, assert_as_released, name, merged_first):
    killed = f"{name}-killed.h5"
    kept = throng.finished_runs(killed)
    if merged_first:
        throng("merge", killed)
    throng("run", f"{name}.toml", "-o", killed)
    assert_as_released(killed, f"{name}.h5")
    launches, runs = computed(throng.folder / killed)
    assert 0 < kept < runs and launches[-1] == runs - kept
    assert not (throng.folder / f"{killed}.journal").exists()


@pytest.mark.parametrize("name", STUDIES)
def test_a_result_is_extended(throng, assert_as_released, name):
    throng("run", f"{name}.toml", "--seeds", 7 if name != "ring" else 13)
    throng("run", f"{name}.toml", "--seeds", 20)
    assert_as_released(f"{name}.h5", f"{name}-more.h5")
    launches, runs = computed(throng.folder / f"{name}.h5")
    assert sum(launches) == runs
    throng("replay", f"{name}.h5", "--run", runs - 1, "-o", "last.txt")


@pytest.mark.parametrize("result", ["building.h5", "building-killed.h5"])
def test_a_higher_max_time_finishes_its_runs(throng, assert_as_released, result):
    throng("run", "building.toml", "-o", result, "--set", "run.max_time=400")
    assert_as_released(result, "building-longer.h5")


def test_only_new_files_have_the_newer_results_and_rules(throng):
    throng("run", "building.toml", "-o", "new.h5")
    with h5py.File(throng.folder / "new.h5") as new:
        with h5py.File(throng.folder / "building.h5") as old:
            assert NEWER_RESULTS <= set(new) - set(old) and set(old) <= set(new)
    throng("run", "corner.toml", "-o", "corrected.h5")
    with h5py.File(throng.folder / "corrected.h5") as new:
        with h5py.File(throng.folder / "corner.h5") as old:
            assert list(new["steps"][:3]) != list(old["steps"][:3])


def test_a_question_about_a_newer_result_is_refused_before_any_run(throng):
    refusal = throng("run", "building.toml", "--seeds", 5, "--set",
                     'analysis.pareto=["steps", "lines.middle.rate"]', status=2).stderr
    assert "lines.middle.rate" in refusal and "did not record" in refusal
    assert not (throng.folder / "building.h5.journal").exists()


def assert_says_the_same(text, released, censored):
    """Every row and column of release 1 is still there, with the same numbers."""
    old = list(csv.DictReader(io.StringIO(released.read_text())))
    numbers = ["value", "low", "high"]
    labels = list(old[0])[:list(old[0]).index("value")]
    new = {tuple(row[key] for key in labels): row for row in csv.DictReader(io.StringIO(text))}
    for row in old:
        now = new[tuple(row[key] for key in labels)]
        assert set(row) <= set(now)
        if row["metric"] == "crowd_evacuation_time.nobody":
            continue  # it was 0 s, and now has no value
        if not row["metric"].startswith(censored):
            assert [now[key] for key in numbers] == [row[key] for key in numbers], row
        elif row["statistic"] == "mean":
            assert now["value"] == row["value"], row


@pytest.mark.parametrize("name", STUDIES)
def test_the_statistics_are_those_of_the_release(throng, name):
    censored = CENSORED_SINCE.get(name, ())
    summary = throng("summary", f"{name}.h5", "--format", "csv").stdout
    assert_says_the_same(summary, throng.folder / f"{name}.summary.csv", censored)
    question = [] if name == "design" else ["--compare", 1, 0]
    answers = throng("analyze", f"{name}.h5", "--format", "csv", *question).stdout
    assert_says_the_same(answers, throng.folder / f"{name}.analyze.csv", censored)
