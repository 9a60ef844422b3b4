// A project that keeps its own release numbers or its own migrations has a history that upstream's cannot be merged into.
import { posix } from 'node:path';
import { readMigration } from '../../project/database-files.js';
import { isGlob } from '../../project/manifest/globs.js';
import { isChangelog } from '../../report/insight/changelog.js';
import { readText } from '../../system/git/read-text.js';
import type { Repository } from '../../system/git/repository.js';
import type { Change, Entry } from '../../system/git/trees.js';
import type { Suggestion } from './suggestion.js';

const RELEASE_RECORD = /(^|\/)\.?release-please-manifest\.json$/;
const LEAST_REPLACED = 2;

/** For a package that the fork gave both another name and another version. */
export async function learnOwnReleases(repo: Repository, changes: Change[]): Promise<Suggestion[]> {
  const edits = changes.filter((change): change is Required<Change> => Boolean(change.from && change.to));
  const packages = edits.filter(({ to }) => posix.basename(to.path) === 'package.json');
  const root = packages.sort((a, b) => a.to.path.length - b.to.path.length)[0];
  if (!root) return [];
  const [before, after] = await Promise.all([readIdentity(repo, root.from), readIdentity(repo, root.to)]);
  if (!before || !after || before.name === after.name || before.version === after.version) return [];

  const reason = `you release ${after.name} under version numbers of your own`;
  const folder = posix.dirname(root.to.path);
  const isRecord = (path: string): boolean =>
    (isChangelog(path) && posix.dirname(path) === folder) || RELEASE_RECORD.test(path);
  const records = edits.map(({ to }) => to.path).filter(isRecord);
  return [
    { path: root.to.path, keys: { version: 'keep-ours' }, reason },
    ...records.map((path): Suggestion => ({ path, onConflict: 'ours', reason })),
  ];
}

async function readIdentity(repo: Repository, entry: Entry): Promise<{ name: string; version: string } | undefined> {
  const { parse } = await import('jsonc-parser');
  const { name, version } = parse(await readText(repo, entry)) ?? {};
  return typeof name === 'string' && typeof version === 'string' ? { name, version } : undefined;
}

/** For a folder where the fork has migrations of its own in place of most of upstream's. */
export function learnOwnMigrations(ours: string[], changes: Change[]): Suggestion[] {
  const arrived = new Set(changes.flatMap(({ to }) => to?.path ?? []));
  const base = [...ours.filter((path) => !arrived.has(path)), ...changes.flatMap(({ from }) => from?.path ?? [])];
  const [before, after] = [listMigrations(base), listMigrations(ours)];
  return [...before].flatMap(([folder, names]): Suggestion[] => {
    const own = after.get(folder) ?? new Set();
    const replaced = [...names].filter((name) => !own.has(name)).length;
    const hasOwn = [...own].some((name) => !names.has(name));
    if (!hasOwn || replaced < LEAST_REPLACED || replaced * 2 <= names.size || !folder || isGlob(folder)) return [];
    const reason = `you replaced ${replaced} of upstream's ${names.size} migrations with your own, so its new ones do not follow on from yours; write your own after each upgrade`;
    return [{ path: `${folder}/**`, strategy: 'keep-ours', reason }];
  });
}

/** The names of the numbered migrations, by folder. */
function listMigrations(paths: string[]): Map<string, Set<string>> {
  const folders = new Map<string, Set<string>>();
  for (const path of paths) {
    const migration = readMigration(path);
    if (migration?.version)
      folders.set(migration.folder, (folders.get(migration.folder) ?? new Set<string>()).add(migration.name));
  }
  return folders;
}
