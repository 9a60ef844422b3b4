import type { Handler, Invocation } from '../command.js';
import { spellChoice, type ViewOptions } from './look-ahead.js';
import { renderStatus } from './print.js';
import { status } from './status.js';

export function readViewOptions({ options, has, value }: Invocation): ViewOptions {
  return { ...options, to: value('to'), base: value('base'), fromDir: value('from-dir'), fetch: !has('no-fetch') };
}

export const handleStatus: Handler = async (invocation) => {
  const options = readViewOptions(invocation);
  const result = await status(options);
  return { json: result, text: renderStatus(result, { all: invocation.has('all'), flags: spellChoice(options) }) };
};
