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

/** Pairs of files with one name that are compared line by line. */
const COMPARISONS = 200;

/** Only files in their place vote, or those moved unchanged, so a copy of a later commit can pass for one of `best`. */
export async function findLookalike(
  history: History,
  best: Commit,
  { entries, evidence }: { entries: Entry[]; evidence: Evidence },
): Promise<Lookalike | undefined> {
  const strays = listStrays(entries, evidence);
  if (strays.length === 0) return undefined;
  const byId = new Map(strays.map((entry) => [entry.oid, entry]));
  const byName = new Map<string, Entry[]>();
  for (const entry of strays) {
    const name = posix.basename(entry.path);
    if (!byName.get(name)?.push(entry)) byName.set(name, [entry]);
  }
  const versions = listVersions(best);
  const [files, ids] = [new Set(versions.map(({ file }) => file)), new Set(versions.map(({ oid }) => oid))];

  let found: Lookalike | undefined;
  let comparisons = 0;
  for (const commit of listDescendants(history, best)) {
    for (const version of commit.after) {
      const { file, oid } = version;
      if (!oid || ids.has(oid) || files.has(file) || evidence.ignores(file)) continue;
      const same = byId.get(oid);
      const namesakes = byName.get(posix.basename(evidence.transformer.path(file.path))) ?? [];
      for (const own of same ? [same] : namesakes) {
        if (!same && comparisons++ >= COMPARISONS) break;
        const ours = toLineSet((await evidence.contents.readText(own)) ?? '');
        const theirs = toLineSet((await evidence.readVersion(version)) ?? '');
        const worded = new Set([...theirs].filter((line) => /\p{L}/u.test(line)));
        if (countShared(worded, ours) <= worded.size / 2) continue;
        found = { ours: own.path, theirs: file.path, commit };
        files.add(file);
        break;
      }
    }
  }
  return found;
}

/**
 * The first later commit that adds a file and changes none that the project has. A copy of it looks like one of `best`
 * once that file is renamed and rewritten, so any file of the project's own leaves room for it.
 */
export function findUnseenAddition(
  history: History,
  best: Commit,
  { entries, evidence }: { entries: Entry[]; evidence: Evidence },
): Omit<Lookalike, 'ours'> | undefined {
  if (listStrays(entries, evidence).length === 0) return undefined;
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

/** The project's files that stand for none of upstream's. */
function listStrays(entries: Entry[], evidence: Evidence): Entry[] {
  const placed = new Set(evidence.own.values());
  return entries.filter((entry) => !placed.has(entry) && !isOwnFile(entry.path));
}
