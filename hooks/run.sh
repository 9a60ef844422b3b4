# Every forkline hook runs this file. A launcher, or a line in a husky script, sets $forkline_hook and $forkline_bin
# and then sources it. It exits only to stop git. Otherwise the caller carries on, and can still read the hook's input.

# Runs Node for a merge hook. False only when Node says to stop: if forkline itself fails, the merge goes ahead.
forkline_ask() {
  forkline_run "$@" </dev/null >&2
  case $? in
    0) return 0 ;;
    10) return 1 ;;
  esac
  echo "forkline: this merge was not checked, and its rules may not have been applied. See: forkline doctor" >&2
}

# Does the hook's work, starting Node only for a push or a merge from upstream. False stops git.
forkline_judge() {
  . "$forkline_bin/common.sh"
  if [ "$forkline_hook" = pre-push ]; then
    forkline_run pre-push "${1-}" <<INPUT >&2
$forkline_input
INPUT
    forkline_status=$?
    [ $forkline_status = 0 ] || [ $forkline_status = 10 ] ||
      echo "forkline: could not check this push, so it is blocked. To push unchecked: FORKLINE=0 git push" >&2
    return $forkline_status
  fi

  forkline_locate_plan
  if [ "$forkline_hook" = pre-commit ]; then
    # A commit matters only if it concludes a stopped merge. `git merge --squash` leaves SQUASH_MSG, not MERGE_HEAD.
    forkline_name=MERGE_HEAD
    if [ -f "$forkline_git_dir/MERGE_HEAD" ]; then
      { read -r forkline_incoming && ! read -r forkline_line; } <"$forkline_git_dir/MERGE_HEAD" || return 0
    elif [ -f "$forkline_git_dir/SQUASH_MSG" ] && [ -f "$forkline_plan/plan.json" ]; then
      read -r forkline_ours forkline_incoming <"$forkline_plan/heads" &&
        grep -q "^commit $forkline_incoming" "$forkline_git_dir/SQUASH_MSG" || return 0
    else
      return 0
    fi
  else
    forkline_find_incoming || return 0
  fi

  case $forkline_hook in
    reference-transaction)
      forkline_may_be_upstream || return 0
      # The input is "<old id> <new id> ORIG_HEAD", and the new id is the fork's commit.
      set -- $forkline_input
      forkline_ask before-merge "$2" "$forkline_incoming" "$forkline_name" "$PPID"
      ;;
    pre-merge-commit)
      # "ready" means that Node has already checked the result of this merge.
      [ -f "$forkline_plan/ready" ] && forkline_has_plan "$(git rev-parse HEAD)" && return 0
      forkline_may_be_upstream || return 0
      forkline_ask pre-merge-commit "$forkline_incoming" "$forkline_name"
      ;;
    *)
      forkline_may_be_upstream || { [ -f "$forkline_plan/plan.json" ] && forkline_has_plan "$(git rev-parse HEAD)"; } || return 0
      forkline_ask "$forkline_hook" "$forkline_incoming" "$forkline_name" "$@"
      ;;
  esac
}

# Reads the hook's input, and puts a copy back on stdin for the user's own hook. False when there is none.
forkline_read_input() {
  forkline_input=$(cat)
  [ -n "$forkline_input" ] || return 1
  exec <<INPUT
$forkline_input
INPUT
}

forkline_wanted=
case ${FORKLINE-},$forkline_hook,${1-},${GIT_REFLOG_ACTION-} in
  0,*) ;;
  # git has no hook before a merge, but it records ORIG_HEAD just before it touches any file.
  *,reference-transaction,prepared,merge* | *,reference-transaction,prepared,pull*)
    forkline_read_input && case $forkline_input in *' ORIG_HEAD') forkline_wanted=1 ;; esac
    ;;
  *,reference-transaction,*) ;;
  *,pre-push,*) forkline_read_input && forkline_wanted=1 ;;
  *) forkline_wanted=1 ;;
esac || true
# The subshell keeps our variables out of the calling script, and its `set -eu` out of ours.
[ -z "$forkline_wanted" ] || (set +eu && forkline_judge "$@") || exit 1
