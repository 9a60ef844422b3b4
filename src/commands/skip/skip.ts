import { isUnfinished, listAttempts } from '../../attempt/journal/journal.js';
import { withLock } from '../../attempt/journal/lock.js';
import { requireNoInterruption } from '../../attempt/journal/select.js';
import { findCheckoutOf, requireSafeMove } from '../../attempt/workspace/move.js';
import { wordCommit } from '../../project/commit-message.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import { type FeatureRecord, type State, serialiseState } from '../../project/manifest/state.js';
import type { CommonOptions } from '../../project/options.js';
import { type Branch, openProject, type Project } from '../../project/project.js';
import { readRemoteState } from '../../project/remote-state.js';
import { readCatalogue } from '../../sources/picks/catalogue.js';
import { chooseFeatures, MAINTENANCE, matchId, requireIds } from '../../sources/picks/choose.js';
import type { SkipResult } from '../../sources/picks/results.js';
import { fetchSpan, type SpanOptions } from '../../sources/picks/span.js';
import { surveyFeatures } from '../../sources/picks/survey.js';
import { refuse } from '../../system/errors.js';
import { overwritePaths, toPathUpdate } from '../../system/git/checkout.js';
import { createCommit, requireIdentity } from '../../system/git/commit.js';
import { treeOf, updateRef } from '../../system/git/history.js';
import { diffTrees, FILE_MODE } from '../../system/git/trees.js';
import { editTree } from '../../system/git/write-tree.js';
import { listSome } from '../../system/text/words.js';

export interface SkipOptions extends CommonOptions, SpanOptions {
  /** As `listFeatures` gives them. `maintenance` names that whole group. */
  ids: string[];
  /** Take the refusals back. */
  undo?: boolean;
}

interface SkipChange {
  features: FeatureRecord[];
  state: State;
}

/** Records that the fork refuses these features, in a commit of its own on the real branch. */
export async function skip(options: SkipOptions): Promise<SkipResult> {
  requireIds('skip', options.ids);
  const { project, branch } = await openProject(options);
  const { repo, notices } = project;
  return withLock(repo, async () => {
    const attempts = listAttempts(repo).filter(isUnfinished);
    requireNoInterruption(attempts);
    if (attempts.some((attempt) => attempt.branch === branch.name)) {
      throw refuse(
        'attempt-in-progress',
        `This checkout is on ${branch.name}, an attempt that was planned without this. Nothing was changed.`,
        'Drop it with `forkline upgrade --abort`, then run this again on your own branch.',
      );
    }
    const { features, state } = await (options.undo ? removeSkips : addSkips)(project, branch, options);
    const result = { features, realBranch: branch.name, notices };
    if (features.length === 0) return { status: 'unchanged', commit: null, ...result };

    const commit = await commitState(project, branch, state, describeCommit(features, options));
    for (const attempt of attempts.filter(({ real }) => real.name === branch.name)) {
      notices.push({
        code: 'attempt-predates-skip',
        message: `${attempt.branch} was planned before this, and does not heed it.`,
        hints: [`To start over: forkline upgrade --abort ${attempt.branch}`],
      });
    }
    return { status: options.undo ? 'unskipped' : 'skipped', commit, ...result };
  });
}

async function addSkips(project: Project, branch: Branch, options: SkipOptions): Promise<SkipChange> {
  const span = await fetchSpan(project, branch.commit, options);
  const chosen = await chooseFeatures(project, span, options.ids);
  const surveyed = await surveyFeatures(
    project,
    span,
    chosen.map(({ feature }) => feature),
  );
  const taken = surveyed.find((feature, i) => feature.state === 'picked' || chosen[i]?.passed);
  if (taken) {
    const picked = taken.state === 'picked';
    throw refuse(
      'feature-already-taken',
      `${taken.id} (${taken.title}) ${picked ? 'was picked' : 'is older than the base, so no upgrade will bring it'}. Nothing was changed.`,
      picked
        ? `Take it out first: forkline pick --undo ${taken.id}`
        : `To take it out of the project: git revert -m 1 ${taken.to}`,
    );
  }
  const features = surveyed
    .filter(({ state }) => state === 'available')
    .map(({ id, from, to, title }) => ({ id, from, to, title }));
  const { picks = [], skips = [] } = span.state;
  // A pick that was reverted can leave its record behind.
  const isKept = (pick: FeatureRecord): boolean => !features.some(({ to }) => to === pick.to);
  return { features, state: { ...span.state, picks: picks.filter(isKept), skips: [...skips, ...features] } };
}

/** Reads the skips from the state file, so it needs no network, and works when upstream has dropped the commit. */
async function removeSkips(project: Project, branch: Branch, { ids, to }: SkipOptions): Promise<SkipChange> {
  const state = await readRemoteState(project, branch.commit);
  const { skips = [] } = state;
  const named = new Set<string>();
  for (const id of ids) {
    const found =
      id.toLowerCase() === MAINTENANCE
        ? await listMaintenance(project, branch, to)
        : [requireSkipped(id, matchId(id, skips), skips)];
    for (const feature of found) named.add(feature.to);
  }
  const features = skips.filter((record) => named.has(record.to));
  return { features, state: { ...state, skips: skips.filter((record) => !named.has(record.to)) } };
}

async function listMaintenance(project: Project, branch: Branch, to?: string): Promise<FeatureRecord[]> {
  const span = await fetchSpan(project, branch.commit, { to, fetch: false });
  const { features } = await readCatalogue(project, span.target.commit, span.base.commit);
  return (await surveyFeatures(project, span, features)).filter((feature) => feature.maintenance);
}

function requireSkipped(id: string, found: FeatureRecord[], skips: FeatureRecord[]): FeatureRecord {
  if (found.length === 1) return found[0] as FeatureRecord;
  const ids = skips.map((one) => one.id);
  const known = ids.length > 0 ? `the skipped ones are ${listSome(ids, 20)}` : 'there are none';
  throw refuse(
    'not-skipped',
    `"${id}" names no single skipped feature; ${known}. Nothing was changed.`,
    'An upgrade drops the records that it has passed. Such a feature can still be taken with `forkline pick <id>`.',
  );
}

function describeCommit(features: FeatureRecord[], { undo }: SkipOptions): string {
  const subject = `${undo ? 'Stop skipping' : 'Skip'} upstream's ${listSome(features.map(({ id }) => id))}`;
  return `${subject}\n\n${features.map(({ id, title = '' }) => `${id}  ${title}`).join('\n')}`;
}

/** The commit is made from the branch's own tree, so whatever the user has staged or edited stays out of it. */
async function commitState(project: Project, branch: Branch, state: State, message: string): Promise<string> {
  const { repo } = project;
  await requireIdentity(repo);
  const edit = { path: STATE_FILE, mode: FILE_MODE, content: serialiseState(state) };
  const tree = await editTree(repo, await treeOf(repo, branch.commit), [edit]);
  await requireSafeMove(repo, { branch: branch.name, from: branch.commit, to: tree });
  const commit = await createCommit(repo, {
    tree,
    parents: [branch.commit],
    message: await wordCommit(project, message),
  });
  const checkout = await findCheckoutOf(repo, branch.name);
  const ref = `refs/heads/${branch.name}`;
  await updateRef(checkout ?? repo, { ref, to: commit, expected: branch.commit, reason: 'skip' });
  if (!checkout) return commit;
  try {
    await overwritePaths(checkout, toPathUpdate(await diffTrees(repo, branch.commit, commit)));
  } catch (error) {
    // If the index kept the old state file, the user's next commit would silently undo the skip.
    await updateRef(checkout, { ref, to: branch.commit, expected: commit, reason: 'undo a failed skip' });
    throw error;
  }
  return commit;
}
