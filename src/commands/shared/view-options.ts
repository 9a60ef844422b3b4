import type { Invocation } from '../command.js';
import type { ViewOptions } from './look-ahead.js';

/** The options behind `VIEW_FLAGS`. */
export function readViewOptions({ options, has, value }: Invocation): ViewOptions {
  return { ...options, to: value('to'), base: value('base'), fromDir: value('from-dir'), fetch: !has('no-fetch') };
}
