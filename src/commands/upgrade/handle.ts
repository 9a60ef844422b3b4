import { resolve } from 'node:path';
import type { Risk } from '../../project/manifest/schema.js';
import { resolveFolder } from '../../project/options.js';
import type { Handler, Invocation } from '../command.js';
import { describeMisuse } from '../misuse.js';
import { presentPhaseOne, readPhaseOneOptions } from '../shared/phase-one.js';
import { presentResult } from '../shared/present-result.js';
import { renderAbort, renderPromotion } from './print.js';

const MODES = ['resume', 'abort', 'promote'] as const;

/** Flags that choose what to merge, or how. They mean nothing once an attempt exists. */
const STARTING_FLAGS = ['to', 'base', 'exclude', 'only-risk', 'from-dir', 'skills', 'hops-only', 'dry-run', 'in-place'];

function chooseMode({ has, args }: Invocation): (typeof MODES)[number] | undefined {
  const misuse = (message: string, ...hints: string[]): Error => describeMisuse(message, { name: 'upgrade' }, ...hints);
  const [mode, second] = MODES.filter(has);
  const stray = second ?? (mode && STARTING_FLAGS.find(has));
  if (stray) throw misuse(`--${mode} cannot be combined with --${stray}.`);
  if (has('push') && mode !== 'promote') throw misuse('--push goes with --promote.');
  if (!mode && args[0])
    throw misuse(
      `"${args[0]}" needs --resume, --abort or --promote.`,
      `To take that ref of upstream's: forkline upgrade --to ${args[0]}`,
    );
  return mode;
}

export const handleUpgrade: Handler = async (invocation) => {
  const { args, has, value, values } = invocation;
  const mode = chooseMode(invocation);
  const options = readPhaseOneOptions(invocation);
  if (!mode) {
    const { upgrade } = await import('./upgrade.js');
    const fromDir = value('from-dir');
    const result = await upgrade({
      ...options,
      to: value('to'),
      base: value('base'),
      exclude: values('exclude'),
      fromDir: fromDir && resolve(resolveFolder(options), fromDir),
      onlyRisk: value('only-risk') as Risk | undefined,
      skills: has('skills'),
      hopsOnly: has('hops-only'),
      strict: has('strict'),
    });
    return presentPhaseOne(result);
  }
  const { abort, promote, resumeAndRecall } = await import('./finish.js');
  const named = { ...options, branch: args[0] };
  if (mode === 'resume') {
    const { result, before } = await resumeAndRecall(named);
    return presentPhaseOne(result, before);
  }
  if (mode === 'abort') {
    const aborted = await abort(named);
    return presentResult(aborted, renderAbort(aborted));
  }
  const promoted = await promote({ ...named, push: has('push') });
  return presentResult(promoted, renderPromotion(promoted));
};
