import type { Repository } from '../../system/git/repository.js';

/** What one commit did to one file. */
export interface Revision {
  commit: string;
  /** The file's blobs before and after. The id is all zeros where there is no file. */
  before: string;
  after: string;
  /** The patch without its line numbers, which is what git's patch id is made of. Here white space counts too. */
  patch: string;
}

/** The newest commits that are read on each side. */
const MOST_COMMITS = 500;

/** The user's settings must not change the form of the output. */
const LOG = `log --stdin --topo-order --max-count=${MOST_COMMITS} --format=commit:%H --patch --unified=3 --full-index
  --diff-merges=first-parent --src-prefix=a/ --dst-prefix=b/ --no-renames --no-relative --no-follow --no-color
  --no-ext-diff --no-textconv --no-show-signature`.split(/\s+/);

/** For each path, what the commits that `tip` has and `other` lacks did to it, newest first. One git call reads them all. */
export async function readRevisions(
  repo: Repository,
  range: { tip: string; other: string },
  paths: string[],
): Promise<Map<string, Revision[]>> {
  const revisions = new Map(paths.map((path): [string, Revision[]] => [path, []]));
  // git quotes a path that has a control character, a quote or a backslash. Such a file gets no history.
  const plain = paths.filter((path) => !/[\p{Cc}"\\]/u.test(path));
  if (plain.length === 0) return revisions;
  const byHeader = new Map(plain.map((path) => [Buffer.from(`a/${path} b/${path}`).toString('latin1'), path]));
  const input = [range.tip, `^${range.other}`, '--', ...plain.map((path) => `:(top,literal)${path}`), ''].join('\n');
  const { status, stdout } = await repo.git.attempt(LOG, { input, config: ['core.quotePath=false'] });
  // A history that cannot be read only leaves the conflicts as they are.
  if (status !== 0) return revisions;
  for (const entry of `\n${stdout.toString('latin1')}`.split('\ncommit:').slice(1)) {
    const [heading = '', ...files] = entry.split('\ndiff --git ');
    for (const file of files) {
      const [header = '', ...hunks] = file.replace(/\n+$/, '').split(/\n@@.*/);
      const [, before, after] = /^index (\w+)\.\.(\w+)/m.exec(header) ?? [];
      const path = byHeader.get(header.split('\n', 1)[0] ?? '');
      if (path === undefined || !before || !after) continue;
      revisions.get(path)?.push({ commit: heading.trim(), before, after, patch: hunks.join('\n@@') });
    }
  }
  return revisions;
}

/** The revisions that led to a blob. Those on a branch whose changes a merge threw away did not. */
export function traceLineage(revisions: Revision[], blob: string): Revision[] {
  const ancestors = new Set([blob]);
  const lineage: Revision[] = [];
  for (const revision of revisions) {
    if (!ancestors.has(revision.after)) continue;
    ancestors.add(revision.before);
    lineage.push(revision);
  }
  return lineage;
}

/** Whether one of `revisions` takes back exactly what one of `changes` did. */
export function hasRevert(revisions: Revision[], changes: Revision[]): boolean {
  const spell = ({ patch }: Revision, signs: string[]): string => {
    const lines = patch.split('\n');
    return JSON.stringify(signs.map((sign) => lines.filter((line) => line[0] === sign).map((line) => line.slice(1))));
  };
  const reverts = new Set(changes.map((change) => spell(change, ['+', '-'])));
  return reverts.size > 0 && revisions.some((revision) => reverts.has(spell(revision, ['-', '+'])));
}
