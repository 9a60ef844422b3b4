import type { Project } from '../../project/project.js';
import { mergeCommits } from '../../system/git/merge-tree.js';
import { readText } from '../../system/git/read-text.js';
import { listPaths } from '../../system/git/status.js';
import { type Change, isRegularFile, listTree } from '../../system/git/trees.js';
import { listParents } from '../../system/text/path-bytes.js';
import type { PastMerge } from '../replay/past-merges.js';
import type { Suggestion } from './suggestion.js';

/** One conflict resolved one way may be chance. */
const LEAST_CONFLICTS = 2;
const LEAST_DELETED = 3;
const ARTWORK = /\.(svg|png|jpe?g|gif|webp|avif|ico|icns)$/i;
const SCHEMA = /(^|\/)(schema\.(prisma|sql|rb|[jt]s)|migrations?\/.*)$/;

/** Which side a person took whole when they resolved a conflict. */
type Choice = 'ours' | 'theirs' | 'both';

/** Files whose conflicts were always resolved by taking the same side whole. */
export async function learnFromMerges(
  { repo }: Project,
  merges: PastMerge[],
  changes: Change[],
): Promise<Suggestion[]> {
  const choices = new Map<string, Choice[]>();
  for (const { commit, ours, theirs } of merges) {
    for (const path of listPaths((await mergeCommits(repo, ours, theirs)).stages)) {
      const readId = async (side: string): Promise<string | undefined> =>
        (await repo.objects.read(`${side}:${path}`))?.oid;
      const [resultId, oursId, theirsId] = await Promise.all([readId(commit), readId(ours), readId(theirs)]);
      // A file that the fork deleted stays deleted without a rule.
      if (!oursId) continue;
      let choice: Choice = 'both';
      if (resultId === oursId) choice = 'ours';
      else if (resultId === theirsId) choice = 'theirs';
      choices.set(path, [...(choices.get(path) ?? []), choice]);
    }
  }
  const edited = new Set(changes.flatMap((change) => change.to?.path ?? []));
  return [...choices].flatMap(([path, sides]): Suggestion[] => {
    const [side] = sides;
    if (sides.length < LEAST_CONFLICTS || new Set(sides).size > 1 || side === 'both') return [];
    const reason = `all ${sides.length} past conflicts were resolved by taking ${side === 'ours' ? 'your' : "upstream's"} version`;
    if (side === 'ours') return edited.has(path) ? [{ path, strategy: 'keep-ours', reason }] : [];
    const warning = edited.has(path) ? '; this would discard your present edits' : '';
    return [{ path, strategy: 'accept-upstream', reason: reason + warning }];
  });
}

/** What the kind of a change says: replaced artwork is the fork's, a removed folder should stay away. */
export async function learnFromChanges({ repo }: Project, head: string, changes: Change[]): Promise<Suggestion[]> {
  const suggestions: Suggestion[] = [];
  for (const { from, to } of changes) {
    if (!from || !to || from.oid === to.oid || !isRegularFile(from) || !isRegularFile(to)) continue;
    const { path } = to;
    if (ARTWORK.test(path)) suggestions.push({ path, strategy: 'keep-ours', reason: 'you replaced this image' });
    else if (SCHEMA.test(path))
      suggestions.push({ path, strategy: 'review', reason: 'a schema that merges cleanly can still be wrong' });
    else if (/^readme(\.\w+)?$/i.test(path)) {
      const [before, after] = await Promise.all([readText(repo, from), readText(repo, to)]);
      const lines = before.split('\n').filter((line) => line.trim().length > 10);
      if (lines.filter((line) => after.includes(line)).length * 5 < lines.length)
        suggestions.push({ path, strategy: 'keep-ours', reason: 'you rewrote it' });
    }
  }

  const present = new Set((await listTree(repo, head)).flatMap((entry) => [entry.path, ...listParents(entry.path)]));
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
