"""`throng job`. The scripts run under a real Slurm in tests/distributed."""

import os
import re
import subprocess

import pytest


def requests(script):
    return dict(re.findall(r"^#SBATCH --([a-z-]+)=(.*)$", script, re.MULTILINE))


def test_the_size_follows_the_study(throng, room):
    throng.write(room)
    small = requests(throng("job", "study.toml").stdout)
    assert (small["nodes"], small["cpus-per-task"]) == ("1", "1")
    assert small["time"] < "00:15:00" and int(small["mem"][:-1]) < 1000
    large = requests(throng("job", "study.toml", "--seeds", 10**9, "--set", "plan.room=[100, 100]",
                            "--set", "crowds.everyone.count=3000").stdout)
    assert int(large["nodes"]) > 1 and large["cpus-per-task"] == "32"


def test_wishes_are_kept(throng, room):
    wishes = "--array 12 --cores 4 --time 36h --partition long --account a-1".split()
    asked = requests(throng("job", throng.write(room), *wishes).stdout)
    assert asked.items() >= {"array": "0-11", "nodes": "1", "cpus-per-task": "4",
                             "time": "36:00:00", "partition": "long", "account": "a-1"}.items()


def test_an_array_beyond_slurms_default_limit_is_warned_of(throng, room):
    assert "MaxArraySize" not in throng("job", throng.write(room), "--array", 1001).stderr
    assert "MaxArraySize" in throng("job", "study.toml", "--array", 1002).stderr


def test_names_reach_the_program_unchanged(throng, room):
    name = "it's $(touch x) `a`\n#SBATCH \"%j\" é"
    title = 'title="$HOME\'s; room"'
    throng("job", throng.write(room, name + ".toml"), "--set", title, "-o", "job.sh")
    assert re.fullmatch(r"[\w.,-]+", requests((throng.folder / "job.sh").read_text())["job-name"])

    throng.write('#!/bin/sh\nwhile [ "${1#--}" != "$1" ]; do shift; done\nexec "$@"\n', "srun")
    (throng.folder / "srun").chmod(0o755)
    job = {"PATH": f"{throng.folder}:{os.environ['PATH']}", "SLURM_JOB_ID": "1",
           "SLURM_JOB_NUM_NODES": "1", "SLURM_JOB_END_TIME": "99999999999"}
    subprocess.run(["bash", "job.sh"], cwd=throng.folder, env={**os.environ, **job}, check=True)
    assert "$HOME's; room" in throng("status", name + ".h5").stdout
    assert not (throng.folder / "x").exists()


def test_a_job_that_would_be_refused_is_not_written(throng, room):
    throng.result(room)
    throng("job", "study.toml", "--seeds", 100)
    assert "--result" in throng("job", "study.toml", "--set", "model.k_s=3", status=2).stderr


@pytest.mark.parametrize("words, message", [
    (["-o", "kept.sh"], "--overwrite"),
    (["-o", "result.h5"], "--result"),
    (["--nodes", "2", "--array", "2"], "cannot be combined"),
    (["--partition", "a b"], "--partition"),
    (["--set", "model.frictoin=1"], "friction"),
])
def test_refusals(throng, room, words, message):
    kept = throng.write("kept", "kept.sh")
    assert message in throng("job", throng.write(room), *words, status=2).stderr
    assert kept.read_text() == "kept"


def test_slurm_refuses_words_that_its_question_would_ignore(throng):
    assert "no question" in throng("slurm", "mpi", "study.h5", status=2).stderr
    assert "--shard: goes only" in throng("slurm", "mpi", "--shard", "1/2", status=2).stderr
