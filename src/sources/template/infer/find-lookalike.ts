import { posix } from 'node:path';
import { isOwnFile } from '../../../project/manifest/own-files.js';
import type { Entry } from '../../../system/git/trees.js';
import type { Evidence } from './evidence.js';
import { type Commit, type History, listDescendants, listVersions } from './history.js';
import { countShared, toLineSet } from './lines.js';

/** A file of the project's own that may be one which upstream added later, moved and perhaps edited. */
export interface Lookalike {
  ours: string;
  theirs: string;
  /** The commit that added it. */
  commit: Commit;
}

/** The most pairs of same-named files to compare line by line. */
const MOST_COMPARISONS = 200;

/**
 * Looks for a project file that resembles one which upstream added after `best`. Ranking ignores a file that was both
 * moved and edited, so a copy of a later commit can be mistaken for a copy of `best`.
 */
export async function findLookalike(
  history: History,
  best: Commit,
  { entries, evidence }: { entries: Entry[]; evidence: Evidence },
): Promise<Lookalike | undefined> {
  const unmatched = listUnmatchedFiles(entries, evidence);
  if (unmatched.length === 0) return undefined;
  const byId = new Map(unmatched.map((entry) => [entry.oid, entry]));
  const byName = new Map<string, Entry[]>();
  for (const entry of unmatched) {
    const name = posix.basename(entry.path);
    const group = byName.get(name) ?? [];
    group.push(entry);
    byName.set(name, group);
  }
  const versions = listVersions(best);
  const files = new Set(versions.map(({ file }) => file));
  const ids = new Set(versions.map(({ oid }) => oid));

  let found: Lookalike | undefined;
  let comparisons = 0;
  for (const commit of listDescendants(history, best)) {
    for (const version of commit.after) {
      const { file, oid } = version;
      if (!oid || ids.has(oid) || files.has(file) || evidence.ignores(file)) continue;
      const same = byId.get(oid);
      const sameName = byName.get(posix.basename(evidence.transformer.path(file.path))) ?? [];
      for (const own of same ? [same] : sameName) {
        if (!same && comparisons++ >= MOST_COMPARISONS) break;
        const ours = toLineSet((await evidence.contents.readText(own)) ?? '');
        const theirs = toLineSet((await evidence.readVersion(version)) ?? '');
        const linesWithWords = new Set([...theirs].filter((line) => /\p{L}/u.test(line)));
        if (countShared(linesWithWords, ours) <= linesWithWords.size / 2) continue;
        found = { ours: own.path, theirs: file.path, commit };
        files.add(file);
        break;
      }
    }
  }
  return found;
}

/**
 * Finds the first later commit that adds a file and changes none that the project has. If the user renamed and rewrote
 * that file, we could not tell that commit from `best`. So it stays possible whenever the project has files of its own.
 */
export function findUnseenAddition(
  history: History,
  best: Commit,
  { entries, evidence }: { entries: Entry[]; evidence: Evidence },
): Omit<Lookalike, 'ours'> | undefined {
  if (listUnmatchedFiles(entries, evidence).length === 0) return undefined;
  const alike = new Set([best]);
  for (const commit of listDescendants(history, best)) {
    const { parents, before, after } = commit;
    if (!alike.has(parents[0] as Commit) || after.some(({ file }) => evidence.own.has(file))) continue;
    const added = before.find(({ oid, file }) => !oid && !evidence.ignores(file));
    if (added) return { theirs: added.file.path, commit };
    alike.add(commit);
  }
  return undefined;
}

/** The project's files that match none of upstream's. */
function listUnmatchedFiles(entries: Entry[], evidence: Evidence): Entry[] {
  const placed = new Set(evidence.own.values());
  return entries.filter((entry) => !placed.has(entry) && !isOwnFile(entry.path));
}
