import type { Plan } from '../../../plan/types.js';
import { toUpstreamPath } from '../../../project/folder.js';
import type { Repository } from '../../../system/git/repository.js';
import { isSecurityFix } from '../../../system/text/commit-kinds.js';
import type { UndoneChange } from './list-undone.js';

export interface UpstreamCommit {
  id: string;
  subject: string;
  isSecurityFix: boolean;
}

const LOG = [
  'log',
  '--no-merges',
  '--no-color',
  '--no-ext-diff',
  '--no-textconv',
  '--no-show-signature',
  '--no-follow',
];

/** The commits that made these changes to a file: security fixes first, and then the newest. */
export async function findUpstreamCommits(
  repo: Repository,
  { commits, into }: Plan,
  paths: string[],
  changes: UndoneChange[],
): Promise<UpstreamCommit[]> {
  const format = ['--encoding=UTF-8', '--format=%x00%H%x00%s%x00%b%x00', '--patch', '--unified=0'];
  const pathspecs = paths.map((path) => `:(top,literal)${toUpstreamPath(into, path)}`);
  // A release that came as a folder has no history to read. The finding then names no commit.
  const { stdout } = await repo.git.attempt([
    ...LOG,
    ...format,
    commits.theirs,
    `^${commits.base}`,
    '--',
    ...pathspecs,
  ]);
  const fields = stdout.toString('utf8').split('\0').slice(1);
  const wanted = new Set(changes.flatMap(toPatchLine));
  const touching: UpstreamCommit[] = [];
  const authors: UpstreamCommit[] = [];
  for (let i = 0; i < fields.length; i += 4) {
    const [id = '', subject = '', body = '', patch = ''] = fields.slice(i, i + 4);
    const commit = { id, subject, isSecurityFix: isSecurityFix(subject, body) };
    const lines = new Set(patch.split('\n').map((line) => line.charAt(0) + line.slice(1).trim()));
    // A commit that adds and removes the same text only moved or indented it.
    const made = [...wanted].filter((line) => lines.has(line) && !lines.has(reverse(line)));
    for (const line of made) wanted.delete(line);
    touching.push(commit);
    if (made.length > 0) authors.push(commit);
  }
  // A binary file has no lines to look for, and a transform changes their text.
  const found = authors.length > 0 ? authors : touching;
  return found.sort((a, b) => Number(b.isSecurityFix) - Number(a.isSecurityFix));
}

function toPatchLine(change: UndoneChange): string[] {
  if (change.kind === 'returned') return [`-${change.removed.text}`];
  return change.line ? [`+${change.line.text}`] : [];
}

function reverse(patchLine: string): string {
  return (patchLine.startsWith('+') ? '-' : '+') + patchLine.slice(1);
}
