import { isHunk, listQuestions } from '../../report/conflicts/outline.js';
import type { ExplainedConflict } from '../../report/conflicts/types.js';
import { indent, joinSections, renderNext } from '../../report/terminal/sections.js';
import { bold, dim, green, yellow } from '../../system/text/terminal.js';
import { count, quoteForShell } from '../../system/text/words.js';
import { describeFinish, renderExplanation, renderHeading, spellBranchFlag, wrap } from '../shared/print-conflict.js';
import type { ConflictsResult } from './conflicts.js';

/** Rows of each side's diff in the list of all conflicts. */
const SHOWN_ROWS = 6;

export function renderConflictList(result: ConflictsResult, view: { whole: boolean; branch?: string }): string {
  const { files, branch, worktree } = result;
  if (files.length === 0)
    return joinSections(green(bold('No conflict is left.')), renderNext(describeFinish(branch, view.branch)));
  const questions = files.flatMap(listQuestions);
  const suggested = questions.filter((question) => question.suggested).length;
  const headline = `${yellow(bold(`${count(files.length, 'conflict needs', 'conflicts need')} you:`))} ${count(questions.length, 'question')}, ${suggested} with a suggestion.`;
  const [only] = view.whole && files.length === 1 ? files : [];
  const resolve = `forkline resolve${spellBranchFlag(view.branch)}`;
  return joinSections(
    branch ? `${headline}\n${dim(`The files are in ${worktree}`)}` : headline,
    ...files.map((file) => renderFile(file, view.whole)),
    renderNext(
      `${resolve} -i   ${dim('# answer them, one key each')}`,
      ...(suggested > 0 && !view.whole ? [`${resolve} --take suggested   ${dim('# or take the suggestions')}`] : []),
      `${resolve} ${only ? quoteForShell(only.path) : '<path>'} --take <choice> [--hunk <n>]`,
    ),
  );
}

function renderFile(file: ExplainedConflict, whole: boolean): string {
  const blocks = listQuestions(file).map((question) => {
    const choices = question.choices.map(({ name, effect }) =>
      isHunk(question) && (name === 'ours' || name === 'theirs') ? name : `${name} (${effect})`,
    );
    return [
      renderHeading(file, question),
      renderExplanation(file, question, whole ? Infinity : SHOWN_ROWS),
      indent(dim(wrap(`Choices: ${choices.join(', ')}`, 2))),
    ].join('\n');
  });
  return joinSections(...blocks);
}
