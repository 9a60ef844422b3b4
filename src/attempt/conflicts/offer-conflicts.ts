import { rememberPlan } from '../../plan/merge-cache.js';
import type { Plan, PlanFile } from '../../plan/types.js';
import { isMergeManifest } from '../../project/manifest/load.js';
import { isEnvFile } from '../../project/manifest/rule-set.js';
import { isRegenerated, needsReview } from '../../project/manifest/strategies.js';
import { writeExplanation } from '../../report/conflicts/outline.js';
import { overwritePaths } from '../../system/git/checkout.js';
import { listPaths, listUnmerged } from '../../system/git/status.js';
import type { Entry } from '../../system/git/trees.js';
import { editTree } from '../../system/git/write-tree.js';
import type { Notice } from '../../system/notice.js';
import { isLockfile } from '../../system/packages/lockfiles.js';
import { showPath } from '../../system/text/terminal.js';
import { explainConflict, readHistory } from './explain/explain.js';
import { readFromPlan } from './explain/source.js';
import {
  isUntouched,
  listNamesOf,
  openConflict,
  readStages,
  type StoppedMerge,
  storeResolution,
} from './open-conflict.js';
import { askResolver, type ResolverOutcome } from './resolver/ask-resolver.js';
import type { ResolverSettings } from './resolver/settings.js';

export interface Offer {
  settings: ResolverSettings;
  logFile?: string;
  /** Called each time the plan changes, before any file is changed. */
  save?: (plan: Plan) => void;
}

/** Files that hold nothing but secrets. */
const KEY_FILE =
  /\.(pem|key|env)$|(^|\/)(id_(rsa|dsa|ecdsa|ed25519)|\.envrc|\.dev\.vars|\.netrc|\.pgpass|\.htpasswd)$/i;

/** Offers each untouched conflict to the resolver, and stages what it settles. `merge.plan` is brought up to date. */
export async function offerConflicts(merge: StoppedMerge, offer: Offer): Promise<Notice[]> {
  const { project, checkout, plan } = merge;
  const paths = listPaths(await listUnmerged(checkout)).filter((one) => plan.conflicts.includes(one));
  const source = readFromPlan(project, plan);
  const history = await readHistory(source, paths);
  for (const path of paths) {
    const explain = async (): Promise<string> => writeExplanation(await explainConflict(source, history, path), 0);
    const file = plan.files.find((one) => one.path === path) as PlanFile;
    const outcome = await offerFile(merge, path, offer, explain);
    if (outcome?.status === 'not-found') {
      const message = `The resolver could not be started, so the conflicts stand. ${outcome.reason}`;
      return [{ code: 'resolver-not-found', message, hints: ['Install it, or add --no-auto-resolve.'] }];
    }
    // A resolver takes minutes, in which a person may start on the same file.
    if (!outcome || !(await isUntouched(merge, path))) continue;
    if (outcome.status !== 'settled') {
      const verb = outcome.status === 'left' ? 'not settled by' : 'not sent to';
      file.notes = [...(file.notes ?? []), `${verb} the resolver: ${outcome.reason}`];
      offer.save?.(plan);
      continue;
    }
    const entry = await storeResolution(merge, path, outcome.content);
    await recordResolution(merge, file, entry, outcome.detail);
    offer.save?.(plan);
    rememberPlan(checkout, plan, { applied: true });
    await overwritePaths(checkout, { files: [{ path, entry }] });
    await checkout.git.run(['update-ref', 'AUTO_MERGE', plan.tree]);
    project.progress(`  ${showPath(path)} is settled`);
  }
  return [];
}

/** Undefined when the user's own rules or edits keep the file from the resolver. */
async function offerFile(
  merge: StoppedMerge,
  path: string,
  offer: Offer,
  explain: () => Promise<string>,
): Promise<ResolverOutcome | undefined> {
  const { project, plan } = merge;
  const names = listNamesOf(merge, path);
  const { strategy, resolver } = project.rules.resolve(...names);
  // With MERGE_MANIFEST.json, only the files that it marks `ai-merge` go to the resolver.
  const isWanted = resolver ?? !isMergeManifest(project.manifestFile);
  if (!isWanted || needsReview(strategy) || !(await isUntouched(merge, path))) return undefined;
  const withhold = (reason: string): ResolverOutcome => ({ status: 'not-sent', reason });
  if (names.some((name) => isEnvFile(name.toLowerCase()) || KEY_FILE.test(name))) return withhold('it holds secrets');
  if (isRegenerated(strategy) || names.some(isLockfile)) return withhold('it is a lockfile');
  const { base, ours, theirs } = readStages(plan, path);
  const conflict = ours && theirs && (base || ours.mode === theirs.mode) && (await openConflict(merge, path));
  if (!conflict) return withhold('its conflict is not one of lines');
  const announce = (): void => project.progress(`Asking the resolver about ${showPath(path)}`);
  return askResolver({ ...offer, env: project.env, announce }, { ...conflict, explanation: await explain() });
}

async function recordResolution(
  { checkout, plan }: StoppedMerge,
  file: PlanFile,
  result: Entry,
  detail: string,
): Promise<void> {
  plan.tree = await editTree(checkout, plan.tree, [result]);
  plan.conflicts = plan.conflicts.filter((path) => path !== file.path);
  plan.stages = plan.stages.filter(({ path }) => path !== file.path);
  // The notes said why the engine left this conflict, so they no longer apply.
  Object.assign(file, {
    outcome: 'settled',
    reason: `resolver: ${detail}`,
    result,
    resolutions: [...(file.resolutions ?? []), { method: 'resolver', detail }],
    notes: undefined,
  } satisfies Partial<PlanFile>);
}
