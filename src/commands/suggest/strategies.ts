import { isMigration, isSchemaFile } from '../../project/database-files.js';
import { toUpstreamPath } from '../../project/folder.js';
import { compileKeys } from '../../project/manifest/globs.js';
import { listOursAttributeKeys } from '../../project/ours-attributes.js';
import type { Project } from '../../project/project.js';
import { readText } from '../../system/git/read-text.js';
import { type Change, isRegularFile, listTree } from '../../system/git/trees.js';
import { listParents } from '../../system/text/path-bytes.js';
import { learnOwnMigrations, learnOwnReleases } from './own-histories.js';
import type { Suggestion } from './suggestion.js';

const LEAST_DELETED = 3;
const LEAST_README_LINES = 10;
const README = /^readme(\.\w+)?$/i;
const ARTWORK = /\.(svg|png|jpe?g|gif|webp|avif|ico|icns)$/i;

export async function learnFromAttributes(project: Project): Promise<Suggestion[]> {
  const reason = '.gitattributes says merge=ours, which misses edits that only upstream made, and fresh clones';
  return (await listOursAttributeKeys(project)).map((path) => ({ path, strategy: 'keep-ours', reason }));
}

/** What the kind of a change says: replaced artwork is the fork's, a removed folder should stay away. */
export async function learnFromChanges(project: Project, head: string, changes: Change[]): Promise<Suggestion[]> {
  const { repo, upstream } = project;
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
    else if (README.test(toUpstreamPath(upstream.into, path)))
      suggestions.push(...judgeReadme(path, await readText(repo, from), await readText(repo, to)));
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

/** The less that is left of upstream's README, the less its edits have to say about this project. */
function judgeReadme(path: string, before: string, after: string): Suggestion[] {
  const lines = before.split('\n').filter((line) => line.trim().length > 10);
  const gone = lines.filter((line) => !after.includes(line.trim())).length;
  if (gone * 5 > lines.length * 4) return [{ path, strategy: 'keep-ours', reason: 'you rewrote it' }];
  if (gone < LEAST_README_LINES || gone * 3 < lines.length) return [];
  const reason = `you cut or replaced ${gone} of its ${lines.length} lines; upstream's edits to those are passed over, and the rest arrive`;
  return [{ path, onConflict: 'ours', reason }];
}
