#!/usr/bin/env bash
# Usage: slurm.sh PIPELINE PARTS [SBATCH OPTIONS...]
# Runs a pipeline on a Slurm cluster: an array of PARTS jobs fills the cache, and one more job gathers their work.
# The nodes must share the pipeline's folder, and find the same program on their path or in the variable OTOLITH.
set -euo pipefail

if [ "${1:-}" = --as-job ]; then
    options=(--jobs "${SLURM_CPUS_PER_TASK:-1}")
    if [ $# -eq 3 ]; then options+=(--part "$SLURM_ARRAY_TASK_ID/$3"); fi
    exec "${OTOLITH:-otolith}" run "${options[@]}" -- "$2"
fi

if [ $# -lt 2 ] || [[ ! $2 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 PIPELINE PARTS [SBATCH OPTIONS...]" >&2
    exit 2
fi
pipeline=$1 parts=$2
shift 2
"${OTOLITH:-otolith}" check -- "$pipeline"

array=$(sbatch --parsable --job-name otolith-part --array "1-$parts" "$@" "$0" --as-job "$pipeline" "$parts")
# Where there are several clusters, the name of one follows the job's number.
array=${array%%;*}
# This job starts even if a part failed or ran out of time, and computes whatever is missing.
last=$(sbatch --parsable --job-name otolith-gather --dependency "afterany:$array" "$@" "$0" --as-job "$pipeline")
echo "The parts are job $array. Job ${last%%;*} gathers them and writes the outputs."
