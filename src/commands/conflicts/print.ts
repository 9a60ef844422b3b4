import { isHunk, listQuestions } from '../../report/conflicts/outline.js';
import type { ExplainedConflict } from '../../report/conflicts/types.js';
import type { Foldable, Page } from '../../report/terminal/page.js';
import {
  indent,
  joinSections,
  renderCommands,
  renderNext,
  renderRows,
  shortenRows,
} from '../../report/terminal/sections.js';
import { bold, clipText, dim, green, showPath, yellow } from '../../system/text/terminal.js';
import { count, quoteForShell } from '../../system/text/words.js';
import { describeFinish, renderExplanation, renderHeading, spellBranchFlag, wrap } from '../shared/print-conflict.js';
import type { ConflictsResult } from './conflicts.js';

/** Rows of each side's diff: when every conflict is explained, and when there is room only for the first. */
const SHOWN_ROWS = { every: 6, first: 3 };

export function renderConflictList(result: ConflictsResult, view: { whole: boolean; branch?: string }): Page {
  const { files, branch, worktree } = result;
  if (files.length === 0)
    return joinSections(green(bold('No conflict is left.')), renderNext(describeFinish(branch, view.branch)));
  const questions = files.flatMap(listQuestions);
  const suggested = questions.filter((question) => question.suggested).length;
  const headline = `${yellow(bold(`${count(files.length, 'conflict needs', 'conflicts need')} you:`))} ${count(questions.length, 'question')}, ${suggested} with a suggestion.`;
  const [only] = view.whole && files.length === 1 ? files : [];
  const resolve = `forkline resolve${spellBranchFlag(view.branch)}`;
  const others: [string, string][] = [
    [`forkline conflicts${spellBranchFlag(view.branch)} <path>`, 'or read one in full'],
  ];
  if (suggested > 0) others.unshift([`${resolve} --take suggested`, 'or take the suggestions']);
  const renumbering: [string, string] = ['', "each answer renumbers the file's later hunks, so start with the last"];
  return joinSections(
    branch ? `${headline}\n${dim(`The files are in ${worktree}`)}` : headline,
    view.whole ? renderFiles(files, Infinity) : renderOverview(files),
    renderCommands(
      [`${resolve} -i`, 'answer them, one key each'],
      ...(view.whole ? [] : others),
      [`${resolve} ${only ? quoteForShell(only.path) : '<path>'} --take <choice> [--hunk <n>]`],
      ...(files.some(({ hunks }) => hunks.length > 1) ? [renumbering] : []),
    ),
  );
}

/** Every conflict if there is room. Otherwise the first question, and a line for each file. */
function renderOverview(files: ExplainedConflict[]): Foldable {
  const rows = files.map((file) => {
    const questions = listQuestions(file);
    const suggested = questions.filter((question) => question.suggested).length;
    const what = file.hunks.length > 0 ? count(file.hunks.length, 'hunk') : file.reason;
    return `${showPath(file.path)}  ${dim(suggested > 0 ? `${what}, ${suggested} suggested` : what)}`;
  });
  const [first = '', ...later] = files.slice(0, 2).flatMap((file) => renderQuestions(file, SHOWN_ROWS.first));
  const shorten = (width: number): string[] => {
    const sample = first.replace(/.+/g, (line) => clipText(line, 2 * width));
    const lists = shortenRows(rows, width, { least: 3, clip: true });
    const withList = (shown: string[]): string => `${sample}\n\n${renderRows('Files in conflict', shown)}`;
    return [...(later.length > 0 ? lists.map(withList) : [sample]), renderFiles(files, SHOWN_ROWS.every)];
  };
  return { whole: renderFiles(files, Infinity), shorten };
}

function renderFiles(files: ExplainedConflict[], mostRows: number): string {
  return files.flatMap((file) => renderQuestions(file, mostRows)).join('\n\n');
}

function renderQuestions(file: ExplainedConflict, mostRows: number): string[] {
  return listQuestions(file).map((question) => {
    const choices = question.choices.map(({ name, effect }) =>
      isHunk(question) && (name === 'ours' || name === 'theirs') ? name : `${name} (${effect})`,
    );
    return [
      renderHeading(file, question),
      renderExplanation(file, question, mostRows),
      indent(dim(wrap(`Choices: ${choices.join(', ')}`, 2))),
    ].join('\n');
  });
}
