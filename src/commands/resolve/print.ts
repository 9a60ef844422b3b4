import { isBlocked } from '../../audit/types.js';
import { groupBy, groupPaths, nameEveryPath } from '../../report/terminal/names.js';
import type { Foldable } from '../../report/terminal/page.js';
import { joinSections, renderList, renderNext, renderNotices, renderRows } from '../../report/terminal/sections.js';
import { renderVerdict } from '../../report/terminal/verdict.js';
import { EXIT } from '../../system/errors.js';
import { bold, dim, green, red, showPath, yellow } from '../../system/text/terminal.js';
import { count, quoteForShell } from '../../system/text/words.js';
import type { Output } from '../command.js';
import { describeFinish, spellBranchFlag } from '../shared/print-conflict.js';
import type { AnswerResult } from './answer-conflicts.js';

/** `named` is the branch that the user gave, if they gave one. */
export function presentAnswers(result: AnswerResult, named: string | undefined, listAnswers = true): Output {
  const { conflicts, rules, notices } = result;
  const text = joinSections(
    renderHeadline(result),
    listAnswers && renderAnswers(result),
    listAnswers && renderRenumbering(result, named),
    renderList(
      `Remembered in ${rules[0]?.file}`,
      rules.map(({ key, why }) => `${showPath(key)}  ${dim(why)}`),
    ),
    renderList('Still open', conflicts.map(showPath)),
    renderVerdict(result),
    renderNotices(notices),
    renderNextStep(result, named),
  );
  return { exitCode: conflicts.length > 0 || isBlocked(result) ? EXIT.needsPerson : EXIT.done, json: result, text };
}

function renderHeadline(result: AnswerResult): string {
  const { answered, conflicts } = result;
  const done = `${count(answered.length, 'question')} answered.`;
  if (conflicts.length > 0)
    return `${yellow(bold(`${count(conflicts.length, 'conflict still needs', 'conflicts still need')} you.`))} ${done}`;
  if (isBlocked(result)) return `${red(bold('No conflict is left, but this merge is not sound.'))} ${done}`;
  return `${green(bold('No conflict is left.'))} ${done}`;
}

/** An answer overrules one side, so every form of this section names each file. */
function renderAnswers({ answered, staged }: AnswerResult): Foldable | undefined {
  const entries = [...groupBy(answered, ({ path }) => path)].map(([path, answers]) => {
    const effects = [...new Set(answers.map(({ effect }) => effect))].join('; ');
    const hunks = answers.map(({ hunk }) => hunk).join(', ');
    return { path, label: staged.includes(path) ? effects : `${effects} for hunk ${hunks}` };
  });
  const whole = renderRows(
    'Answered',
    entries.map(({ path, label }) => `${showPath(path)}  ${dim(label)}`),
  );
  const shorten = (width: number): string[] =>
    nameEveryPath(groupPaths(entries), width).map((lines) => [bold('Answered'), ...lines].join('\n'));
  return whole ? { whole, shorten } : undefined;
}

/** `--hunk` counts the hunks that a file has now, so the numbers that the user has just read are out of date. */
function renderRenumbering({ answered, staged }: AnswerResult, named: string | undefined): string | undefined {
  const [first, second] = answered.filter(({ path }) => !staged.includes(path));
  if (!first?.hunk) return undefined;
  const example = second ? '' : ` If there was a hunk ${first.hunk + 1}, it is now hunk ${first.hunk}.`;
  const command = `forkline conflicts${spellBranchFlag(named)} ${second ? '<path>' : quoteForShell(first.path)}`;
  return `${yellow('The hunks that are left are now counted from 1.')}${example}\nTheir new numbers: ${command}`;
}

function renderNextStep(result: AnswerResult, named: string | undefined): string {
  const finish = describeFinish(result.branch, named);
  if (isBlocked(result)) return renderNext(dim('# mend what is listed above, then `git add` it'), finish);
  if (result.conflicts.length === 0) return renderNext(finish);
  return renderNext(
    `forkline resolve -i${spellBranchFlag(named)}   ${dim('# answer the rest')}`,
    `forkline conflicts${spellBranchFlag(named)}    ${dim('# or read about them')}`,
  );
}
