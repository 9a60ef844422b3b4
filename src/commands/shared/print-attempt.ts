import { type CheckResult, isRemoval, qualifyReady, type UpgradeResult } from '../../report/result.js';
import { colourDiff } from '../../report/terminal/colour-diff.js';
import {
  indent,
  joinSections,
  renderConflicts,
  renderList,
  renderNext,
  renderNotices,
  renderProblem,
  renderRuleEffects,
  renderTotals,
  renderVerdict,
} from '../../report/terminal/sections.js';
import { bold, dim, green, red, yellow } from '../../system/text/terminal.js';
import { count, quoteForShell, shortId } from '../../system/text/words.js';

/** The verdict, then the details in groups, then the next step. */
export function renderUpgrade(result: UpgradeResult): string {
  const { status, base, target, files, conflicts, steps } = result;
  const range = base && target && base !== target ? dim(` (${shortId(base)}..${shortId(target)})`) : '';
  const setAside = steps.flatMap(({ title, setAside }) =>
    setAside ? [[`${title}: ${setAside.reason}`, ...setAside.hints.map((hint) => indent(hint))].join('\n')] : [],
  );
  const shown = steps.filter((step) => step.outcome !== 'set-aside');
  return joinSections(
    [
      renderHeadline(result),
      ...(status === 'up-to-date' || files.length === 0
        ? []
        : [renderTotals(files, conflicts, isRemoval(result)) + range]),
    ].join('\n'),
    steps.length > 1 &&
      renderList(
        'Steps',
        shown.map((step) => `${step.title}  ${dim(describeOutcome(step, result))}`),
        50,
      ),
    renderList('Set aside', setAside, 50),
    renderRuleEffects(files),
    status === 'planned' && joinSections(...result.diffs.map(colourDiff)),
    (result.branch !== null || status === 'planned') && renderConflicts(conflicts, files),
    renderVerdict(result),
    renderChecks(result),
    renderProblem(result.problem),
    renderNotices(result.notices),
    result.report && dim(`Report: ${result.report}`),
    renderNextStep(result),
  );
}

function describeOutcome(
  step: UpgradeResult['steps'][number],
  { status, steps, conflicts, notices }: UpgradeResult,
): string {
  const { kind, outcome } = step;
  const has = (code: string): boolean => notices.some((notice) => notice.code === code);
  if (outcome === 'nothing-to-do' && kind === 'hop') return 'put off';
  if (outcome === 'nothing-to-do' && kind === 'skill-update' && has('skill-put-off')) return 'not taken';
  if (outcome !== 'applied') return outcome.replaceAll('-', ' ');
  if (conflicts.length > 0 && step === steps.findLast((one) => one.outcome === 'applied')) return 'has conflicts';
  return status === 'planned' ? 'planned' : 'applied';
}

function renderHeadline(result: UpgradeResult): string {
  const { status, branch, realBranch, conflicts, steps, verified, notices } = result;
  const putOff = notices.some(({ code }) =>
    ['no-hop-chain', 'hop-put-off', 'skill-put-off', 'still-left-out'].includes(code),
  );
  if (status === 'up-to-date' && putOff) return yellow(bold('Nothing was changed.'));
  const what = steps.length === 1 ? `${steps[0]?.title}: ` : `${count(steps.length, 'step')}: `;
  if (status === 'up-to-date') return green(bold(`${realBranch} is up to date.`));
  if (status === 'planned') {
    return `${bold(`${what}${conflicts.length === 0 ? 'no conflicts' : count(conflicts.length, 'conflict')}.`)} This was a dry run; nothing was changed.`;
  }
  if (status === 'ready')
    return `${(verified ? green : yellow)(bold(`Ready to promote${qualifyReady(result)}.`))} The work is on ${branch}.`;
  if (!branch) return `${yellow(bold('Nothing could be taken.'))} ${realBranch} is untouched.`;
  const verdict =
    status === 'conflicts'
      ? yellow(bold(`${count(conflicts.length, 'conflict needs', 'conflicts need')} you.`))
      : red(bold('Validation failed.'));
  return `${verdict} The work is on ${branch}; ${realBranch} is untouched.`;
}

function describeCheck(check: CheckResult): string {
  const { name, status, timedOut, durationMs, log, tail, before, compared, newFailures = [] } = check;
  if (status === 'passed') return `${green('passed')}  ${name}  ${dim(`${(durationMs / 1000).toFixed(1)} s`)}`;
  if (status === 'already-failing') {
    const meaning = compared
      ? 'no failure is new'
      : 'its failures could not be compared with those before the upgrade, so this check verified nothing';
    return `${yellow('already failing')}  ${name}  ${meaning}; ${dim(`log: ${log}`)}`;
  }
  const lines = [`${red(timedOut ? 'timed out' : 'failed')}  ${name}  ${dim(`log: ${log}`)}`];
  const failedBefore = before?.ok === false;
  if (failedBefore && newFailures.length === 0)
    lines.push(indent('It failed before the upgrade too, but in another way.'));
  if (newFailures.length > 0) lines.push(indent(renderList('New failures', newFailures, 10) || ''));
  // Beside old failures, the end of the output may well be about one of those.
  if (tail && !(failedBefore && newFailures.length > 0))
    lines.push(indent(dim(tail.split('\n').slice(-15).join('\n')), '  | '));
  return lines.join('\n');
}

function renderChecks({ status, checks }: UpgradeResult): string | undefined {
  if (checks.length > 0) return renderList('Checks', checks.map(describeCheck), checks.length);
  return status === 'ready'
    ? 'The manifest has no checks, so nothing was verified beyond the merge itself. Add your build and tests under "checks".'
    : undefined;
}

/** Commands with their comments in one column. */
export function renderCommands(...rows: [command: string, comment?: string][]): string | undefined {
  const width = Math.max(0, ...rows.map(([command, comment]) => (comment ? command.length : 0)));
  const lines = rows.map(([command, comment]) => {
    if (!comment) return command;
    return command ? `${command.padEnd(width)}   ${dim(`# ${comment}`)}` : dim(`# ${comment}`);
  });
  return lines.length > 0 ? renderNext(...lines) : undefined;
}

function renderNextStep(result: UpgradeResult): string | undefined {
  const { status, branch, worktree, inPlace, files, otherAttempts = [] } = result;
  if (!branch || !worktree) return undefined;
  // Unnamed, the command could pick another attempt.
  const finish = (flag: string): string => `forkline upgrade ${flag}${otherAttempts.length > 0 ? ` ${branch}` : ''}`;
  const drop: [string, string] = [finish('--abort'), 'or drop the attempt'];
  if (status === 'ready') {
    const review: [string, string][] = files.some((file) => file.resolutions)
      ? [['forkline diff --resolved', 'review what was settled']]
      : [];
    return renderCommands(...review, [finish('--promote'), 'add --push to push it'], drop);
  }
  const enter: [string][] = inPlace ? [] : [[`cd ${quoteForShell(worktree)}`]];
  if (status !== 'conflicts')
    return renderCommands(...enter, ['', 'mend what is listed above'], [finish('--resume')], drop);
  const which = otherAttempts.length > 0 ? ` --branch ${branch}` : '';
  const place = inPlace ? '' : ` in ${quoteForShell(worktree)}`;
  return renderCommands(
    [`forkline resolve -i${which}`, 'answer them, one key each'],
    [`forkline conflicts${which}`, 'or read why each one conflicts'],
    ['', `or edit them${place}, then \`git add\` or \`git rm\` each`],
    [finish('--resume')],
    drop,
  );
}
