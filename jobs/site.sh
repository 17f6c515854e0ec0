# shellcheck shell=bash
# What differs from cluster to cluster. Edit a copy, and source it before you submit:
#
#   . jobs/site.sh && sbatch jobs/node.sbatch STUDY RESULT
#
# sbatch reads the SBATCH_ variables, and passes the whole environment on to the job.

# module load openmpi hdf5
# export SBATCH_ACCOUNT=my-project
# export SBATCH_PARTITION=compute

# The program, if it is not on PATH.
export THRONG=${THRONG:-throng}
# How srun starts MPI ranks, if not as `throng slurm mpi` says. `srun --mpi=list` has the choices.
# export THRONG_SRUN_MPI=pmi2
# How often requeue.sbatch may put a job back in the queue.
export THRONG_MAX_REQUEUES=20
