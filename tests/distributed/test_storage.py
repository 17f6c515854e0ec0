"""Locks, names and clean-up on stand-ins for the storage of clusters, and what shards read."""

import os
import shutil
import signal
import time

import h5py
import pytest

STORAGE = {"disk": {}, "nfs": {"nfs": 1}, "gpfs": {"locks": "gpfs"}, "dvs": {"locks": "dvs"},
           "localflock": {"locks": "local"}, "no locks": {"locks": "none"}}


@pytest.fixture(params=STORAGE)
def storage(request, stand_in):
    return lambda **more: stand_in(**STORAGE[request.param], **more)


def start_writing(throng, *command, env):
    job = throng.start(*command, env=env)
    throng.wait_until(lambda: any(throng.folder.glob("*.journal/**/runs-*")))
    return job


def test_a_second_writer_is_refused_and_a_dead_one_is_not_in_the_way(throng, room, one_long_run,
                                                                     storage):
    command = ["run", throng.write(room), *one_long_run]
    first = start_writing(throng, *command, env=storage())
    for more in [[], ["--overwrite"], ["--shard", "0/2"]]:
        assert "already writing" in throng(*command, *more, env=storage(), status=2).stderr
    assert "Running" in throng("status", "study.h5", env=storage()).stdout
    first.kill()
    first.wait()
    throng.result(room, "--overwrite", env=storage())
    assert sorted(os.listdir(throng.folder)) == ["study.h5", "study.toml"]


def test_shards_exclude_only_their_doubles_and_the_whole(throng, room, one_long_run, stand_in):
    env = stand_in(locks="local")
    command = ["run", throng.write(room), *one_long_run]
    start_writing(throng, *command, "--shard", "0/2", env=env)
    for more in [[], ["--seeds", 9]]:
        assert "shard 0/2" in throng(*command, *more, "--shard", "0/2", env=env, status=2).stderr
    throng(*command, env=env, status=2)
    throng("run", "study.toml", "--shard", "1/2", "--overwrite", env=env, status=2)
    throng(*command, "--shard", "1/2", "--time-limit", "0.1s", env=env, status=75)


def test_shards_may_start_at_the_same_moment_on_many_machines(throng, rich_room, differences,
                                                              storage):
    study = throng.write(rich_room)
    shards = [throng.start("run", study, "--shard", f"{i}/16", "--overwrite", "--threads", 1,
                           env=storage(node=f"node{i}")) for i in range(16)]
    assert [shard.wait(timeout=60) for shard in shards] == [0] * 16
    throng("merge", "study.h5", env=storage(node="login"))
    assert sorted(os.listdir(throng.folder)) == ["study.h5", "study.toml"]
    assert differences(throng.folder / "study.h5", throng.result(rich_room, name="fresh")) == []


def test_a_writer_elsewhere_is_known_by_its_heartbeat(throng, room, one_long_run, stand_in):
    here = stand_in(locks="local", node="login")
    command = ["run", throng.write(room), *one_long_run]
    first = start_writing(throng, *command, env=stand_in(locks="local", node="far"))
    assert "Running:   on far" in throng("status", "study.h5", env=here).stdout
    assert "(on far" in throng("run", "study.toml", "--overwrite", env=here, status=2).stderr
    first.kill()
    first.wait()

    second = throng.start("run", "study.toml", "--overwrite", env=here)
    assert any("Waiting for up to a minute" in line for line in second.stderr)
    lock, = throng.folder.glob("*.journal/lock-writer.*")
    os.utime(lock, (time.time() - 61,) * 2)
    second.communicate(timeout=30)
    assert second.returncode == 0
    assert sorted(os.listdir(throng.folder)) == ["study.h5", "study.toml"]


def test_a_kernel_lock_vouches_for_a_suspended_writer(throng, room, one_long_run, stand_in):
    command = ["run", throng.write(room), *one_long_run]
    first = start_writing(throng, *command, env=stand_in(locks="gpfs", node="far"))
    first.send_signal(signal.SIGSTOP)
    try:
        os.utime(*throng.folder.glob("*.journal/lock-writer.*"), (0, 0))
        throng(*command, env=stand_in(locks="gpfs", node="login"), status=2)
    finally:
        first.send_signal(signal.SIGCONT)


def test_an_empty_journal_folder_is_no_unfinished_study(throng, room):
    throng.result(room)
    for command in [["run", "study.toml"], ["merge", "study.h5"]]:
        (throng.folder / "study.h5.journal").mkdir()
        summary = throng("summary", "study.h5")
        assert "earlier result" not in summary.stdout + summary.stderr
        assert "already complete" in throng(*command).stderr
        assert sorted(os.listdir(throng.folder)) == ["study.h5", "study.toml"]


def test_the_lock_files_of_release_1_are_cleared_away(throng, room):
    throng.result(room, "--shard", "0/1")
    for name in ["files", "writers", "launch-00000001", "shard-0-of-1", "writers.s.77.far"]:
        throng.write("", f"study.h5.journal/lock-{name}")
    throng.result(room)
    assert sorted(os.listdir(throng.folder)) == ["study.h5", "study.toml"]


@pytest.mark.parametrize("locks", ["none", "dvs"])
def test_a_report_needs_no_locks(throng, room, stand_in, locks):
    pytest.importorskip("matplotlib")
    throng("report", throng.result(room), "-o", "page.html", env=stand_in(locks=locks))


@pytest.mark.parametrize("command, name", [
    (["replay", "study.h5", "-o"], "lost.txt"),
    (["replay", "study.h5", "-o"], "lost.h5"),
    (["check", "study.toml", "--draw"], "lost.svg"),
    (["job", "study.toml", "-o"], "lost.sh"),
])
def test_an_error_at_close_is_a_failure(throng, room, stand_in, command, name):
    throng.result(room)
    assert "quota" in throng(*command, name, env=stand_in(quota="/lost"), status=1).stderr
    assert not any(throng.folder.glob("lost*"))


def test_an_error_at_close_of_standard_output_is_a_failure(throng, room, stand_in):
    redirected = ["sh", "-c", 'exec "$@" >lost.csv', "sh"]
    failed = throng("summary", throng.result(room), prefix=redirected, env=stand_in(quota="/lost"),
                    status=1)
    assert "standard output" in failed.stderr


@pytest.mark.parametrize("part", ["/draft-study", "/runs-", "/draft-result"])
def test_a_study_survives_an_error_at_close(throng, room, differences, stand_in, part):
    assert "quota" in throng("run", throng.write(room), env=stand_in(quota=part), status=1).stderr
    assert not (throng.folder / "study.h5").exists()
    assert differences(throng.result(room), throng.result(room, name="fresh")) == []


@pytest.fixture
def reads(throng, stand_in):
    def count(*command):
        """In the journal folder: the files opened, the names listed and the bytes of runs read."""
        throng(*command, env=stand_in(counts=throng.folder / "counts"))
        return [int(word) for word in (throng.folder / "counts").read_text().split()]

    return count


def test_a_shard_reads_no_more_among_a_thousand_than_among_three(throng, room, reads):
    run = ["run", throng.write(room), "--seeds", 2000, "--threads", 1, "--shard"]
    for index in range(3):
        throng(*run, f"{index}/1000")
    group, = throng.folder.glob("*.journal/shards-1000-*")

    def costs():
        shutil.rmtree(group / "2")
        start, requeue = reads(*run, "2/1000"), reads(*run, "2/1000")
        assert start[2] == 0
        assert 0 < requeue[2] < 2 * sum(path.stat().st_size for path in group.glob("2/runs-*"))
        return start[:2], requeue[:2], reads("slurm", "progress", "study.h5", "--shard", "2/1000")

    among_three = costs()
    for index in range(3, 1000):
        shutil.copytree(group / "0", group / str(index))
    assert costs() == among_three
    assert min(reads("status", "study.h5")) > 1000  # so the counting works


def test_after_a_merge_an_array_of_another_size_reads_no_earlier_journal(throng, rich_room, reads,
                                                                         differences):
    run = ["run", throng.write(rich_room), "--shard"]
    throng(*run, "0/4")
    throng("merge", "study.h5")
    throng(*run, "1/4")  # the result lacks these, so the journals count again
    assert reads(*run, "0/3")[2] > 0
    throng("merge", "study.h5")
    assert reads(*run, "1/3")[2] == reads(*run, "2/3")[2] == 0
    throng("merge", "--require-complete", "study.h5")
    with h5py.File(throng.folder / "study.h5") as file:
        assert sum(file["provenance/runs"]) == len(file["run"])
    assert differences(throng.folder / "study.h5", throng.result(rich_room, name="fresh")) == []
    assert not (throng.folder / "study.h5.journal").exists()


def test_a_requeue_learns_of_progress_without_reading_runs(throng, room, reads):
    assert throng("slurm", "progress", "study.h5").stdout == "0\n"
    throng.result(room, "--shard", "0/1")
    assert throng("slurm", "progress", "study.h5").stdout == "8\n"
    assert reads("slurm", "progress", "study.h5")[2] == 0
