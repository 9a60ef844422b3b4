import { readFileSync } from 'node:fs';
import { explainError, printAside, renderError } from '../commands/terminal/output.js';
import { joinSections, renderNext, renderNotices, renderVerdict } from '../report/terminal/sections.js';
import { EXIT } from '../system/errors.js';
import { openHookRepository, type Repository } from '../system/git/repository.js';
import { bold, dim, red } from '../system/text/terminal.js';
import { shortId } from '../system/text/words.js';

// `forkline hook <name> ...` is what the installed launchers call. Launchers of every release must keep working,
// so names and arguments are only ever added.

/** Node itself exits with 1 when it cannot start a script, so a verdict needs a status of its own. */
const STOP = 10;

export async function runHook([name = '', ...args]: string[]): Promise<number> {
  try {
    const repo = await openHookRepository(process.cwd());
    return (await (name === 'pre-push' ? runPrePush(repo) : runMergeHook(repo, name, args))) ? EXIT.done : STOP;
  } catch (thrown) {
    const error = explainError(thrown);
    const skip =
      name === 'pre-push'
        ? 'To push unchecked: git push --no-verify'
        : 'To drop a merge that has begun: git merge --abort. To go on unchecked, put FORKLINE=0 before the git command.';
    printAside(renderError({ message: error.message, hints: [...error.hints, skip] }));
    // If we fail before the merge, git may still merge without us. Any other error stops the commit or the push.
    return name === 'before-merge' && error.exitCode === EXIT.fault ? EXIT.fault : STOP;
  }
}

async function runPrePush(repo: Repository): Promise<boolean> {
  const { checkPush } = await import('../hooks/push/pre-push.js');
  const refusals = await checkPush(repo, readFileSync(0, 'utf8'), {});
  for (const { ref, commit, violations, removedManifest } of refusals) {
    const why = removedManifest ? ` It removes ${removedManifest}, the manifest that the remote branch has.` : '';
    printAside(
      joinSections(
        `${red(bold('forkline: push refused'))} for ${ref} (${shortId(commit)}).${why}`,
        renderVerdict({ violations, findings: [] }),
      ),
    );
  }
  if (refusals.length > 0)
    printAside(
      `\n${renderNext(dim('# mend or accept it on that branch, commit, and push again'), `git push --no-verify   ${dim('# or push it as it is')}`)}`,
    );
  return refusals.length === 0;
}

async function runMergeHook(repo: Repository, name: string, args: string[]): Promise<boolean> {
  if (name === 'merge-state') {
    const [base = '', ours = '', theirs = ''] = args;
    return (await import('../hooks/merge/merge-state.js')).mergeStateFiles(repo, { base, ours, theirs });
  }
  if (name === 'before-merge' || name === 'driver') {
    const [ours = '', theirs = '', label, owner] = args;
    const { beforeMerge } = await import('../hooks/merge/before-merge.js');
    const notices = await beforeMerge(repo, { ours, theirs, name: label }, { owner });
    if (notices.length > 0) printAside(renderNotices(notices));
    return true;
  }
  const hooks = await import('../hooks/merge/hooks.js');
  const [theirs = '', label, squash] = args;
  const arrival = { theirs, name: label, squash: squash === '1' };
  const hook = {
    'pre-merge-commit': hooks.preMergeCommit,
    'post-merge': hooks.postMerge,
    'pre-commit': hooks.settleStoppedMerge,
  }[name];
  const report = await hook?.(repo, arrival, { committing: name === 'pre-commit' });
  if (!report) return true;
  const { needsPerson, renderMerge } = await import('../hooks/merge/print.js');
  printAside(renderMerge(report, name === 'pre-commit'));
  return name === 'post-merge' || !needsPerson(report);
}
