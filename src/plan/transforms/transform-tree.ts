import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { refuse } from '../../system/errors.js';
import { readCache, writeCache } from '../../system/files/store.js';
import { readFlag } from '../../system/git/config.js';
import type { Repository } from '../../system/git/repository.js';
import { type Entry, isRegularFile, listTree, SUBMODULE_MODE } from '../../system/git/trees.js';
import { editTree, type TreeEdit } from '../../system/git/write-tree.js';
import { decodePath, encodePath, listParents } from '../../system/text/path-bytes.js';
import type { Transformer } from './transformer.js';

/** Raise this when the same settings come to give another tree. */
const CACHE_VERSION = 2;

/** Files that are in memory at once. */
const BATCH = 500;

/** New contents by blob and path, or null for none. Two trees of one history share nearly all their files. */
const known = new WeakMap<Transformer, Map<string, Buffer | null>>();

export async function transformTree(repo: Repository, tree: string, transformer: Transformer): Promise<string> {
  const key = createHash('sha256').update(JSON.stringify([CACHE_VERSION, tree, transformer.settings]));
  const file = join(repo.dataDir, 'cache', 'transforms', key.digest('hex').slice(0, 32));
  const cached = readCache<string>(file);
  // No ref names a transformed tree, so `git gc` may have taken it.
  if (typeof cached === 'string' && (await repo.objects.read(cached))?.type === 'tree') return cached;
  if (transformer.editsContents) await prefetchFiles(repo, tree);
  const result = await editTree(repo, tree, await listEdits(repo, await listTree(repo, tree), transformer));
  writeCache(file, result);
  return result;
}

/** A partial clone would fetch the files it lacks one by one as they are read. For a diff, git fetches them at once. */
async function prefetchFiles(repo: Repository, tree: string): Promise<void> {
  if (!(await readFlag(repo, 'remote.origin.promisor'))) return;
  const empty = await repo.git.text(['hash-object', '-t', 'tree', '--stdin']);
  await repo.git.attempt(['diff-tree', '-r', '--shortstat', empty, tree, '--']);
}

async function listEdits(repo: Repository, entries: Entry[], transformer: Transformer): Promise<TreeEdit[]> {
  const kept = entries.filter(({ path }) => !transformer.excludes(path));
  const destinations = new Map(kept.map(({ path }) => [path, transformer.path(path)]));
  requireRoom(destinations);
  const edits: TreeEdit[] = entries.flatMap(({ path }) =>
    destinations.get(path) === path ? [] : [{ path, remove: true }],
  );
  for (let start = 0; start < kept.length; start += BATCH) {
    const batch = kept.slice(start, start + BATCH);
    const contents = await Promise.all(batch.map((entry) => transformEntry(repo, entry, transformer)));
    batch.forEach((entry, i) => {
      const [path, content] = [destinations.get(entry.path) as string, contents[i]];
      if (content) edits.push({ path, mode: entry.mode, content });
      else if (path !== entry.path) edits.push({ ...entry, path });
    });
  }
  return edits;
}

/** The new content of one of upstream's files or links, or null when it stays as it is. */
export async function transformEntry(repo: Repository, entry: Entry, transformer: Transformer): Promise<Buffer | null> {
  if (!transformer.editsContents || entry.mode === SUBMODULE_MODE) return null;
  const results = known.get(transformer) ?? new Map<string, Buffer | null>();
  known.set(transformer, results);
  const key = `${entry.mode} ${entry.oid} ${entry.path}`;
  if (!results.has(key)) {
    const before = await repo.objects.readBlob(entry.oid);
    const after = isRegularFile(entry)
      ? transformer.content(before, entry.path)
      : encodePath(transformer.path(decodePath(before)));
    results.set(key, after.equals(before) ? null : after);
  }
  return results.get(key) ?? null;
}

/** A rename must not put two files in one place, or any file where git keeps its own. */
function requireRoom(destinations: Map<string, string>): void {
  const moved = [...destinations].filter(([from, to]) => from !== to);
  if (moved.length === 0) return;
  const files = new Map<string, string>();
  const collide = (from: string, to: string, other: string): Error =>
    refuse(
      'transform-collision',
      `The rename turns upstream's ${from} into ${to}, which collides with ${other}. Nothing was changed.`,
      `Add ${JSON.stringify(from)} to transforms.exclude in the manifest, or choose another name.`,
    );
  for (const [from, to] of [...[...destinations].filter(([from, to]) => from === to), ...moved]) {
    const other = files.get(to);
    if (other !== undefined) throw collide(from, to, `upstream's ${other}`);
    if (from !== to && /(^|\/)\.git(\/|$)/i.test(to)) throw collide(from, to, "git's own folder");
    files.set(to, from);
  }
  for (const [to, from] of files) {
    const parent = listParents(to).find((folder) => files.has(folder));
    if (parent === undefined) continue;
    const other = files.get(parent) as string;
    throw from === to ? collide(other, parent, `upstream's ${from}`) : collide(from, to, `upstream's ${other}`);
  }
}
