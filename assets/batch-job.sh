# shellcheck shell=bash disable=SC2126,SC2154
exec >>"$log_file" 2>&1 || exit 1
say() { echo "[$(date '+%F %T') $HOSTNAME] $*"; }
finished_jobs() { grep -s -E '"type":"(job|screened|finished)"' "${record_files[@]}" | wc -l; }

cd "$work_folder" || exit 1
# The batch system's grant counts here, whatever was set for the login node.
unset CLUSTER_SEARCH_CORES
scratch=$(mktemp -d "${CLUSTER_SEARCH_SCRATCH:-${SLURM_TMPDIR:-${TMPDIR:-/tmp}}}/cluster-search.XXXXXX") || exit 1
trap 'rm -rf "$scratch"' EXIT
finished_before=$(finished_jobs)

# In the background, since bash holds back a signal until a foreground command ends.
signalled=
trap 'signalled=yes; kill -TERM "$search" 2>/dev/null' TERM INT HUP
say "Starting, with scratch in $scratch"
CLUSTER_SEARCH_SCRATCH=$scratch "${cluster_search[@]}" run --wall-time "${run_seconds}s" "$input_file" &
search=$!
while kill -0 "$search" 2>/dev/null; do wait "$search"; done
wait "$search"
status=$?

# 75 means suspended at the time limit. Nothing else is requeued, so a failure cannot repeat itself.
if [ "$status" -ne 75 ] || [ -n "$signalled" ]; then
  say "Ended with exit code $status."
elif [ "$may_requeue" != yes ]; then
  say 'Suspended at the time limit. Submit again to go on.'
elif [ "$(finished_jobs)" = "$finished_before" ]; then
  say 'Not requeued: no calculation finished in this batch job. Submit again with a longer --time, if it was not paused.'
else
  say 'Suspended at the time limit. Requeueing.'
  rm -rf "$scratch"
  cd "$OUT_DIR" && requeue && exit 0
  say 'The batch system refused. Submit again to go on.'
fi
exit "$status"
