"""Continuing, extending and sharding all give the file of one uninterrupted launch."""

import os

import h5py
import pytest

SOBOL = """
[design]
method = "sobol"
samples = 4

[design.factors]
"model.k_s" = { uniform = [1.5, 5.0] }
"exits.door.width" = { choice = [2, 3] }
"""

SECOND_DOOR = """
[variants.second_door]
"exits.side.wall" = "west"
"exits.side.width" = 2
"""

MAP_STUDY = """\
units = "grid"
plan.file = "plan.txt"
crowds.everyone.count = 3
run.seeds = 2
"""


def computed(result):
    """The runs that each launch computed."""
    with h5py.File(result) as file:
        return list(file["provenance/runs"])


@pytest.fixture(params=["with maps", "without maps"])
def study(request, rich_room):
    return rich_room.replace("maps = ", "maps = " if request.param == "with maps" else "# ")


@pytest.fixture
def precise(rich_room):
    request = 'min_seeds = 5\nprecision = { metric = "evacuation_time", tolerance = 0.6 }\n'
    return rich_room.replace("seeds = 8\n", "seeds = 400\n" + request)


def test_a_finished_study_says_so_and_does_nothing(throng, room):
    result = throng.result(room)
    before = result.stat()
    relaid = "# a comment\n" + room.replace("width = 2", "width   = 2.0  # cells")
    assert "already complete" in throng("run", throng.write(relaid)).stderr
    assert "already complete" in throng("merge", result).stderr
    assert "Complete, with 8 runs" in throng("status", result).stdout
    assert result.stat().st_mtime_ns == before.st_mtime_ns
    assert sorted(os.listdir(throng.folder)) == ["study.h5", "study.toml"]


def test_more_seeds_and_values_reuse_every_run(throng, study, differences):
    result = throng.result(study, "--seeds", 3)
    throng.result(study)
    wider = study.replace("[0.0, 0.4]", "[0.6, 0.4, 0.2, 0.0]")
    throng.result(wider)
    assert computed(result) == [12, 20, 32]
    assert differences(result, throng.result(wider, name="fresh")) == []


def test_an_unfinished_study_can_be_extended_too(throng, study, differences):
    result = throng.result(study, "--seeds", 2)
    throng.result(study, "--seeds", 5, "--shard", "1/2")
    throng("merge", result)
    throng.result(study, "--seeds", 7, "--shard", "0/3")
    wider = study.replace("[1, 3]", "[1, 2, 3]")
    throng.result(wider)
    assert sum(computed(result)) == 48
    assert differences(result, throng.result(wider, name="fresh")) == []


def test_more_samples_of_a_sobol_design_reuse_every_run(throng, room, differences):
    result = throng.result(room + SOBOL, "--seeds", 2)
    doubled = room + SOBOL.replace("samples = 4", "samples = 8")
    throng.result(doubled, "--seeds", 2)
    assert computed(result) == [32, 32]
    assert differences(result, throng.result(doubled, "--seeds", 2, name="fresh")) == []


def test_a_new_variant_may_bring_a_new_exit(throng, room, differences):
    result = throng.result(room + "[variants.plain]\n")
    both = room + SECOND_DOOR + "[variants.plain]\n"
    throng.result(both)
    assert computed(result) == [8, 8]
    assert differences(result, throng.result(both, name="fresh")) == []


@pytest.mark.parametrize("unfinished", [False, True])
@pytest.mark.parametrize("change, shown", [
    ("model.k_s=3", "model.k_s"), ("run.seeds=4", "seeds"), ("run.master_seed=5", "master_seed"),
])
def test_any_other_change_is_refused_and_shown(throng, room, change, shown, unfinished):
    throng.result(room, *(["--shard", "0/2"] if unfinished else []))

    def files():
        return {path: path.read_bytes() for path in throng.folder.rglob("*") if path.is_file()}

    before = files()
    refusal = throng("run", "study.toml", "--set", change, status=2).stderr
    assert shown in refusal and "--overwrite" in refusal
    assert files() == before


def test_a_changed_plan_file_is_refused(throng):
    throng.write("#####\n#...E\n#...#\n#####\n", "plan.txt")
    throng.result(MAP_STUDY)
    throng.write("#####\n#...#\n#...E\n#####\n", "plan.txt")
    assert "plan.txt" in throng("run", "study.toml", status=2).stderr


def test_a_file_of_another_kind_is_not_overwritten_unasked(throng, room):
    notes = throng.write("precious", "study.h5")
    assert "--overwrite" in throng("run", throng.write(room), status=2).stderr
    assert notes.read_text() == "precious"
    assert h5py.is_hdf5(throng.result(room, "--overwrite"))


def test_overwrite_keeps_the_old_result_until_the_new_is_ready(throng, room, differences):
    result = throng.result(room)
    old = result.read_bytes()
    other = room.replace("count = 30", "count = 20")
    throng.result(other, "--overwrite", "--shard", "0/3")
    throng.result(other, "--overwrite", "--shard", "1/3")
    assert result.read_bytes() == old
    summary = throng("summary", result)
    assert "earlier result" in summary.stdout + summary.stderr
    throng.result(other)
    assert len(computed(result)) == 3 and sum(computed(result)) == 8
    assert differences(result, throng.result(other, name="fresh")) == []


def test_other_rules_are_refused_but_the_file_still_reads(throng, room):
    result = throng.result(room)
    with h5py.File(result, "r+") as file:
        ours = file.attrs["rules_version"]
        file.attrs.modify("rules_version", 0)
    refusal = throng("run", "study.toml", "--seeds", 9, status=2).stderr
    assert "rules version 0" in refusal and f"rules version {ours}" in refusal
    assert "evacuation_time" in throng("summary", result, "--format", "csv").stdout
    with h5py.File(result, "r+") as file:
        file.attrs.modify("format_version", 99)
    for command in [["summary", result], ["run", "study.toml"]]:
        refusal = throng(*command, status=2).stderr
        assert "format version 99" in refusal and "Use a newer release" in refusal


def test_shards_write_only_journals_and_merge_joins_them(throng, study, differences):
    result = throng.result(study, "--shard", "2/3")
    throng.result(study, "--shard", "0/3")
    assert not result.exists()
    assert "throng merge" in throng("summary", result, status=2).stderr
    finished = throng.finished_runs()
    assert f"{finished} of 32 runs" in throng("status", result).stdout

    assert "incomplete" in throng("merge", result).stderr
    throng("merge", result, "--require-complete", status=75)
    with h5py.File(result) as file:
        assert file.attrs["complete"] == 0 and file.attrs["planned_runs"] == 32
        assert len(file["run"]) == sum(file["run_count"]) == finished < 32
    summary = throng("summary", result)
    assert "incomplete" in summary.stdout + summary.stderr

    throng.result(study, "--shard", "1/3")
    throng("merge", result, "--require-complete")
    assert sum(computed(result)) == 32
    assert not result.with_suffix(".h5.journal").exists()
    assert differences(result, throng.result(study, name="fresh")) == []


def test_runs_that_were_made_twice_count_once(throng, study, differences):
    more = ["--seeds", 200]
    result = throng.result(study, *more, "--shard", "0/2")
    throng("merge", result)
    throng.result(study, *more, "--shard", "0/1", "--threads", 3, name="twin")
    for number, journal in enumerate(list(throng.folder.glob("twin.h5.journal/**/runs-*"))):
        journal.rename(throng.folder / f"study.h5.journal/runs-00000009-{number}")
    throng.result(study, *more)
    assert differences(result, throng.result(study, *more, name="twin")) == []


def test_each_point_stops_by_itself_however_it_is_run(throng, precise, differences):
    result = throng.result(precise, "--threads", 1)
    with h5py.File(result) as file:
        counts = list(file["run_count"])
        assert file.attrs["complete"] == 1
        assert list(file["replicate"]) == [number for count in counts for number in range(count)]
        for point in range(4):
            times = file["evacuation_time"][file["point_id"][:] == point]
            assert 1.96 * times.std(ddof=1) / len(times) ** 0.5 <= 0.6
    assert len(set(counts)) > 1 and min(counts) >= 5 and max(counts) < 400
    assert computed(result) == [sum(counts)]
    assert differences(result, throng.result(precise, "--threads", 4, name="threads")) == []

    sharded = throng.result(precise, "--shard", "1/2", name="sharded")
    throng("merge", sharded)
    with h5py.File(sharded) as file:
        assert list(file["run_count"]) == [0, counts[1], 0, counts[3]]
    throng.result(precise, name="sharded")
    assert differences(result, sharded) == []


def test_a_greater_limit_lets_imprecise_points_go_on(throng, precise, differences):
    result = throng.result(precise, "--seeds", 14)
    throng.result(precise)
    fresh = throng.result(precise, name="fresh")
    assert sum(computed(result)) == computed(fresh)[0]
    assert differences(result, fresh) == []


def test_a_precise_study_continues_from_any_part_of_its_journal(throng, precise, differences):
    fresh = throng.result(precise, name="fresh")
    for lost in [slice(-3000, None), slice(5000, 9000)]:
        result = throng.result(precise, "--shard", "0/1", "--overwrite")
        journal, = throng.folder.glob("study.h5.journal/**/runs-*")
        data = bytearray(journal.read_bytes())
        del data[lost]
        journal.write_bytes(data)
        assert "warning" in throng("run", "study.toml").stderr
        assert differences(result, fresh) == []


def unfinished(result):
    with h5py.File(result) as file:
        return int(file["status"][:].sum())


@pytest.mark.parametrize("in_journal", [False, True])
@pytest.mark.parametrize("change", [
    'title="Another"', "record.run_groups=100",
    'analysis.require={metric="evacuation_time", quantile=0.5, below=20}',
])
def test_what_cannot_change_a_run_needs_no_run(throng, rich_room, differences, change, in_journal):
    result = throng.result(rich_room, *(["--shard", "0/1"] if in_journal else []))
    assert "already" not in throng("run", "study.toml", "--set", change).stderr
    assert computed(result) == [32, 0]
    assert differences(result, throng.result(rich_room, "--set", change, name="fresh")) == []
    assert "already complete" in throng("run", "study.toml", "--set", change).stderr


@pytest.mark.parametrize("in_journal", [False, True])
def test_a_higher_max_time_repeats_only_unfinished_runs(throng, study, differences, in_journal):
    def limit(steps):
        return "--set", f"run.max_time={steps}"

    left = [unfinished(throng.result(study, *limit(n), name=f"at{n}")) for n in (33, 70)]
    assert 32 > left[0] > left[1] > 0
    result = throng.result(study, *limit(33), *(["--shard", "0/1"] if in_journal else []))
    throng.result(study, *limit(70))
    assert differences(result, throng.folder / "at70.h5") == []
    throng.result(study)
    assert computed(result) == [32, *left]
    assert differences(result, throng.result(study, name="fresh")) == []
    assert "max_time" in throng("run", "study.toml", *limit(70), status=2).stderr


def test_max_time_may_rise_while_shards_are_at_work(throng, study, differences):
    result = throng.result(study, "--set", "run.max_time=30", "--seeds", 6)
    throng.result(study, "--set", "run.max_time=36", "--shard", "0/2")
    throng("merge", result)
    throng.result(study, "--set", "run.max_time=70", "--shard", "1/3")
    wider = study.replace("[1, 3]", "[2, 3, 1]")
    for shard in ["0/2", "1/2"]:
        throng.result(wider, "--shard", shard)
    throng("merge", result, "--require-complete")
    assert differences(result, throng.result(wider, name="fresh")) == []


def test_a_higher_max_time_lets_points_stop_where_they_would_have(throng, precise, differences):
    loose = precise.replace("tolerance = 0.6", "tolerance = 1.5").replace("= 400", "= 30")
    result = throng.result(loose, "--set", "run.max_time=33")
    throng.result(loose)
    fresh = throng.result(loose, name="fresh")
    assert computed(result)[0] > computed(fresh)[0] > computed(result)[1] > 0
    assert differences(result, fresh) == []


def test_a_finer_precision_keeps_the_runs_so_far(throng, precise, differences):
    result = throng.result(precise.replace("tolerance = 0.6", "tolerance = 1.5"))
    throng.result(precise)
    fresh = throng.result(precise, name="fresh")
    assert min(computed(result)) > 0 and sum(computed(result)) == computed(fresh)[0]
    assert differences(result, fresh) == []


def test_a_shard_reads_no_batch_of_another(throng, room):
    throng.result(room, "--shard", "0/4")
    for journal in throng.folder.glob("*.journal/**/runs-*"):
        data = bytearray(journal.read_bytes())
        data[-1] ^= 1
        journal.write_bytes(data)
    assert "damaged" not in throng("run", "study.toml", "--shard", "1/2").stderr
    assert "damaged" in throng("run", "study.toml").stderr


def test_a_crowd_that_has_left_is_not_censored_by_one_that_has_not(throng, room):
    late = '[crowds.late]\npositions = [[0.5, 0.5]]\ndelay = 5000\n'
    request = 'precision = { metric = "crowd_evacuation_time.everyone", tolerance = 5 }\n'
    result = throng.result(room + request + late, "--seeds", 400, "--set", "run.max_time=100")
    assert computed(result) == [20] and unfinished(result) == 20
