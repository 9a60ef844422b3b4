import { refuse } from '../../system/errors.js';
import { toTerminal } from '../../system/text/terminal.js';

export interface Choice {
  value: string;
  label: string;
  /** Shown beside the choice while the cursor is on it. */
  hint?: string;
}

/** Labels often hold upstream's words, and the prompt library prints them as they are. */
function toPlainLine(text: string): string {
  return toTerminal(text.replace(/\s*[\n\t]\s*/g, ' '), false);
}

function requireAnswer<Answer>(answer: Answer | symbol): Answer {
  if (typeof answer === 'symbol') throw refuse('cancelled', 'Cancelled. Nothing was changed.');
  return answer;
}

/** The values of at least one choice, in the order given. Call it only when `invocation.interactive` is true. */
export async function chooseMany(message: string, choices: Choice[]): Promise<string[]> {
  const { multiselect } = await import('@clack/prompts');
  const options = choices.map(({ value, label, hint }) => ({
    value,
    label: toPlainLine(label),
    hint: hint ? toPlainLine(hint) : undefined,
  }));
  const chosen = requireAnswer<string[]>(
    await multiselect({ message: toPlainLine(message), options, required: true, output: process.stderr }),
  );
  return choices.map(({ value }) => value).filter((value) => chosen.includes(value));
}

/** Enter alone means no. Call it only when `invocation.interactive` is true. */
export async function confirm(message: string): Promise<boolean> {
  const prompts = await import('@clack/prompts');
  return requireAnswer<boolean>(
    await prompts.confirm({ message: toPlainLine(message), initialValue: false, output: process.stderr }),
  );
}
