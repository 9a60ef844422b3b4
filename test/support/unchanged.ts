import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';

/** Everything that a read-only command must leave alone: branches, tags, HEAD, the index, settings and every file. */
export function takeSnapshot(fork) {
  const files = readdirSync(fork.dir, { recursive: true, encoding: 'utf8' })
    .filter((path) => !path.startsWith('.git/') || /^\.git\/(HEAD|index|config)$/.test(path))
    .filter((path) => statSync(fork.path(path)).isFile())
    .map((path) => [
      path,
      statSync(fork.path(path)).mtimeMs,
      createHash('sha1')
        .update(readFileSync(fork.path(path)))
        .digest('hex'),
    ]);
  return {
    files,
    refs: fork.git('for-each-ref', 'refs/heads', 'refs/tags', 'refs/stash'),
    worktrees: fork.git('worktree', 'list'),
  };
}
