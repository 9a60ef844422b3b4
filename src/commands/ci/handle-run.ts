import type { Risk } from '../../project/manifest/schema.js';
import { renderWhole } from '../../report/terminal/page.js';
import { joinSections, renderNext } from '../../report/terminal/sections.js';
import { EXIT } from '../../system/errors.js';
import { bold, green, yellow } from '../../system/text/terminal.js';
import { quoteForShell } from '../../system/text/words.js';
import type { Handler } from '../command.js';
import { readPhaseOneOptions } from '../shared/phase-one.js';
import { renderUpgrade } from '../shared/print-attempt.js';
import { annotate, listAnnotations } from '../terminal/annotations.js';
import type { Publication } from './publish-update.js';
import { type CiRunOptions, type CiRunResult, runCi } from './run-ci.js';

export const handleCiRun: Handler = async (invocation) => {
  const { has, value, values } = invocation;
  const result = await runCi({
    ...readPhaseOneOptions(invocation),
    stage: value('stage') as CiRunOptions['stage'],
    dir: value('dir'),
    branch: value('branch'),
    pullRequest: !has('no-pr'),
    ciFiles: has('ci-files'),
    keepEnv: values('keep-env'),
    to: value('to'),
    exclude: values('exclude'),
    onlyRisk: value('only-risk') as Risk | undefined,
    skills: has('skills'),
  });
  const { upgrade, publication, needsPerson } = result;
  const verdict = publication && describePublication(result, publication);
  annotate(listAnnotations(upgrade?.violations ?? []));
  if (verdict && needsPerson) annotate([{ level: 'warning', title: 'The update needs a person', message: verdict }]);
  // The worktree is deleted with the CI runner, so the usual next steps would not work.
  const details = upgrade && renderUpgrade({ ...upgrade, worktree: null });
  const text = verdict
    ? joinSections((needsPerson ? yellow : green)(bold(verdict)), details)
    : joinSections(details, renderNext(`forkline ci run --stage publish --dir ${quoteForShell(value('dir') ?? '')}`));
  // A job's log is all that remains of the runner, so nothing is left out of it.
  return { exitCode: needsPerson ? EXIT.needsPerson : EXIT.done, json: result, text: renderWhole(text) };
};

function describePublication(
  { branch, status, needsPerson }: CiRunResult,
  { action, pullRequest }: Publication,
): string {
  const subject = pullRequest ? `${pullRequest.draft ? 'the draft' : 'the pull request'} ${pullRequest.url}` : branch;
  const why =
    { conflicts: 'it has conflicts', failed: 'it failed validation' }[status as string] ?? 'a step was set aside';
  const ending = needsPerson ? ` (${why})` : '';
  return {
    opened: `Opened ${subject}${ending}`,
    updated: `Updated ${subject}${ending}`,
    pushed: `Pushed ${branch}${ending}`,
    unchanged: `Nothing new to push to ${subject}${ending}`,
    held: `Somebody has pushed to ${branch}, so it was left alone. Merge it, or delete it to get updates again.`,
    declined: `Nothing was pushed: this update was closed without merging in ${pullRequest?.url}`,
    closed: `The fork has this update already. Closed ${subject}`,
    none: needsPerson ? 'Nothing could be taken, so nothing was pushed.' : 'Nothing to push.',
  }[action];
}
