import { count, shortId } from '../../../system/text/words.js';
import type { Side, UndoneChange } from './list-undone.js';
import type { Line } from './read-lines.js';
import type { UpstreamCommit } from './upstream-commits.js';

const SHOWN_LINES = 3;
const SHOWN_COMMITS = 3;
const LONGEST_LINE = 120;

const WORDING = {
  ours: {
    who: 'you',
    content: 'your version of this file is gone',
    deletion: 'you deleted this file, and it is back',
    mode: "your change to this file's mode is gone",
  },
  theirs: {
    who: 'upstream',
    content: "upstream's version of this file was not taken",
    deletion: 'upstream deleted this file, and it is still here',
    mode: "upstream's change to this file's mode was not taken",
  },
};

/** The message of a finding. It depends on the changes alone, so it stays the same when the rest of the file is edited. */
export function describeUndone(side: Side, changes: UndoneChange[], commits: UpstreamCommit[]): string {
  const { who, ...whole } = WORDING[side];
  const listLines = (wanted: string): Line[] => changes.flatMap(({ kind, line }) => (kind === wanted && line) || []);
  const parts = [
    ...changes.flatMap((change) => (change.line ? [] : whole[change.kind])),
    ...quote(listLines('lost'), `that ${who} added`, 'gone', '-'),
    ...quote(listLines('returned'), `that ${who} removed`, side === 'ours' ? 'back' : 'still here', '+'),
  ];
  const named = commits
    .slice(0, SHOWN_COMMITS)
    .map(({ id, subject }) => `  from ${shortId(id)} ${subject.slice(0, LONGEST_LINE)}`);
  const more = commits.length > SHOWN_COMMITS ? [`  and ${count(commits.length - SHOWN_COMMITS, 'more commit')}`] : [];
  const warning = commits.some((commit) => commit.isSecurityFix) ? 'security fix: ' : '';
  return warning + [...parts, ...named, ...more].join('\n');
}

function quote(lines: Line[], which: string, state: string, sign: string): string[] {
  if (lines.length === 0) return [];
  const codeFirst = lines.toSorted((a, b) => Number(a.isComment) - Number(b.isComment));
  return [
    `${count(lines.length, `line ${which} is`, `lines ${which} are`)} ${state}:`,
    ...codeFirst.slice(0, SHOWN_LINES).map(({ text }) => `  ${sign} ${text.slice(0, LONGEST_LINE)}`),
  ];
}
