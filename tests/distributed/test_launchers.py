"""What Throng makes of a launcher's environment, without the launcher."""

import os
import time

import pytest


def array(task, tasks):
    values = {"ID": task, "MIN": min(tasks), "MAX": max(tasks), "COUNT": len(tasks)}
    return {f"SLURM_ARRAY_TASK_{name}": str(value) for name, value in values.items()}


@pytest.mark.parametrize("tasks, first_time, after_sixteen", [
    (range(4), "3/4", "3/4"),
    (range(1, 4), "2/3", "2/3"),
    ([3, 7], "7/8", "7/16"),
    (range(0, 7, 2), "6/7", "6/16"),
    (range(4, 8), "3/4", "7/16"),
    ([0], "0/1", "0/16"),
])
def test_the_shard_of_an_arrays_last_task(throng, room, tasks, first_time, after_sixteen):
    def shard(**more):
        return throng("slurm", "shard", "study.h5", env=array(max(tasks), tasks) | more).stdout

    assert shard() == first_time + "\n"
    throng.result(room, "--shard", "5/16")
    assert shard() == after_sixteen + "\n"
    assert shard(THRONG_SHARDS="40") == f"{max(tasks)}/40\n"


def test_a_task_beyond_the_shards_is_refused(throng):
    env = array(9, [3, 9]) | {"THRONG_SHARDS": "8"}
    assert "no shard 9 of 8" in throng("slurm", "shard", "study.h5", env=env, status=2).stderr


@pytest.mark.parametrize("library, plugin", [
    ("Open MPI v5.0.1, package", "pmix"),
    ("MPICH Version:\t4.0.2", "pmi2"),
    ("Intel(R) MPI Library 2021.9", "pmi2"),
    ("MPI VERSION    : CRAY MPICH version 8.1.25", "cray_shasta"),
])
def test_a_job_script_suits_the_mpi_library(throng, room, stand_in, has_mpi, library, plugin):
    if not has_mpi:
        pytest.skip("this build has no MPI")
    script = throng("job", throng.write(room), "--nodes", 2, env=stand_in(mpi=library)).stdout
    assert f"THRONG_SRUN_MPI:-{plugin}}}" in script


def test_without_mpi_several_nodes_become_an_array(throng, room, stand_in):
    job = throng("job", throng.write(room), "--nodes", 4, env=stand_in(mpi="no MPI"))
    assert "--array=0-3\n#SBATCH --nodes=1\n" in job.stdout and "no MPI" in job.stderr


def test_crays_launcher_is_known_by_its_rank(throng):
    for rank, status in [("0", 2), ("1", 0)]:  # only rank 0 objects
        throng("run", "--no-such-option", env={"PALS_RANKID": rank}, status=status)


def test_an_end_time_in_the_past_is_named_or_corrected(throng, room):
    past = {"SLURM_JOB_END_TIME": str(int(time.time()) - 100)}
    stopped = throng("run", throng.write(room), "--seeds", 10**6, env=past, status=75).stderr
    assert "SLURM_JOB_END_TIME" in stopped and "of the Slurm job" in stopped

    throng.write('#!/bin/sh\necho "7 2:00:00"\n', "squeue").chmod(0o755)
    raised = {"SLURM_JOB_ID": "7", "PATH": f"{throng.folder}:{os.environ['PATH']}"}
    throng.result(room, name="raised", env=past | raised)
