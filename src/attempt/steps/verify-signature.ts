import type { Step, StepChange } from '../../plan/step.js';
import type { Project } from '../../project/project.js';
import { findFollowedBranch } from '../../project/upstream.js';
import { type ForklineError, refuse } from '../../system/errors.js';
import { isAncestor } from '../../system/git/history.js';
import { findSignatureFault, verifiesSignatures } from '../../system/git/signatures.js';
import { shortId } from '../../system/text/words.js';

/** These steps only move the fork's own history about, or take something out. */
const TAKES_NOTHING = new Set(['catch-up', 'revert', 'unpick', 'skill-remove']);

/** The refusal of a step whose incoming commit the user's `merge.verifySignatures` would not accept. */
export async function checkSignature(
  project: Project,
  { step, change, branch }: { step: Step; change: StepChange; branch: string },
): Promise<ForklineError | undefined> {
  const { repo } = project;
  // A release from a folder or tarball was handed over by the user, and has no commit of upstream's to verify.
  const isHandedOver = 'release' in step && step.release === true;
  if (TAKES_NOTHING.has(step.kind) || isHandedOver || !(await verifiesSignatures(repo, branch))) return undefined;
  const commit = change.plan.commits.theirs;
  const fault = await findSignatureFault(repo, commit);
  if (!fault || (step.kind === 'pick' && (await isUnderSignedTip(project, commit)))) return undefined;
  return refuse(
    'bad-signature',
    `"${step.title}" needs commit ${shortId(commit)}, which ${fault}, and your git settings say to verify signatures. None of its code has run.`,
    `To see why: git verify-commit ${shortId(commit)}`,
    "Trust upstream's key, or name a signed commit with --to.",
  );
}

/** git verifies only the tip that it merges, which vouches for its history. So it does for a commit picked from there. */
async function isUnderSignedTip(project: Project, commit: string): Promise<boolean> {
  const tip = (await findFollowedBranch(project))?.commit;
  return !!tip && (await isAncestor(project.repo, commit, tip)) && !(await findSignatureFault(project.repo, tip));
}
