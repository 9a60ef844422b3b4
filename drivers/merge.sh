# forkline's merge driver. git runs it for each file that both sides changed, in any kind of merge. It is sourced from
# $forkline_bin, with the arguments: base ours theirs marker-size path [base-label our-label their-label]
# The result goes into the file "ours". Status 0 is a clean merge, 1 a conflict.
base=$1 ours=$2 theirs=$3 size=$4 path=$5

# True when the plan was made for the two versions that git has given us.
forkline_expects_contents() {
  ids=$(git hash-object --no-filters -- "$ours" "$theirs" | tr '\n' ' ')
  grep -qsx "${ids% }" "$forkline_plan/ids"
}

# Answers git with the plan's version of this file, and exits. Returns if the plan has none.
forkline_serve() {
  [ ! -f "$forkline_plan/clean/$path" ] || exec cat "$forkline_plan/clean/$path" >"$ours"
  # After a conflict, rerere calls the driver again for the same path, to replay a recorded resolution. That call has
  # other contents, and needs an ordinary merge.
  [ -f "$forkline_plan/conflict/$path" ] && forkline_expects_contents || return 0
  cat "$forkline_plan/conflict/$path" >"$ours"
  exit 1
}

# True when the git process that called us is the one whose merge was planned.
forkline_owns_plan() {
  [ -f "$forkline_plan/owner-$PPID" ] && [ -f "$forkline_plan/heads" ] || return 1
  read -r forkline_ours forkline_incoming <"$forkline_plan/owner-$PPID" || return 1
  eval "[ -n \"\${GITHEAD_$forkline_incoming-}\" ]" || return 1
  [ -f "$forkline_git_dir/ORIG_HEAD" ] || return 0
  read -r forkline_line <"$forkline_git_dir/ORIG_HEAD" && [ "$forkline_line" = "$forkline_ours" ]
}

# The usual case: a hook has planned this merge. It comes first, because this script runs once for every file.
forkline_git_dir=${GIT_DIR:-.git} forkline_plan=${GIT_DIR:-.git}/forkline/merge
[ "${FORKLINE-}" != 0 ] && forkline_owns_plan && forkline_serve

. "$forkline_bin/common.sh"

if [ "${FORKLINE-}" != 0 ]; then
  forkline_locate_plan
  if forkline_owns_plan; then
    forkline_serve
  elif forkline_find_incoming && forkline_may_be_upstream; then
    head=$(git rev-parse HEAD)
    if ! forkline_has_plan "$head"; then
      forkline_run driver "$head" "$forkline_incoming" "$forkline_name" </dev/null >&2 || {
        echo "forkline: merging with git alone: no rule is applied and no pattern is checked." >&2
        mkdir -p "$forkline_plan" && rm -rf "$forkline_plan"/* && echo "$head $forkline_incoming" >"$forkline_plan/heads"
      }
    fi
    # Other merges that git starts meanwhile, such as applying an autostash, inherit GITHEAD_<commit>.
    # Only the contents show that this call belongs to the planned merge.
    if forkline_expects_contents; then
      if [ ! -f "$forkline_plan/owner-$PPID" ] && [ "$PPID" != 1 ]; then
        rm -f "$forkline_plan/applied"
        cp "$forkline_plan/heads" "$forkline_plan/owner-$PPID"
      fi
      forkline_serve
    fi
  fi
  # forkline writes the state file, so it also settles conflicts in it, whichever branch is being merged.
  if [ "$path" = .forkline/state.json ] && ! git merge-file -p "$ours" "$base" "$theirs" >/dev/null 2>&1; then
    forkline_run merge-state "$base" "$ours" "$theirs" </dev/null >&2 && exit 0
  fi
fi

. "$forkline_bin/git-alone.sh"
