#!/usr/bin/env bash
# One shard of a korselt run, as a task of a Slurm job array. See docs/clusters.md.
#
#   sbatch --array=0-99 --cpus-per-task=8 slurm-array.sh 100 DIR list carmichael 1e22
#
#SBATCH --job-name=korselt
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

if [ $# -lt 4 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
  echo "usage: sbatch --array=TASKS $0 SHARDS DIR list|count SET [START] STOP [OPTIONS]" >&2
  exit 2
fi

# The number of shards is an argument: Slurm's own count shrinks when tasks are resubmitted.
shards=$1 folder=$2
shift 2
shard=$((SLURM_ARRAY_TASK_ID + ${SHARD_OFFSET:-0}))

# `exec` lets Slurm's signals reach korselt. The result is in the checkpoint.
exec "${KORSELT:-korselt}" "$@" --shard "$shard/$shards" --checkpoint "$folder" >/dev/null
