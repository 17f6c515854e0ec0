#!/bin/bash
# One process on one node, with a thread for each core. It needs no MPI.
#
#   sbatch --cpus-per-task=32 jobs/node.sbatch STUDY RESULT [options of throng run]
#
# At the wall limit it ends with status 75. Submit it again to continue.
#
#SBATCH --job-name=throng
#SBATCH --output=%x-%j.log
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@60
set -euo pipefail
study=${1:?give the study} result=${2:?give the result file}
export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1} OMP_PLACES=cores OMP_PROC_BIND=close
# Submitted from another allocation, a job inherits that one's requests, and srun refuses them.
unset SLURM_MEM_PER_{CPU,GPU,NODE} "${!SLURM_CPU_BIND@}"

# Slurm's warning signal reaches only what srun started, and srun does not inherit the CPUs.
exec srun --cpus-per-task="$OMP_NUM_THREADS" "${THRONG:-throng}" run "$study" -o "$result" "${@:3}"
