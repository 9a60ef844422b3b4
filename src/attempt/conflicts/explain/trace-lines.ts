import type { ConflictCommit } from '../../../report/conflicts/types.js';
import { hasWords, listLines, listLinesNotIn } from './lines.js';
import type { LineEdit, LoggedCommit } from './side-log.js';

/** One side's commits to one file, newest first. */
export type FileLog = (ConflictCommit & { edits: LineEdit[] })[];

/** A hunk's text, and how often each line occurs in the whole file. */
export interface Excerpt {
  text: string;
  inFile: Map<string, number>;
}

export function selectFileLog(log: LoggedCommit[], names: string[]): FileLog {
  return log
    .filter(({ files }) => names.some((name) => files.has(name)))
    .map(({ commit, subject, files }) => ({ commit, subject, edits: names.flatMap((name) => files.get(name) ?? []) }));
}

export function nameCommits(log: FileLog): ConflictCommit[] {
  return log.map(({ commit, subject }) => ({ commit, subject }));
}

/** The commits that turned `before` into `after`, those whose work a later one replaced included. */
export function traceLines(log: FileLog, before: Excerpt, after: Excerpt): ConflictCommit[] {
  const changed = { added: listLinesNotIn(after.text, before.text), removed: listLinesNotIn(before.text, after.text) };
  // Where a side only moved or indented the lines, all of them are its change.
  const isReordered = changed.added.length + changed.removed.length === 0 && before.text !== after.text;
  const added = isReordered ? listLines(after.text) : changed.added;
  const { removed } = changed;
  // A line that the file has twice could lead to a commit about the other place, so it is a last resort.
  const telling = {
    added: added.filter((line) => hasWords(line) && after.inFile.get(line) === 1),
    removed: removed.filter((line) => hasWords(line) && before.inFile.get(line) === 1),
  };
  const found = follow(log, telling, before);
  return nameCommits(found.length > 0 ? found : follow(log, { added, removed }, before).slice(0, 1));
}

function follow(log: FileLog, lines: LineEdit, before: Excerpt): FileLog {
  const [added, removed] = [new Set(lines.added), new Set(lines.removed)];
  return log.filter(({ edits }) => {
    const touching = edits.filter(
      (edit) => edit.added.some((line) => added.has(line)) || edit.removed.some((line) => removed.has(line)),
    );
    for (const edit of touching) {
      // Each line is now accounted for, and the search goes on for the ones that it replaced.
      for (const line of edit.added) added.delete(line);
      for (const line of edit.removed) {
        removed.delete(line);
        if (hasWords(line) && !before.inFile.has(line)) added.add(line);
      }
    }
    return touching.length > 0;
  });
}

/** The commit in which one side once made exactly the change that the other side has now. */
export function findSameChange(log: FileLog, base: string, changed: string): ConflictCommit | undefined {
  const toKey = (lines: string[]): string => lines.filter(hasWords).sort().join('\n');
  const added = toKey(listLinesNotIn(changed, base));
  const removed = listLinesNotIn(base, changed).filter(hasWords);
  const known = new Set(listLines(base));
  const isSame = (edit: LineEdit): boolean =>
    toKey(edit.added.filter((line) => !known.has(line))) === added &&
    removed.every((line) => edit.removed.includes(line));
  return added ? nameCommits(log.filter(({ edits }) => edits.some(isSame)))[0] : undefined;
}
