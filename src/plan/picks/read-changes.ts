import { toForkPath } from '../../project/folder.js';
import type { FeatureRecord } from '../../project/manifest/state.js';
import type { Project } from '../../project/project.js';
import { hasCommit } from '../../system/git/history.js';
import { type Change, type Entry, FILE_MODE, FIND_RENAMES, isSameEntry, parseRawDiff } from '../../system/git/trees.js';
import { hashBlob, writeDrafts } from '../../system/git/write-tree.js';
import { hasTransforms, loadTransformer } from '../upstream-tree.js';

/** What changed in each span of upstream's commits, as `readUpstreamTree` would show it, from one git process. */
export async function readChanges(project: Project, spans: { from: string; to: string }[]): Promise<Change[][]> {
  if (spans.length === 0) return [];
  const args = ['diff-tree', '--stdin', '--always', '-r', '-z', '--raw', '--no-abbrev', '--ignore-submodules=none'];
  // A second id on the line stands in for the commit's parents.
  const input = spans.map(({ from, to }) => `${to} ${from}\n`).join('');
  const fields = await project.repo.git.fields([...args, ...FIND_RENAMES], { input });
  const groups: string[][] = [];
  for (let i = 0; i < fields.length; ) {
    const field = fields[i] as string;
    // A commit id starts a group. A change has a header and a path, or two paths for a rename.
    const length = !field.startsWith(':') ? 1 : / R\d*$/.test(field) ? 3 : 2;
    if (length === 1) groups.push([]);
    else groups.at(-1)?.push(...fields.slice(i, i + length));
    i += length;
  }
  const lists = groups.map(parseRawDiff);
  return hasTransforms(project) || project.upstream.into ? transformChanges(project, lists) : lists;
}

/** The changes of each record whose commits this clone has: a force push upstream can take them away. */
export async function readRecordedChanges(
  project: Project,
  records: FeatureRecord[],
): Promise<{ record: FeatureRecord; changes: Change[] }[]> {
  const found = await Promise.all(records.map(({ to }) => hasCommit(project.repo, to)));
  const known = records.filter((_, i) => found[i]);
  const lists = await readChanges(project, known);
  return known.map((record, i) => ({ record, changes: lists[i] ?? [] }));
}

/** Transforms only the files that changed: a whole tree for each of a thousand commits would take minutes. */
async function transformChanges(project: Project, lists: Change[][]): Promise<Change[][]> {
  const { repo } = project;
  const [transformer, { transformEntry }] = await Promise.all([
    loadTransformer(project),
    import('../transforms/transform-tree.js'),
  ]);
  const blobs = new Map<string, Buffer>();
  const transform = async (entry: Entry | undefined): Promise<Entry | undefined> => {
    if (!entry || transformer.excludes(entry.path)) return undefined;
    const content = await transformEntry(repo, entry, transformer);
    const oid = content ? hashBlob(content, entry.oid) : entry.oid;
    if (content) blobs.set(oid, content);
    return { path: toForkPath(project.upstream.into, transformer.path(entry.path)), mode: entry.mode, oid };
  };
  const results: Change[][] = [];
  for (const list of lists) {
    const changes = await Promise.all(
      list.map(async ({ from, to }) => ({ from: await transform(from), to: await transform(to) })),
    );
    results.push(changes.filter(({ from, to }) => !isSameEntry(from, to) || from?.path !== to?.path));
  }
  const edits = Array.from(blobs, ([path, content]) => ({ path, mode: FILE_MODE, content }));
  if (edits.length > 0) await writeDrafts(repo, [{ edits }]);
  return results;
}
