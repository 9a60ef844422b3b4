import { isOpen, MAINTENANCE } from '../../sources/picks/choose.js';
import { count } from '../../system/text/words.js';
import type { Handler, Invocation } from '../command.js';
import { chooseMany } from '../terminal/prompts.js';
import { presentPhaseOne, readPhaseOneOptions } from '../upgrade/handle-phase-one.js';
import { listFeatures } from './features.js';
import { describeContents, renderFeatures, renderPick, renderSkip } from './print.js';

function readSpanOptions({ options, has, value }: Invocation): Invocation['options'] & { to?: string; fetch: boolean } {
  return { ...options, to: value('to'), fetch: !has('no-fetch') };
}

export const handleFeatures: Handler = async (invocation) => {
  const result = await listFeatures(readSpanOptions(invocation));
  return { json: result, text: renderFeatures(result, invocation.has('all')) };
};

/** The ids that were typed, or else chosen on a terminal. Undefined when there is nothing to choose from. */
async function askForIds(
  invocation: Invocation,
  question: string,
): Promise<{ ids: string[]; fetch?: false } | undefined> {
  if (invocation.args.length > 0 || invocation.has('undo') || !invocation.interactive) return { ids: invocation.args };
  const { features, maintenance } = await listFeatures(readSpanOptions(invocation));
  const choices = features.filter(isOpen).map((feature) => ({
    value: feature.id,
    label: `${feature.id}  ${feature.title}`,
    hint: describeContents(feature),
  }));
  const upkeep = maintenance.filter(isOpen).length;
  if (upkeep > 0) choices.push({ value: MAINTENANCE, label: 'All maintenance', hint: count(upkeep, 'change') });
  // What is taken must be what was shown, so there is no second fetch.
  return choices.length > 0 ? { ids: await chooseMany(question, choices), fetch: false } : undefined;
}

const NOTHING_OPEN = { text: 'Upstream has no feature left that is neither here nor skipped.' };

export const handlePick: Handler = async (invocation) => {
  const chosen = await askForIds(invocation, 'Which features do you want?');
  if (!chosen) return NOTHING_OPEN;
  const { pick } = await import('../pick/pick.js');
  const choice = {
    to: invocation.value('to'),
    alone: invocation.has('alone'),
    undo: invocation.has('undo'),
    ...chosen,
  };
  const result = await pick({ ...readPhaseOneOptions(invocation), ...choice });
  const output = presentPhaseOne(result);
  return { ...output, text: renderPick(result) ?? output.text };
};

export const handleSkip: Handler = async (invocation) => {
  const undo = invocation.has('undo');
  const chosen = await askForIds(invocation, 'Which features do you refuse?');
  if (!chosen) return NOTHING_OPEN;
  const result = await (await import('../skip/skip.js')).skip({
    ...readSpanOptions(invocation),
    ...chosen,
    undo,
  });
  return { json: result, text: renderSkip(result) };
};
