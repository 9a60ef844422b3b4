import { explainConflict, readHistory } from '../../../attempt/conflicts/explain/explain.js';
import { withLock } from '../../../attempt/journal/lock.js';
import { isHunk } from '../../../report/conflicts/outline.js';
import type { ConflictChoice } from '../../../report/conflicts/types.js';
import { indent } from '../../../report/terminal/sections.js';
import { mapInBatches } from '../../../system/batches.js';
import { EXIT, ForklineError } from '../../../system/errors.js';
import { decodeText } from '../../../system/text/decode.js';
import { bold, dim, green, red, showPath, yellow } from '../../../system/text/terminal.js';
import { count } from '../../../system/text/words.js';
import type { Output } from '../../command.js';
import type { ConflictsOptions } from '../../conflicts/conflicts.js';
import { findStop } from '../../shared/find-stop.js';
import { presentPhaseOne } from '../../shared/phase-one.js';
import { wrap } from '../../shared/print-conflict.js';
import { selectConflicts } from '../../shared/select-conflicts.js';
import { editFile } from '../../terminal/editor.js';
import { INTERRUPT, Keyboard } from '../../terminal/keyboard.js';
import { printText } from '../../terminal/output.js';
import { resumeAndRecall } from '../../upgrade/finish.js';
import { summariseAnswers } from '../answer-conflicts.js';
import { applyRules } from '../apply-picks.js';
import { SUGGESTED } from '../pick-choices.js';
import { presentAnswers } from '../print.js';
import { HELP, keyOf, renderTurn, renderWholeView, type Turn } from './screen.js';
import { type Reach, Walk } from './walk.js';

const QUIT_KEYS = ['q', INTERRUPT];

/** Goes through the conflicts with one key for each, and ends by offering to resume the attempt. */
export async function runInteractively(options: ConflictsOptions): Promise<Output> {
  const walk = await startWalk(options);
  const keyboard = new Keyboard();
  keyboard.open();
  const ending = await askAll(walk, keyboard).finally(() => keyboard.close());
  if (ending === 'resume') {
    const { result, before } = await resumeAndRecall({ ...options, branch: walk.stop.branch ?? undefined });
    return presentPhaseOne(result, before);
  }
  const applied = walk.steps.flatMap((step) => step.applied ?? []);
  printText('');
  return presentAnswers(await summariseAnswers(walk.stop, applied, options), options.branch, false);
}

async function startWalk(options: ConflictsOptions): Promise<Walk> {
  const found = await findStop(options);
  const paths = selectConflicts(found, options.paths ?? [], options);
  const stop = await withLock(found.checkout, () => applyRules(found, options));
  const history = await readHistory(stop, paths);
  return new Walk(stop, history, await mapInBatches(paths, (path) => explainConflict(stop, history, path)), options);
}

async function askAll(walk: Walk, keyboard: Keyboard): Promise<'resume' | 'stop'> {
  for (;;) {
    const turn = await walk.ask();
    try {
      const ending = await (turn ? askOne(walk, turn, keyboard) : askToResume(walk, keyboard));
      if (ending) return ending;
    } catch (error) {
      // A refusal has changed nothing, so the question is simply put again.
      if (!(error instanceof ForklineError) || error.exitCode !== EXIT.refused) throw error;
      say(red(wrap([error.message, ...error.hints].join(' '), 2)));
    }
  }
}

function say(text: string): void {
  printText(indent(text));
}

/** Reads keys until one of them changes something. */
async function askOne(walk: Walk, turn: Turn, keyboard: Keyboard): Promise<'stop' | undefined> {
  printText(renderTurn(turn));
  const reach: Reach = { all: false, always: false };
  for (;;) {
    const key = await keyboard.readKey();
    const take = findChoice(turn, key, reach.all);
    if (QUIT_KEYS.includes(key)) return 'stop';
    if (take) return void (await answer(walk, turn, take, reach));
    if (key === 'e') return void (await edit(walk, turn, keyboard));
    if (key === 's') return void walk.skip();
    if (key === 'u' && (await undo(walk))) return undefined;
    if (key === 'a' && turn.group) {
      reach.all = !reach.all;
      say(reach.all ? describeGroup(walk, turn) : 'The next key answers only this one.');
    } else if (key === 'r') {
      reach.always = !reach.always;
      say(reach.always ? bold('Press o or t: it answers the whole file, and becomes a rule. r cancels.') : 'No rule.');
    } else if (key === 'v') {
      const content = await walk.stop.read(turn.conflict.path);
      printText(renderWholeView(turn, (content && decodeText(content)?.text) ?? ''));
    } else if (key === '?') say(`\n${HELP}`);
    else if (key !== 'u' && key.trim()) say(dim('That key does nothing here. Press ? for help.'));
  }
}

function findChoice({ conflict, question }: Turn, key: string, all: boolean): string | undefined {
  if (key === 'y') return question.suggested || all ? SUGGESTED : undefined;
  const hasKey = (choice: ConflictChoice, index: number): boolean => keyOf(choice, index) === key;
  return (question.choices.find(hasKey) ?? conflict.choices.find(hasKey))?.name;
}

function describeGroup(walk: Walk, { conflict, group }: Turn): string {
  const files = conflict.hunks.length > 0 ? [] : [conflict, ...walk.listAlike(conflict)];
  const rows = files.map(({ path, notes }) =>
    [`  ${showPath(path)}`, ...notes.map((note) => indent(dim(wrap(note, 6)), '    '))].join('\n'),
  );
  return ['', ...rows, bold(`The next key answers ${group}.`), dim('Press a again to cancel.')].join('\n');
}

async function answer(walk: Walk, turn: Turn, take: string, reach: Reach): Promise<void> {
  const { answered, staged, rules, notices } = await walk.answer(turn, take, reach);
  const what = answered.length === 1 ? answered[0]?.effect : `${count(answered.length, 'question')} answered`;
  say(green(`✓ ${what}`) + dim(staged.length > 0 ? `; ${count(staged.length, 'file')} staged` : ''));
  for (const { message } of notices) say(yellow(wrap(`${message} Press u to undo.`, 2)));
  for (const { key, why } of rules) say(green(wrap(`✓ new rule for ${showPath(key)}: ${why}`, 2)));
}

async function edit(walk: Walk, { conflict, question }: Turn, keyboard: Keyboard): Promise<void> {
  keyboard.close();
  const failure = await editFile(walk.stop.checkout, conflict.path, isHunk(question) ? question.place.line : 1);
  keyboard.open();
  if (failure) say(red(wrap(failure, 2)));
  else if (await walk.stageIfFinished(conflict)) say(green('✓ edited by hand') + dim('; 1 file staged'));
}

async function undo(walk: Walk): Promise<boolean> {
  const undone = await walk.undo();
  say(dim(undone ? 'Undone.' : 'There is nothing to undo.'));
  return undone;
}

async function askToResume(walk: Walk, keyboard: Keyboard): Promise<'resume' | 'stop' | undefined> {
  if (!walk.stop.branch || walk.stop.open.length > 0) return 'stop';
  printText(
    `\n${bold('All answered. Resume the upgrade, and run its checks?')}\n${dim('  y yes   n not now   u undo')}`,
  );
  for (;;) {
    const key = await keyboard.readKey();
    if (key === 'y') return 'resume';
    if (key === 'n' || QUIT_KEYS.includes(key)) return 'stop';
    if (key === 'u' && (await undo(walk))) return undefined;
  }
}
