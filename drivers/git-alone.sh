# The last part of the merge driver. It merges a file that no plan covers, as git would without forkline.

forkline_find_incoming || forkline_name=theirs
# git 2.44 and later pass the labels; before that, the placeholders arrive unexpanded.
case ${7-%X} in
  %X) base_label=base our_label=HEAD their_label=$forkline_name ;;
  *) base_label=$6 our_label=$7 their_label=$8 ;;
esac

# git does not tell a driver about -X ours or -X theirs, so look for them in its arguments, where Linux shows those.
favour=
if [ -r "/proc/$PPID/cmdline" ]; then
  case "|$(tr '\000|' '| ' <"/proc/$PPID/cmdline")" in
    *'|-X|ours|'* | *'|-Xours|'* | *'|--strategy-option'[=\|]'ours|'*) favour=ours ;;
    *'|-X|theirs|'* | *'|-Xtheirs|'* | *'|--strategy-option'[=\|]'theirs|'*) favour=theirs ;;
  esac
fi

# Copies stdin to stdout with the real labels on the conflict markers. $1 is the label that the base has now.
# This is not left to sed, which drops carriage returns under Git for Windows.
relabel() {
  LC_ALL=C
  while IFS= read -r line; do
    case $line in
      '<'*'< forkline-ours'*) line=${line%% *}" $our_label"${line#* forkline-ours} ;;
      '>'*'> forkline-theirs'*) line=${line%% *}" $their_label"${line#* forkline-theirs} ;;
      '|'*"| $1"*) line=${line%% *}" $base_label"${line#* "$1"} ;;
    esac
    printf '%s\n' "$line"
  done
  # What follows the last newline, if anything does.
  printf '%s' "$line"
}

# `git merge-file` aligns lines differently from `git merge`, and can give another result. So the three files are
# merged by git's real machinery, as three commits in a repository of their own.
merge_exactly() (
  style=$(git config merge.conflictStyle)
  unset GIT_WORK_TREE GIT_INDEX_FILE GIT_COMMON_DIR GIT_OBJECT_DIRECTORY GIT_ALTERNATE_OBJECT_DIRECTORIES
  export GIT_DIR="$scratch"
  mkdir "$scratch/objects" "$scratch/refs" "$scratch/info" || exit 2
  echo 'ref: refs/heads/ours' >"$scratch/HEAD"
  printf '[core]\nbare = true\nfsync = none\n[fastimport]\nunpackLimit = 0\n' >"$scratch/config"
  echo "file merge=text conflict-marker-size=$size" >"$scratch/info/attributes"
  set -- $(wc -c <"$base") $(wc -c <"$ours") $(wc -c <"$theirs")
  commit() {
    printf 'commit refs/heads/%s\ncommitter forkline <> 0 +0000\ndata 0\n%bM 100644 inline file\ndata %s\n' "$1" "$4" "$3"
    cat "$2"
  }
  {
    commit base "$base" "$1" ''
    commit "forkline-ours" "$ours" "$2" 'from refs/heads/base\n'
    commit "forkline-theirs" "$theirs" "$3" 'from refs/heads/base\n'
  } | git fast-import --quiet || exit 2
  merged=$(git -c "merge.conflictStyle=${style:-merge}" merge-tree --write-tree --no-messages forkline-ours forkline-theirs)
  status=$?
  [ $status -le 1 ] && git cat-file blob "${merged%%[!0-9a-f]*}:file" >"$scratch/result" || exit 2
  # sh cannot hold a NUL byte in a variable, so a file that has one keeps the temporary labels.
  if [ $status = 1 ] && tr -d '\000' <"$scratch/result" | cmp -s - "$scratch/result"; then
    relabel "$(git rev-parse --short base)" <"$scratch/result" >"$scratch/labelled" &&
      mv "$scratch/labelled" "$scratch/result"
  fi
  exit $status
)

if [ -z "$favour" ] && scratch=$(mktemp -d "${TMPDIR:-/tmp}/forkline.XXXXXX" 2>/dev/null); then
  merge_exactly 2>/dev/null
  status=$?
  [ $status -gt 1 ] || cat "$scratch/result" >"$ours" || status=1
  rm -rf "$scratch"
  [ $status -gt 1 ] || exit $status
fi

# For -X ours and -X theirs, and if the exact merge could not run.
git merge-file ${favour:+"--$favour"} --marker-size="$size" -L "$our_label" -L "$base_label" -L "$their_label" \
  "$ours" "$base" "$theirs"
case $?,$favour in
  0,*) exit 0 ;;
  # 255 means a binary file. git then takes the whole of the favoured side.
  255,ours) exit 0 ;;
  255,theirs) cat "$theirs" >"$ours" && exit 0 ;;
esac
exit 1
