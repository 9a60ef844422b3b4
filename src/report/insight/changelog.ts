import { findEdits } from '../../engine/lines/align.js';
import type { PlanFile } from '../../plan/types.js';
import type { Repository } from '../../system/git/repository.js';
import { readText, toLines } from './read-text.js';
import type { ChangelogEntry } from './types.js';

const CHANGELOG = /(^|\/)(change[-_]?log|changes|history|news|release[-_]?notes)(\.(md|mdx|markdown|rst|txt|adoc))?$/i;
const MOST_CHARACTERS = 50_000;

export function isChangelog(path: string): boolean {
  return CHANGELOG.test(path);
}

/**
 * What upstream added to its changelogs, the one nearest the root first. Includes changelogs that a rule holds back.
 */
export async function readChangelog(repo: Repository, files: PlanFile[]): Promise<ChangelogEntry[]> {
  const logs = files.filter(({ theirs }) => theirs && isChangelog(theirs.path));
  const entries = await Promise.all(
    logs.map(async ({ path, base, theirs }) => {
      const [before = '', after = ''] = await Promise.all([readText(repo, base), readText(repo, theirs)]);
      return { path, text: listAddedText(before, after).slice(0, MOST_CHARACTERS) };
    }),
  );
  const depthOf = ({ path }: ChangelogEntry): number => path.split('/').length;
  return entries.filter(({ text }) => text !== '').sort((a, b) => depthOf(a) - depthOf(b));
}

export function listAddedText(before: string, after: string): string {
  const old = toLines(before);
  const lines = toLines(after);
  const blocks = findEdits(old, lines).map(({ start, end, from, to }) => {
    // When a new entry begins like the one below it, the diff can start too late. Slide it up to its heading.
    while (start === end && from > 0 && !/^#/.test(lines[from] ?? '') && lines[from - 1] === lines[to - 1]) {
      from--;
      to--;
    }
    return lines.slice(from, to).join('\n');
  });
  return blocks
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}
