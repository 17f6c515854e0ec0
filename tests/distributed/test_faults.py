"""Stops, damaged journals and full disks."""

import os
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest


def has_journal(throng):
    return any(throng.folder.glob("*.journal/runs-*"))


@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGTERM, signal.SIGINT])
def test_a_signal_stops_a_long_run(throng, room, one_long_run, number):
    job = throng.start("run", throng.write(room), *one_long_run)
    throng.wait_until(lambda: has_journal(throng))
    job.send_signal(number)
    assert "Stopped on request, with 0 of 8 runs" in job.communicate(timeout=30)[1]
    assert job.returncode == 75
    assert "nothing to merge" in throng("merge", "study.h5", status=2).stderr


@pytest.mark.parametrize("command", [["run", "study.toml"], ["merge", "study.h5"]])
def test_sigterm_ends_even_a_call_that_never_returns(throng, room, command):
    throng.result(room, "--shard", "0/1")
    os.mkfifo(record := throng.folder / "study.h5.journal/study-00000002")
    job = throng.start(*command)
    throng.wait_until(lambda: Path(f"/proc/{job.pid}/wchan").read_text() == "wait_for_partner")
    job.terminate()
    assert "Stopped on request" in job.communicate(timeout=30)[1] and job.returncode == 75
    record.unlink()
    assert "Wrote 8 runs" in throng(*command).stderr


def test_a_stop_keeps_every_finished_run(throng, room, endless):
    job = throng.start("run", throng.write(room), *endless)
    throng.wait_until(throng.finished_runs)
    job.terminate()
    message = job.communicate(timeout=30)[1]
    finished = throng.finished_runs()
    assert f"with {finished:,} of 100,000,000 runs" in message
    assert "the last launch stopped" in throng("status", "study.h5").stdout

    throng("merge", "study.h5")
    fresh = throng.result(room + "[record]\nrun_groups = 0\n", "--seeds", finished, name="fresh")
    with h5py.File(throng.folder / "study.h5") as stopped, h5py.File(fresh) as whole:
        assert (stopped["mean_travel_time"][:] == whole["mean_travel_time"][:]).all()


def test_short_runs_are_journalled_while_a_long_one_goes_on(throng, room, one_long_run):
    sweep = f'[sweep]\n"run.max_time" = {[*range(1, 30), 2000000000]}\n'
    throng.start("run", throng.write(room + sweep), "--seeds", 1, *one_long_run[:2], "--threads", 1)
    throng.wait_until(lambda: throng.finished_runs() == 29)


@pytest.mark.parametrize("clock", ["--time-limit", "SLURM_JOB_END_TIME", "squeue"])
def test_our_own_clock_stops_a_long_run_without_a_signal(throng, room, one_long_run, clock):
    throng.write('#!/bin/sh\necho "8 1-00:00:00"\necho "7 0:01"\n', "squeue").chmod(0o755)
    options, env = {
        "--time-limit": (["--time-limit", "0.3s"], {}),
        "SLURM_JOB_END_TIME": ([], {"SLURM_JOB_END_TIME": str(int(time.time()) + 2)}),
        "squeue": ([], {"SLURM_JOB_ID": "7", "PATH": f"{throng.folder}:{os.environ['PATH']}"}),
    }[clock]
    stopped = throng("run", throng.write(room), *one_long_run, *options, env=env, status=75)
    assert "Stopped at the time limit" in stopped.stderr


def test_status_and_merge_work_while_it_runs(throng, room, endless):
    job = throng.start("run", throng.write(room + "[record]\nrun_groups = 0\n"), *endless)
    throng.wait_until(lambda: "left: about" in throng("status", "study.h5", status=None).stdout)
    assert "incomplete" in throng("merge", "study.h5").stderr
    with h5py.File(throng.folder / "study.h5") as file:
        merged = len(file["run"])
    throng.wait_until(lambda: throng.finished_runs() > merged)
    job.kill()
    job.wait()
    assert "the last launch was killed" in throng("status", "study.h5").stdout


@pytest.mark.parametrize("victim, damage, message", [
    ("runs-*", lambda data: data[:-7], "cut short"),
    ("runs-*", lambda data: data[:200] + bytes([data[200] ^ 1]) + data[201:], "damaged"),
    ("runs-*", lambda data: bytes(40) + data[40:], "damaged"),
    ("runs-*", lambda data: data + bytes(4096), "damaged"),
    ("study-*", lambda data: data[:50], ""),
    ("launch-*", lambda data: b"", ""),
])
def test_damage_costs_only_the_batch_that_it_touches(throng, rich_room, differences, victim, damage,
                                                     message):
    result = throng.result(rich_room, "--shard", "0/1")
    path, = throng.folder.glob(f"*.journal/{victim}")
    path.write_bytes(damage(path.read_bytes()))
    assert message in throng("run", "study.toml").stderr
    with h5py.File(result) as file:
        assert file["provenance/runs"][-1] <= (8 if message else 0)
    assert differences(result, throng.result(rich_room, name="fresh")) == []


def test_a_file_size_limit_loses_nothing(throng, rich_room, differences):
    result = throng.result(rich_room, "--seeds", 2)
    old = result.read_bytes()
    command = ["run", "study.toml", "--seeds", 100, "--threads", 1]
    in_journal = throng(*command, prefix=["prlimit", "--fsize=20000"], status=1).stderr
    assert "runs-" in in_journal and "ulimit -f" in in_journal

    throng(*command, "--shard", "0/1")
    for limit in [5000, 30000, len(old)]:
        in_merge = throng(*command, prefix=["prlimit", f"--fsize={limit}"], status=1).stderr
        assert "File too large" in in_merge and "No run is lost" in in_merge
    assert result.read_bytes() == old
    assert throng.finished_runs() == 400
    throng(*command)
    assert differences(result, throng.result(rich_room, "--seeds", 100, name="fresh")) == []


@pytest.fixture
def small_disk(tmp_path):
    """A folder on a file system of 2 MB, which only its holder's namespace knows."""
    (tmp_path / "disk").mkdir()
    script = 'mount -t tmpfs -o size=2m none "$0" && echo mounted && read -r _'
    with subprocess.Popen(["unshare", "--mount", "sh", "-c", script, tmp_path / "disk"],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            pytest.skip("mounting a file system is not permitted here")
        yield Path(f"/proc/{holder.pid}/root{tmp_path}/disk")


def test_a_full_disk_loses_nothing(throng, rich_room, differences, small_disk):
    def leave_free(size):
        (small_disk / "filler").write_bytes(b"")
        space = os.statvfs(small_disk)
        (small_disk / "filler").write_bytes(b"x" * (space.f_bavail * space.f_frsize - size))

    result = small_disk / "study.h5"
    command = ["run", throng.write(rich_room), "-o", result]
    throng(*command, "--seeds", 2)
    old = result.read_bytes()
    command += ["--seeds", 100]
    finished = 8
    for free in [0, 60000, 60000]:
        leave_free(free)
        assert "No space left on device" in throng(*command, status=1).stderr
        assert throng.finished_runs(result) >= finished
        finished = throng.finished_runs(result)

    (small_disk / "filler").unlink()
    throng(*command, "--shard", "0/1")
    for free in [0, 50000]:
        leave_free(free)
        assert "No space left on device" in throng("merge", result, status=1).stderr
    assert result.read_bytes() == old

    (small_disk / "filler").unlink()
    throng("merge", result)
    assert differences(result, throng.result(rich_room, "--seeds", 100, name="fresh")) == []
