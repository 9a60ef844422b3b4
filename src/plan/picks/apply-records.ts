import type { FeatureRecord, State } from '../../project/manifest/state.js';
import type { Project } from '../../project/project.js';
import { hasCommit, isAncestor, listRefs } from '../../system/git/history.js';
import { branchPrefix, tagPrefix } from '../../system/git/remote.js';
import type { Repository } from '../../system/git/repository.js';
import { type Change, isRegularFile, isSameEntry, pathOf } from '../../system/git/trees.js';
import type { Notice } from '../../system/notice.js';
import { count, listSome, shortId } from '../../system/text/words.js';
import type { AdjustedSides, SidesRequest } from '../sides.js';
import { readUpstreamTree } from '../upstream-tree.js';
import { ForkLayout } from './fork-layout.js';
import { findPresence, isUndone } from './presence.js';
import { readChanges } from './read-changes.js';
import { type HunkChooser, ShiftedTree } from './shifted-tree.js';

/** A pick or a skip, with the changes of it that this merge would bring. */
interface RecordedChanges {
  record: FeatureRecord;
  changes: Change[];
}

interface Shifting {
  project: Project;
  base: ShiftedTree;
  theirs: ShiftedTree;
  notices: Notice[];
}

/**
 * A pick is put into the base, so that git sees it as a change on neither side. A skip is taken out of upstream's side.
 * Where later edits build on a skip, it is put into the base instead: the fork then seems to have undone it, and those
 * edits conflict.
 */
export async function applyRecords(
  project: Project,
  request: SidesRequest,
  trees: { base: string; theirs: string },
): Promise<AdjustedSides> {
  const { repo } = project;
  const { picks = [], skips = [] } = request.state;
  const passed = await listContained(repo, [...picks, ...skips], [request.target]);
  const forgetPassed = (state: State): State => {
    // A path that was left out will merge from before these changes, and needs their records then.
    if (Object.keys(state.deferred ?? {}).length > 0) return state;
    const isAhead = (record: FeatureRecord): boolean => !passed.some(({ to }) => to === record.to);
    return { ...state, picks: state.picks?.filter(isAhead), skips: state.skips?.filter(isAhead) };
  };
  const incoming = await listIncoming(project, passed, request);
  const notices = await describeLostSkips(
    project,
    skips.filter((record) => !passed.includes(record)),
  );
  if (incoming.length === 0) return { ...trees, notices, forgetPassed };

  const [base, theirs] = await Promise.all([ShiftedTree.read(repo, trees.base), ShiftedTree.read(repo, trees.theirs)]);
  const shifting: Shifting = { project, base, theirs, notices };
  const skipped = incoming.filter(({ record }) => skips.includes(record));
  for (const skip of [...skipped].reverse()) skip.changes = await takeOut(shifting, skip);
  const layout = skipped.length < incoming.length && (await ForkLayout.read(project, trees.base, request.ours));
  for (const one of incoming) {
    if (layout && !skipped.includes(one)) await putPickIn(shifting, layout, one);
    else await putSkipIn(shifting, one);
  }
  if (skipped.length > 0) {
    notices.unshift({
      code: 'skips-left-out',
      message: `Left out ${count(skipped.length, 'change')} that you skipped: ${listSome(skipped.map(({ record }) => record.id))}.`,
    });
  }
  return { base: await base.write(), theirs: await theirs.write(), notices, forgetPassed };
}

/** The records that any of `commits` contains. One whose commits are gone from this clone is in none. */
async function listContained(repo: Repository, records: FeatureRecord[], commits: string[]): Promise<FeatureRecord[]> {
  const found = await Promise.all(
    records.map(async ({ from, to }) => (await hasCommit(repo, from)) && hasCommit(repo, to)),
  );
  const known = records.filter((_, i) => found[i]);
  const input = `${[...known.map(({ to }) => to), ...commits.map((commit) => `^${commit}`)].join('\n')}\n`;
  const outside = new Set(await repo.git.lines(['rev-list', '--stdin'], { input }));
  return known.filter(({ to }) => !outside.has(to));
}

/** A force push gives a change a new commit, which no record names. */
async function describeLostSkips({ repo, upstream }: Project, skips: FeatureRecord[]): Promise<Notice[]> {
  if (skips.length === 0) return [];
  const refs = await listRefs(repo, [branchPrefix(upstream.remote), tagPrefix(upstream.remote)]);
  const held = await listContained(repo, skips, [...new Set(refs.map(({ commit }) => commit))]);
  return skips
    .filter((record) => !held.includes(record))
    .map(({ id, to }) => ({
      code: 'skip-lost',
      message: `Upstream no longer has the commit that you skipped as ${id}. If it was rewritten, this merge brings it.`,
      hints: [`Drop the old record with \`forkline skip --undo ${shortId(to)}\`, then skip the new one.`],
    }));
}

/** The recorded changes that this merge would bring, oldest first. */
async function listIncoming(
  project: Project,
  passed: FeatureRecord[],
  { base, target, state }: SidesRequest,
): Promise<RecordedChanges[]> {
  const { repo } = project;
  if (passed.length === 0) return [];
  const order = await repo.git.lines(['rev-list', '--topo-order', '--reverse', target, `^${base.commit}`, '--']);
  const records = [...passed].sort((a, b) => order.indexOf(a.to) - order.indexOf(b.to));
  const lists = await readChanges(project, records);
  const deferred = new Map(Object.entries(state.deferred ?? {}));
  const incoming: RecordedChanges[] = [];
  for (const [i, record] of records.entries()) {
    const isNew = order.includes(record.to);
    const earlier: string[] = [];
    for (const commit of isNew ? [] : new Set(deferred.values()))
      if (!(await isAncestor(repo, record.to, commit))) earlier.push(commit);
    const changes = (lists[i] ?? []).filter((change) => isNew || earlier.includes(deferred.get(pathOf(change)) ?? ''));
    if (changes.length > 0) incoming.push({ record, changes });
  }
  return incoming;
}

/** Takes a skip out of upstream's side. Returns the changes that cannot come out, because later edits build on them. */
async function takeOut({ project, theirs }: Shifting, { record, changes }: RecordedChanges): Promise<Change[]> {
  const left: Change[] = [];
  for (const change of changes) {
    const { from, to } = change;
    const path = to && (await theirs.locate(to.path, () => readUpstreamTree(project, record.to)));
    const deletedSince = to && path === undefined;
    if (!deletedSince && !(await theirs.apply({ from: to, to: from }, path))) left.push(change);
  }
  return left;
}

function locateInBase(
  { project, base }: Shifting,
  record: FeatureRecord,
  { from }: Change,
): Promise<string | undefined> {
  return from ? base.locate(from.path, () => readUpstreamTree(project, record.from)) : Promise.resolve(undefined);
}

async function putSkipIn(shifting: Shifting, { record, changes }: RecordedChanges): Promise<void> {
  // Text that neither side has, so that the merge conflicts here instead of favouring one.
  const likeNeither: HunkChooser = (kept, wanted) => `${wanted}(skipped)\n${kept}`;
  const inseparable: string[] = [];
  for (const change of changes) {
    const path = await locateInBase(shifting, record, change);
    if (!(await shifting.base.apply(change, path, likeNeither))) inseparable.push(pathOf(change));
  }
  if (inseparable.length === 0) return;
  shifting.notices.push({
    code: 'skip-inseparable',
    message: `The skipped change ${record.id} cannot be told apart from upstream's other edits to ${listSome(inseparable)}, and may come with them.`,
    hints: [`See what it changed: git diff ${shortId(record.from)} ${shortId(record.to)}`],
  });
}

async function putPickIn(shifting: Shifting, layout: ForkLayout, pick: RecordedChanges): Promise<void> {
  const { base, notices, project } = shifting;
  const { repo } = project;
  const { record, changes } = pick;
  if (await isUndone(repo, layout, pick)) {
    notices.push({
      code: 'pick-undone',
      message: `You picked ${record.id} and took it out again, so this merge brings it back.`,
      hints: [`To keep it out: forkline skip ${record.id}`],
    });
    return;
  }
  for (const change of changes) {
    const wasLeftOut = record.without?.includes(pathOf(change));
    if (wasLeftOut && (await findPresence(repo, layout, change)) !== 'present') continue;
    const path = await locateInBase(shifting, record, change);
    const ours = layout.find(pathOf(change)) ?? layout.find(path ?? '');
    const text = ours && isRegularFile(ours) ? `\n${(await repo.objects.readBlob(ours.oid)).toString('latin1')}` : '';
    // The pick conflicted here. Its lines may hold an earlier feature's too, so they count as taken only if the fork has them.
    const asTheForkChose: HunkChooser = (kept, wanted) => {
      const has = (lines: string): boolean => text.includes(`\n${lines}`);
      return has(wanted) && (wanted.includes(kept) || !has(kept)) ? wanted : kept;
    };
    if (!(await base.apply(change, path, asTheForkChose)) && change.to && isSameEntry(ours, change.to))
      base.put(path ?? change.to.path, change.to);
  }
}
