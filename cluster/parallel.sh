#!/usr/bin/env bash
# Runs all shards of a korselt run with GNU parallel, then merges them. See docs/clusters.md.
#
#   parallel.sh 100 DIR list carmichael 1e20 > table.txt
#
# Run it again to resume. Options for parallel itself go in the variable PARALLEL.
set -euo pipefail

if [ $# -lt 4 ]; then
  echo "usage: $0 SHARDS DIR list|count SET [START] STOP [OPTIONS]" >&2
  exit 2
fi
shards=$1 folder=$2 korselt=${KORSELT:-korselt}
shift 2

seq 0 $((shards - 1)) |
  parallel --halt soon,fail=1 \
    "$(printf '%q ' "$korselt" "$@" --threads 1 --checkpoint "$folder") --shard {}/$shards >/dev/null"
exec "$korselt" merge "$folder"
