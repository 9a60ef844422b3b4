import { isHunk } from '../../../report/conflicts/outline.js';
import type { ConflictChoice, ExplainedConflict, ExplainedHunk } from '../../../report/conflicts/types.js';
import { indent } from '../../../report/terminal/sections.js';
import { bold, cyan, dim, green } from '../../../system/text/terminal.js';
import { cutToFit, renderExplanation, renderHeading } from '../../shared/print-conflict.js';
import { measureWidth } from '../../terminal/output.js';

/** The question on the screen. */
export interface Turn {
  conflict: ExplainedConflict;
  question: ExplainedHunk | ExplainedConflict;
  number: number;
  total: number;
  /** The questions that can be answered together with this one, such as `all 18 files that upstream deleted`. */
  group?: string;
}

/** Rows of each side's diff, so that a question fits a screen of 24 lines. */
const SHOWN_ROWS = 4;
/** Lines of the merged text shown above and below a hunk in the whole view. */
const CONTEXT = 3;

export const HELP = `o, t   keep your version, or take upstream's
O, T   take your whole file, or upstream's; only before its first answer
3 to 6 take one of the other choices
y      take the suggestion
a      give the next answer to the whole group
r      give the next answer to the whole file, and remember it as a rule
v      view the whole hunk in its place, and what each choice would write
e      edit the file; it is staged once no marker is left
s      skip this question
u      undo the last answer or skip
q      quit; your answers are kept, as they are after Ctrl-C`;

export function keyOf({ name }: ConflictChoice, index: number): string {
  return { ours: 'o', theirs: 't', 'our-file': 'O', 'their-file': 'T' }[name] ?? String(index + 1);
}

export function renderTurn(turn: Turn): string {
  const { conflict, question, number, total } = turn;
  const rule = `── ${number} of ${total} `.padEnd(Math.min(measureWidth(), 100), '─');
  const explanation = renderExplanation(conflict, question, SHOWN_ROWS);
  return ['', dim(rule), renderHeading(conflict, question), explanation, renderMenu(turn)].join('\n');
}

function renderMenu({ conflict, question, group }: Turn): string {
  const choices = question.choices.map((choice, index) => {
    const mark = choice.name === question.suggested ? green('  ← y, suggested') : '';
    return `  ${bold(keyOf(choice, index))}  ${choice.effect}${mark}`;
  });
  const actions = ['v view', 'e edit', 'r remember', 's skip', 'u undo', 'q quit', '? help'];
  const wider = [
    ...(group ? [`${bold('a')}  answer ${group}…`] : []),
    ...(isHunk(question) && conflict.choices.length > 0 ? [`${bold('O')}, ${bold('T')}  one side's whole file`] : []),
  ];
  return [
    '',
    ...choices,
    ...(wider.length > 0 ? [`  ${wider.join('   ')}`] : []),
    dim(`  ${actions.join('   ')}`),
  ].join('\n');
}

/** Both changes in full, and each choice between the lines around it. `marked` is the file's text. */
export function renderWholeView(turn: Turn, marked: string): string {
  const { conflict, question } = turn;
  const blocks = [renderExplanation(conflict, question, Infinity)];
  if (isHunk(question)) {
    const { start, end } = question.place;
    const toLines = (text: string): string[] => (text ? text.replace(/\r?\n$/, '').split(/\r?\n/) : []);
    const toContext = (lines: string[]): string[] => lines.map((line) => dim(`  ${cutToFit(line, 4)}`));
    const above = toContext(toLines(marked.slice(0, start)).slice(-CONTEXT));
    const below = toContext(toLines(marked.slice(end)).slice(0, CONTEXT));
    for (const [index, choice] of question.choices.entries()) {
      const lines = toLines(choice.text).map((line) => `│ ${line}`);
      blocks.push(indent([cyan(`${keyOf(choice, index)}  ${choice.effect}`), ...above, ...lines, ...below].join('\n')));
    }
  }
  return `\n${blocks.join('\n\n')}\n${renderMenu(turn)}`;
}
