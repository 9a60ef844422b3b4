#!/bin/sh
# The hooks in a sandbox start this in place of Node. If the runner started the git that called them, it is idle, and
# can run the CLI for us. It reads our arguments, folder and environment from /proc.
runner=${FORKLINE_TEST_RUNNER-}
if [ -z "$runner" ] || [ -n "${NODE_OPTIONS-}" ] || [ ! "$1" -ef "${0%/*}/../../../dist/cli.js" ]; then
  exec "${FORKLINE_TEST_NODE:-node}" "$@"
fi

[ -c /dev/stdin ] || cat >"$runner/stdin"
echo $$ >"$runner/calls"
read -r status <"$runner/statuses"
[ ! -s "$runner/stdout" ] || { cat "$runner/stdout" && : >"$runner/stdout"; }
[ ! -s "$runner/stderr" ] || { cat "$runner/stderr" >&2 && : >"$runner/stderr"; }
exit "$status"
