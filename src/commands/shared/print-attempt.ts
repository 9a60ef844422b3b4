import { isRemoval, qualifyReady, type UpgradeResult } from '../../report/result.js';
import { colourDiff } from '../../report/terminal/colour-diff.js';
import {
  hasLoss,
  renderConflicts,
  renderLosses,
  renderRoutine,
  renderSettled,
  renderTotals,
} from '../../report/terminal/files.js';
import { type Foldable, type Page, renderWhole, SCREEN } from '../../report/terminal/page.js';
import {
  indent,
  joinSections,
  renderCommands,
  renderList,
  renderNotices,
  renderProblem,
  renderRows,
} from '../../report/terminal/sections.js';
import { renderFaults, renderVerdict } from '../../report/terminal/verdict.js';
import { bold, dim, green, red, yellow } from '../../system/text/terminal.js';
import { count, quoteForShell, shortId } from '../../system/text/words.js';
import { compareStops, hasTakenStep, renderChanges } from './print-changes.js';
import { renderChecks } from './print-checks.js';

/** The verdict, then the details in groups, then the next step. */
export function renderUpgrade(result: UpgradeResult): Page {
  const { status, branch, files, conflicts } = result;
  return joinSections(
    [renderHeadline(result), ...describeTotals(result)].join('\n'),
    renderDetails(result),
    (branch !== null || status === 'planned') && renderConflicts(conflicts, files),
    status === 'planned' ? renderFaults(result) : renderVerdict(result),
    renderEnding(result),
  );
}

/**
 * For `--resume`: what has changed since the attempt last stopped, and what needs the user now. The rest was shown
 * before. Once the attempt is ready, all that was lost is named again, because the user is about to decide.
 */
export function renderResumed(result: UpgradeResult, before: UpgradeResult): Page {
  const { status, files, conflicts } = result;
  const changes = renderChanges(compareStops(before, result));
  if (status === 'ready') return renderUpgrade(result).toSpliced(1, 0, ...joinSections(changes));

  const tookStep = hasTakenStep(before, result);
  // While a step waits for its conflicts, its findings are made afresh each time, and the journal has none of them.
  const earlier = status === 'conflicts' && !tookStep ? result.findings : before.findings;
  const [newWarnings, oldWarnings] = divide(
    result.findings.filter(({ severity }) => severity === 'warn'),
    earlier,
    ({ kind, path, message }) => `${kind} ${path} ${message}`,
  );
  const [newFiles, oldFiles] = divide(files, before.files, ({ path, reason }) => `${path} ${reason}`);
  const [newNotices, oldNotices] = divide(result.notices, before.notices, ({ message }) => message);
  const [newSteps, oldSteps] = divide(result.steps, before.steps, ({ title, outcome }) => `${title} ${outcome}`);
  const findings = [...result.findings.filter(({ severity }) => severity === 'block'), ...newWarnings];
  const { manifestEdit, accepted } = result;
  const isEditNew = JSON.stringify(manifestEdit) !== JSON.stringify(before.manifestEdit);

  const shownBefore = joinSections(
    ...describeTotals(result),
    renderDetails({ ...result, files: oldFiles, steps: oldSteps }),
    !tookStep && renderConflicts(conflicts, files),
    renderFaults({
      violations: [],
      findings: oldWarnings,
      accepted,
      manifestEdit: isEditNew ? undefined : manifestEdit,
    }),
    renderNotices(oldNotices),
  );
  const promise = oldFiles.some(hasLoss) ? ' (all that was lost is named again before you promote)' : '';
  return joinSections(
    renderHeadline(result),
    changes,
    { whole: renderWhole(shownBefore), count: `what is the same as last time${promise}`, onRequest: true },
    renderDetails({ ...result, files: newFiles, steps: newSteps }),
    tookStep && renderConflicts(conflicts, files),
    renderVerdict({ violations: result.violations, findings, manifestEdit: isEditNew ? manifestEdit : undefined }),
    renderEnding({ ...result, notices: newNotices, report: undefined }),
  );
}

/** The items that `earlier` lacks, and those that it has. */
function divide<Item>(items: Item[], earlier: Item[], keyOf: (item: Item) => string): [fresh: Item[], old: Item[]] {
  const known = new Set(earlier.map(keyOf));
  return [items.filter((item) => !known.has(keyOf(item))), items.filter((item) => known.has(keyOf(item)))];
}

function describeTotals(result: UpgradeResult): string[] {
  const { status, base, target, files, conflicts } = result;
  if (status === 'up-to-date' || files.length === 0) return [];
  const range = base && target && base !== target ? dim(` (${shortId(base)}..${shortId(target)})`) : '';
  return [renderTotals(files, conflicts, isRemoval(result)) + range];
}

/** What the steps did to the files. */
function renderDetails(result: UpgradeResult): Page {
  const { status, files, conflicts, steps } = result;
  const setAside = steps.flatMap(({ title, setAside }) =>
    setAside ? [[`${title}: ${setAside.reason}`, ...setAside.hints.map((hint) => indent(hint))].join('\n')] : [],
  );
  const taken = steps
    .filter((step) => step.outcome !== 'set-aside')
    .map((step) => `${step.title}  ${dim(describeOutcome(step, result))}`);
  return joinSections(
    steps.length > 1 && renderList('Steps', taken, { least: 3 }),
    renderRows('Set aside', setAside),
    renderRoutine(files, conflicts, isRemoval(result)),
    renderLosses(files),
    renderSettled(files),
    status === 'planned' && renderDiffs(result.diffs),
  );
}

function renderDiffs(diffs: string[]): Foldable | undefined {
  if (diffs.length === 0) return undefined;
  const render = (shown: string[]): string => shown.map(colourDiff).join('\n\n');
  const shorten = (): string[] =>
    diffs.slice(1, SCREEN.lines).map((_, i) => {
      return `${render(diffs.slice(0, i + 1))}\n${dim(`and ${count(diffs.length - i - 1, 'more diff')}`)}`;
    });
  return { whole: render(diffs), shorten, count: `diffs (${diffs.length})` };
}

function renderEnding(result: UpgradeResult): Page {
  return joinSections(
    renderChecks(result),
    renderProblem(result.problem),
    renderNotices(result.notices),
    result.report && { whole: dim(`Report: ${result.report}`), count: "the report's path" },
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
