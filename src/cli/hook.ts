import { readFileSync } from 'node:fs';
import { explainError, printAside, renderError } from '../commands/terminal/output.js';
import type { Page } from '../report/terminal/page.js';
import { describeNotice, joinSections, renderNext } from '../report/terminal/sections.js';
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
  if (refusals.length === 0) return true;
  const { renderVerdict } = await import('../report/terminal/verdict.js');
  const sections = refusals.map(({ ref, commit, violations, removedManifest }) => {
    const why = removedManifest ? ` It removes ${removedManifest}, the manifest that the remote branch has.` : '';
    return joinSections(
      `${red(bold('forkline: push refused'))} for ${ref} (${shortId(commit)}).${why}`,
      renderVerdict({ violations, findings: [] }),
    );
  });
  const next = renderNext(
    dim('# mend or accept it on that branch, commit, and push again'),
    `git push --no-verify   ${dim('# or push it as it is')}`,
  );
  await printPage(repo, 'git push', joinSections(...sections, next));
  return false;
}

async function printPage(repo: Repository, command: string, page: Page): Promise<void> {
  const { fitAndSave } = await import('./fit-output.js');
  printAside(await fitAndSave(page, { command, open: async () => repo }));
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
    if (notices.length > 0) printAside(notices.map(describeNotice).join('\n'));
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
  const committing = name === 'pre-commit';
  await printPage(repo, committing ? 'git commit' : 'git merge', renderMerge(report, committing));
  return name === 'post-merge' || !needsPerson(report);
}
