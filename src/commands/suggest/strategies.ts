import { isMigration, isSchemaFile } from '../../project/database-files.js';
import { compileKeys } from '../../project/manifest/globs.js';
import { listOursAttributeKeys } from '../../project/ours-attributes.js';
import type { Project } from '../../project/project.js';
import { readText } from '../../system/git/read-text.js';
import { type Change, isRegularFile, listTree } from '../../system/git/trees.js';
import { listParents } from '../../system/text/path-bytes.js';
import { learnOwnMigrations, learnOwnReleases } from './own-histories.js';
import type { Suggestion } from './suggestion.js';

const LEAST_DELETED = 3;
const ARTWORK = /\.(svg|png|jpe?g|gif|webp|avif|ico|icns)$/i;

export async function learnFromAttributes(project: Project): Promise<Suggestion[]> {
  const reason = '.gitattributes says merge=ours, which misses edits that only upstream made, and fresh clones';
  return (await listOursAttributeKeys(project)).map((path) => ({ path, strategy: 'keep-ours', reason }));
}

/** What the kind of a change says: replaced artwork is the fork's, a removed folder should stay away. */
export async function learnFromChanges({ repo }: Project, head: string, changes: Change[]): Promise<Suggestion[]> {
  const paths = (await listTree(repo, head)).map(({ path }) => path);
  const migrations = learnOwnMigrations(paths, changes);
  const isOwnMigration = compileKeys(migrations.map(({ path }) => path));
  const suggestions = [...migrations, ...(await learnOwnReleases(repo, changes))];
  for (const { from, to } of changes) {
    if (!from || !to || from.oid === to.oid || !isRegularFile(from) || !isRegularFile(to)) continue;
    const { path } = to;
    if (isOwnMigration(path)) continue;
    if (ARTWORK.test(path)) suggestions.push({ path, strategy: 'keep-ours', reason: 'you replaced this image' });
    else if (isSchemaFile(path) || isMigration(path))
      suggestions.push({ path, strategy: 'review', reason: 'a schema that merges cleanly can still be wrong' });
    else if (/^readme(\.\w+)?$/i.test(path)) {
      const [before, after] = await Promise.all([readText(repo, from), readText(repo, to)]);
      const lines = before.split('\n').filter((line) => line.trim().length > 10);
      if (lines.filter((line) => after.includes(line)).length * 5 < lines.length)
        suggestions.push({ path, strategy: 'keep-ours', reason: 'you rewrote it' });
    }
  }

  const present = new Set(paths.flatMap((path) => [path, ...listParents(path)]));
  const moved = new Set(changes.flatMap(({ from, to }) => (from && to ? listParents(from.path) : [])));
  const removed = new Map<string, number>();
  for (const { from, to } of changes) {
    const folder = from && !to && listParents(from.path).find((parent) => !present.has(parent) && !moved.has(parent));
    if (folder) removed.set(folder, (removed.get(folder) ?? 0) + 1);
  }
  for (const [folder, files] of removed) {
    const reason = `you removed this folder of ${files} files; this keeps upstream's new ones out too`;
    if (files >= LEAST_DELETED) suggestions.push({ path: `${folder}/**`, strategy: 'keep-ours', reason });
  }
  return suggestions;
}
