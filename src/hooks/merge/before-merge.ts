import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { isBlocked, type Verdict, type Violation } from '../../audit/types.js';
import { bypassDriver, endDriverBypass, listBypassed } from '../../plan/driver-bypass.js';
import { rememberPlan } from '../../plan/merge-cache.js';
import type { CommonOptions } from '../../project/options.js';
import { noticeUncommittedManifest } from '../../project/project.js';
import { ForklineError, refuse } from '../../system/errors.js';
import { findFilesInTheWay } from '../../system/git/checkout.js';
import { findMergeBases } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import type { Notice } from '../../system/notice.js';
import { joinFields, splitFields } from '../../system/text/path-bytes.js';
import { listSome } from '../../system/text/words.js';
import { installDefaultHooks } from '../install/default-hooks.js';
import { findHookSite } from '../install/hook-site.js';
import { listInactiveHooks } from '../install/install.js';
import { requireOutsideUndisturbed } from './in-folder.js';
import type { Heads } from './incoming.js';
import { mayHaveOptions } from './merge-options.js';
import { type PlainMerge, planPlainMerge, publishPlan } from './plan.js';

/** After these, git must not go on by itself: it would merge the wrong history, or into the wrong folder. */
const STOPS_MERGE = ['needs-upgrade', 'folder-missing', 'folder-unknown', 'outside-folder'];

/**
 * Plans the whole merge before git touches a file. The hook passes `owner`, git's process id, and can stop the merge by
 * throwing. The driver passes none, because by then it is too late to stop.
 */
export async function beforeMerge(
  repo: Repository,
  heads: Heads,
  options: CommonOptions & { owner?: string },
): Promise<Notice[]> {
  let merge: PlainMerge | undefined;
  endDriverBypass(repo);
  try {
    merge = await planPlainMerge(repo, heads, options);
  } catch (error) {
    // Let git merge without the rules. pre-merge-commit will hit the same error and stop the commit.
    if (!(error instanceof ForklineError) || STOPS_MERGE.includes(error.code)) throw error;
    rememberPlan(repo, { commits: { ...heads, base: '' } });
    return [
      { code: error.code, message: `No rule can be applied to this merge. ${error.message}`, hints: error.hints },
    ];
  }
  if (!merge) {
    rememberPlan(repo, { commits: { ...heads, base: '' } });
    return [];
  }
  const { owner } = options;
  if (owner) await requireOutsideUndisturbed(merge.project, merge.plan, owner);
  const withOptions = await mayHaveOptions(repo, owner);
  // Only the hook can take files away from the driver: git has already read the attributes when it calls the driver.
  const bypassed = owner ? await listBypassed(merge.project, merge.plan, withOptions) : [];
  const [verdict, hookNotices] = await Promise.all([
    publishPlan(merge, { owner, mayHaveOptions: withOptions, bypassed }),
    restoreHooks(repo),
  ]);
  if (owner) await requireMergeSafe(merge, verdict);
  // Some strategies write no AUTO_MERGE, and one left by an earlier stash or rebase would pass for their result.
  rmSync(join(repo.gitDir, 'AUTO_MERGE'), { force: true });
  bypassDriver(repo, bypassed);
  const { files, conflicts } = merge.plan;
  const hasEditAgainstDelete = files.some(
    (file) => file.base && file.forkChange && Boolean(file.ours) !== Boolean(file.theirs),
  );
  const mayStop = conflicts.length > 0 || hasEditAgainstDelete;
  const hint = {
    code: 'may-stop',
    message: 'If git stops on conflicts, run `forkline resolve` first: it applies your rules.',
  };
  return [...hookNotices, ...(await noticeUncommittedManifest(merge.project, heads.ours)), ...(mayStop ? [hint] : [])];
}

/** Another tool may have replaced the hooks that finish this merge. */
async function restoreHooks(repo: Repository): Promise<Notice[]> {
  const site = await findHookSite(repo);
  const inactive = (await listInactiveHooks(repo, site)).filter((hook) => hook !== 'reference-transaction');
  if (inactive.length === 0) return [];
  if (site.kind === 'default') {
    installDefaultHooks(repo);
    return [
      {
        code: 'hooks-mended',
        message: `Put back forkline's hooks (${listSome(inactive)}). Any that replaced them still run.`,
      },
    ];
  }
  const message = "forkline's hooks do not run in this checkout, so this merge will not obey every rule by itself.";
  return [{ code: 'hooks-missing', message, hints: ['Run `forkline resolve` after it, then `forkline doctor`.'] }];
}

/**
 * Refuses the two things that no later hook could undo: overwriting an ignored file, and fast-forwarding to a commit
 * that needs a person.
 */
async function requireMergeSafe({ project: { repo }, plan }: PlainMerge, verdict: Verdict | undefined): Promise<void> {
  const arriving = plan.files.flatMap(({ ours, theirs }) =>
    theirs && theirs.path !== ours?.path ? [{ to: theirs }] : [],
  );
  const present = findFilesInTheWay(repo, arriving);
  // git refuses to overwrite an untracked file, but overwrites an ignored one without a word.
  const ignored =
    present.length > 0
      ? splitFields((await repo.git.attempt(['check-ignore', '-z', '--stdin'], { input: joinFields(present) })).stdout)
      : [];
  if (ignored.length > 0) {
    throw refuse(
      'untracked-in-the-way',
      `This merge would overwrite files that you have ignored: ${listSome(ignored)}. It was stopped, and nothing was changed.`,
      'Run `forkline upgrade`, which leaves them alone, or move them aside and merge again.',
    );
  }
  const { ours, theirs } = plan.commits;
  if ((!verdict || isBlocked(verdict)) && (await findMergeBases(repo, theirs, [ours])).includes(ours)) {
    const [violation] = verdict?.violations ?? [];
    const detail = violation ? describeHarm(violation) : 'it needs a person';
    throw refuse(
      'needs-upgrade',
      `git would fast-forward to ${plan.labels.theirs} unchecked, and ${detail}. Nothing was changed.`,
      'forkline upgrade',
    );
  }
}

function describeHarm({ kind, pattern, path, intent }: Violation): string {
  const [verb, preposition] = kind === 'forbidden-pattern' ? ['brings in', 'in'] : ['loses', 'from'];
  return `it ${verb} ${JSON.stringify(pattern)}${path ? ` ${preposition} ${path}` : ''}${intent ? ` (${intent})` : ''}`;
}
