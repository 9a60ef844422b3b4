# Functions that the merge driver and the hooks share. Only forkline_run starts Node, because that is slow.
# $forkline_bin is the folder that holds this file. `forkline install` writes the file "settings" beside it.

# Sets forkline_git_dir, and forkline_plan: the folder where Node saves its plan for a merge.
# git starts drivers and hooks at the top of the work tree, so ".git" is usually right.
forkline_locate_plan() {
  forkline_git_dir=${GIT_DIR:-.git}
  [ -d "$forkline_git_dir" ] || forkline_git_dir=$(git rev-parse --git-dir)
  forkline_plan=$forkline_git_dir/forkline/merge
}

# True when the saved plan is for merging $forkline_incoming into the commit $1.
forkline_has_plan() {
  [ -f "$forkline_plan/heads" ] && read -r forkline_line <"$forkline_plan/heads" &&
    [ "$forkline_line" = "$1 $forkline_incoming" ]
}

# Sets forkline_incoming to the commit being merged, and forkline_name to what the user called it. `git merge` and
# `git pull` export both, as GITHEAD_<commit>=<name>; a rebase, a cherry-pick or a stash does not.
# False when there is no such commit, or more than one: forkline leaves an octopus merge to git.
forkline_find_incoming() {
  forkline_incoming= forkline_rest=$(export -p)
  while case $forkline_rest in *GITHEAD_*) true ;; *) false ;; esac do
    forkline_rest=${forkline_rest#*GITHEAD_}
    forkline_id=${forkline_rest%%[!0-9a-f]*}
    eval "forkline_line=\${GITHEAD_$forkline_id-}"
    [ ${#forkline_id} -ge 40 ] && [ -n "$forkline_line" ] && [ "$forkline_id" != "$forkline_incoming" ] || continue
    [ -z "$forkline_incoming" ] || return 1
    forkline_incoming=$forkline_id forkline_name=$forkline_line
  done
  [ -n "$forkline_incoming" ]
}

# True when the incoming commit looks like upstream's. This quick test saves starting Node for other merges; if it
# passes, Node checks properly.
forkline_may_be_upstream() {
  . "$forkline_bin/settings"
  forkline_line=$(git for-each-ref --count=1 --format=x --contains "$forkline_incoming" $forkline_refs \
    ${UPSTREAM_REMOTE:+"refs/remotes/$UPSTREAM_REMOTE/"} 2>/dev/null)
  [ -z "$forkline_line" ] || return 0
  # `git pull <url>` and `git pull upstream <tag>` update none of those refs, so look at what was just fetched.
  [ -n "$forkline_url" ] && [ -f "$forkline_git_dir/FETCH_HEAD" ] || return 1
  read -r forkline_id forkline_line <"$forkline_git_dir/FETCH_HEAD" || return 1
  case $forkline_line in
    *"$forkline_url") [ "$(git rev-parse -q --verify "$forkline_id^{commit}")" = "$forkline_incoming" ] ;;
    *) return 1 ;;
  esac
}

# Sets forkline_node. Editors and GUI clients often run git without Node on PATH, so the usual places are tried too.
forkline_find_node() {
  [ ! -x "$forkline_node" ] || return 0
  forkline_node=$(command -v node) && return 0
  for forkline_node in "${VOLTA_HOME:-${HOME-}/.volta}/bin/node" "${HOME-}/.local/share/mise/shims/node" \
    "${HOME-}/.asdf/shims/node" "${FNM_DIR:-${HOME-}/.local/share/fnm}/aliases/default/bin/node" \
    "${NVM_DIR:-${HOME-}/.nvm}"/versions/node/v[2-9][0-9].*/bin/node $forkline_node_places; do
    [ ! -x "$forkline_node" ] || return 0
  done
  return 1
}

# Sets forkline_cli: forkline's script, a `forkline` command, or the .pnp.cjs of a Yarn Plug'n'Play project.
forkline_find_cli() {
  for forkline_cli in "$forkline_cli" "$forkline_bin/../../../node_modules/forkline/dist/cli.js" \
    "$PWD/node_modules/forkline/dist/cli.js" "$(command -v forkline)" "$PWD/.pnp.cjs"; do
    [ ! -f "$forkline_cli" ] || return 0
  done
  return 1
}

# Runs `forkline hook ...`. Status 0 lets git go on, 10 stops it, and any other means that forkline failed.
forkline_run() {
  . "$forkline_bin/settings"
  if ! forkline_find_node; then
    echo "forkline: cannot find node. Put it on PATH, then run: forkline install" >&2
    return 127
  elif ! forkline_find_cli; then
    echo "forkline: the package was moved or removed. Install it again, then run: forkline install" >&2
    return 127
  fi
  case $forkline_cli in
    */.pnp.cjs) "$forkline_node" "$forkline_bin/start-pnp.cjs" "$forkline_cli" hook "$@" ;;
    *.js) "$forkline_node" "$forkline_cli" hook "$@" ;;
    *) PATH=${forkline_node%/*}:$PATH "$forkline_cli" hook "$@" ;;
  esac
}
