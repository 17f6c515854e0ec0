"""The command line of `run`, and what it tells the user."""

import os
import pty

import h5py
import pytest

COMMANDS = ["run", "status", "merge", "job"]


def test_help_lists_the_commands_and_each_has_its_own(throng):
    overview = throng("--help").stdout
    for command in COMMANDS:
        assert f"\n  {command} " in overview
        assert f"Usage: throng {command} " in throng(command, "--help").stdout
    assert throng(status=2).stderr == overview
    assert "rules version" in throng("--version").stdout


@pytest.mark.parametrize("words, message", [
    ("rnu study.toml", '"rnu" is not a command'),
    ("study.toml", "throng run study.toml"),
    ("run", "STUDY is missing"),
    ("run study.toml other.toml", "one argument too many"),
    ("run study.toml --thread 2", "--thread"),
    ("run study.toml --threads 0", "from 1 to 4096"),
    ("run study.toml --threads 2x", "--threads"),
    ("run study.toml --seeds 3 --seeds 4", "given twice"),
    ("run study.toml --seeds 99999999999", "seeds"),
    ("run study.toml --parallel both", "auto, runs, cells"),
    ("run study.toml --simd sse", "avx2"),
    ("run study.toml --time-limit 30", "with its unit"),
    ("run study.toml --time-limit 1:30", "03:59:00"),
    ("run study.toml --time-limit 0s", "above zero"),
    ("run study.toml --shard 3", "I/N"),
    ("run study.toml --shard 4/4", "from 0 to 3"),
    ("run study.toml -o missing/out.h5", "folder for this output does not exist"),
    ("run study.toml -o . --overwrite", "ordinary file"),
    ("run study.toml -o study.toml --overwrite", "both the study and its result"),
    ("run missing.toml", "missing.toml"),
    ("status study.h5", "no study is under way"),
    ("merge study.h5", "no study is under way"),
    ("status study.toml", "not a result"),
])
def test_bad_input_is_refused_and_leaves_nothing_behind(throng, room, words, message):
    throng.write(room)
    refusal = throng(*words.split(), status=2)
    assert message in refusal.stderr
    assert refusal.stdout == ""
    assert os.listdir(throng.folder) == ["study.toml"]


@pytest.mark.parametrize("limit", ["90s", "1.5m", "4h", "1h30m", "2d", "03:59:00", "2-12:00:00"])
def test_time_limits_that_are_understood(throng, room, limit):
    assert throng.result(room, "--time-limit", limit).exists()


def test_a_log_gets_plain_lines_and_quiet_none(throng, room):
    done = throng("run", throng.write(room, "Straße 1.toml"), "--threads", 1)
    assert done.stdout == ""
    first, last = done.stderr.splitlines()
    assert first.startswith("A small room: 8 runs at 1 point (1 rank x 1 thread")
    assert last.startswith("Wrote 8 runs to Straße 1.h5")
    assert sorted(os.listdir(throng.folder)) == ["Straße 1.h5", "Straße 1.toml"]
    assert throng("run", "Straße 1.toml", "--overwrite", "--quiet").stderr == ""


def test_a_terminal_gets_a_bar_with_rate_and_time_left(throng, room):
    ours, theirs = pty.openpty()
    shell = ["sh", "-c", f'exec "$@" 2>{os.ttyname(theirs)}', "sh"]
    throng("run", throng.write(room), prefix=shell, env={"TERM": "xterm"})
    shown = os.read(ours, 10000).decode()
    assert "#] 100%  8 of 8 runs" in shown and "runs/s" in shown and "left" in shown


def test_mpi_is_not_started_without_a_launcher(throng, room):
    # Open MPI could not start with a component that does not exist.
    assert throng.result(room, env={"OMPI_MCA_pml": "none_such", "SLURM_PROCID": "0"}).exists()


def test_tasks_that_are_each_alone_do_not_become_four_writers(throng, room):
    throng.write(room)
    for task in range(4):
        step = {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": str(task)}
        assert "--mpi=pmix" in throng("run", "study.toml", env=step, status=2).stderr
    assert os.listdir(throng.folder) == ["study.toml"]
    throng("run", "study.toml", "--shard", "3/4", env=step)


def test_threads_on_one_core_get_a_warning(throng, room):
    one_core = ["taskset", "--cpu-list", min(os.sched_getaffinity(0))]
    crowded = throng("run", throng.write(room), "--threads", 3, prefix=one_core)
    assert "3 threads but only one core" in crowded.stderr
    assert "warning" not in throng("run", "study.toml", "--overwrite", prefix=one_core).stderr


def test_a_linked_output_stays_a_link(throng, room):
    (throng.folder / "scratch").mkdir()
    (throng.folder / "study.h5").symlink_to("scratch/real.h5")
    assert throng.result(room).is_symlink()
    assert h5py.is_hdf5(throng.folder / "scratch/real.h5")
