import { compareVersions, type Migration, readMigration } from '../../../project/database-files.js';
import { mapInBatches } from '../../../system/batches.js';
import { readText } from '../../../system/git/read-text.js';
import type { Repository } from '../../../system/git/repository.js';
import { type Change, type Entry, listTree } from '../../../system/git/trees.js';
import type { Observation, Subject } from '../subject.js';
import { findDeclined } from './declined.js';
import { areJoined, type Links, readLinks } from './parents.js';

/** A migration that has a place in a sequence. A one-off script or a helper beside them has none. */
interface Ordered extends Migration {
  path: string;
  links?: Links;
}

const MAY_HAVE_RUN = 'a database that has run it will not follow';

/** What would make the fork's databases fail to migrate, or differ from a new one. */
export async function findMigrationHazards(
  subject: Pick<Subject, 'repo' | 'plan' | 'tree' | 'changes'>,
): Promise<Observation[]> {
  const { repo, plan, tree, changes } = subject;
  // In this conflict the fork's file stays in the tree, so it does not show among the changes.
  const contested = plan.files.filter(
    ({ outcome, ours, theirs }) =>
      outcome === 'conflict' && !theirs && !changes.some(({ from }) => from?.path === ours?.path),
  );
  const changed = await mapInBatches(changes, (change) => describeChange(repo, change));
  const deleted = await mapInBatches(contested, async ({ ours }) =>
    ours && (await readOrdered(repo, ours)) ? report(ours.path, `is deleted by upstream; ${MAY_HAVE_RUN}`) : [],
  );
  const added = new Set(changes.flatMap(({ from, to }) => (to && !from && readMigration(to.path) ? to.path : [])));
  if (added.size === 0) return [...changed, ...deleted].flat();

  const folders = new Set(Array.from(added, (path) => readMigration(path)?.folder));
  const [entries, upstreamEntries] = await Promise.all([listTree(repo, tree), listTree(repo, plan.trees.theirs)]);
  const upstreamPaths = new Set(upstreamEntries.map(({ path }) => path));
  const beside = entries.filter(({ path }) => folders.has(readMigration(path)?.folder));
  const all = (await mapInBatches(beside, (entry) => readOrdered(repo, entry))).filter((one) => one !== undefined);
  const arriving = all.filter(({ path }) => added.has(path) && upstreamPaths.has(path));
  const declined =
    arriving.length > 0
      ? await findDeclined(
          repo,
          plan,
          arriving.map(({ path }) => path),
        )
      : undefined;
  const misplaced = arriving.flatMap((migration) => {
    const sequence = all.filter(({ folder }) => folder === migration.folder);
    const how = declined?.get(migration.path);
    const clash =
      describeCollision(
        migration,
        sequence.filter(({ path }) => !upstreamPaths.has(path)),
        sequence,
      ) ??
      describeOrder(
        migration,
        sequence.filter(({ path }) => !added.has(path)),
      );
    const problems = [...(how ? [`comes back, though ${how}`] : []), ...(clash ? [clash] : [])];
    return problems.length > 0 ? report(migration.path, problems.join('; it ')) : [];
  });
  return [...changed.flat(), ...deleted.flat(), ...misplaced];
}

function report(path: string, message: string): Observation[] {
  return [{ kind: 'migration', path, message }];
}

async function readOrdered(repo: Repository, entry: Entry): Promise<Ordered | undefined> {
  const migration = readMigration(entry.path);
  if (!migration) return undefined;
  const links = entry.path.endsWith('.py') ? readLinks(migration, await readText(repo, entry)) : undefined;
  return migration.version || links ? { ...migration, path: entry.path, links } : undefined;
}

/** A migration that the fork had, and that is not the same in the result. */
async function describeChange(repo: Repository, { from, to }: Change): Promise<Observation[]> {
  if (!from || !(await readOrdered(repo, from))) return [];
  if (!to) return report(from.path, `is deleted; ${MAY_HAVE_RUN}`);
  if (to.path !== from.path)
    return report(to.path, `is renamed from ${from.path}; a database may run it a second time`);
  return to.oid === from.oid ? [] : report(to.path, `is edited; ${MAY_HAVE_RUN}`);
}

function describeCollision({ name, version, links }: Ordered, own: Ordered[], sequence: Ordered[]): string | undefined {
  const graph = sequence.flatMap((one) => one.links ?? []);
  for (const other of own.filter((one) => one.name !== name)) {
    if (links && other.links) {
      if (links.id === other.links.id) return `has the revision ${links.id}, as your ${other.path} does`;
      if (areJoined(graph, links, other.links)) continue;
      const parent = links.parents.find((id) => other.links?.parents.includes(id));
      if (parent) return `follows ${parent}, as your ${other.path} does; add a migration that merges the two`;
    }
    if (version && other.version && compareVersions(version, other.version) === 0)
      return `has the number ${version}, as your ${other.path} does`;
  }
  return undefined;
}

function describeOrder({ version, links }: Ordered, existing: Ordered[]): string | undefined {
  if (!version || links) return undefined;
  const newest = existing.toSorted((a, b) => compareVersions(a.version ?? '', b.version ?? '')).at(-1);
  if (!newest || compareVersions(version, newest.version ?? '') >= 0) return undefined;
  return `sorts before your newest, ${newest.path}; a database that has run that may skip or refuse it`;
}
