import * as v from 'valibot';
import { field, seconds, text } from './fields.js';

const TRIES = 'must be a whole number from 1 to 10';

export const resolverOptions = v.strictObject({
  run: v.pipe(text, v.description("A shell command, run in a private folder that holds one file's sides.")),
  timeout: field('Seconds for one try. Default: 300.', seconds),
  tries: field(
    'How often it is asked about one file. Default: 3.',
    v.pipe(v.number(), v.integer(TRIES), v.minValue(1, TRIES), v.maxValue(10, TRIES)),
  ),
  env: field('Names of the environment variables that it needs, such as its API key.', v.array(text)),
});

/** Top-level manifest keys. */
export const automationKeys = {
  resolver: field(
    'A command that is offered the conflicts that remain. `FORKLINE_RESOLVER` overrides it. Default: none.',
    v.union([text, resolverOptions]),
  ),
};
