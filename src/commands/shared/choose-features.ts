import { isOpen, MAINTENANCE } from '../../sources/picks/choose.js';
import { count } from '../../system/text/words.js';
import type { Invocation, Output } from '../command.js';
import { type FeaturesOptions, listFeatures } from '../features/features.js';
import { describeContents } from '../features/print.js';
import { chooseMany } from '../terminal/prompts.js';

export const NOTHING_TO_CHOOSE: Output = { text: 'Upstream has no feature left that is neither here nor skipped.' };

export function readFeaturesOptions({ options, has, value }: Invocation): FeaturesOptions {
  return { ...options, to: value('to'), fetch: !has('no-fetch') };
}

/** The ids that were typed, or else chosen on a terminal. Undefined when there is nothing to choose from. */
export async function askForIds(
  invocation: Invocation,
  question: string,
): Promise<{ ids: string[]; fetch?: false } | undefined> {
  if (invocation.args.length > 0 || invocation.has('undo') || !invocation.interactive) return { ids: invocation.args };
  const { features, maintenance } = await listFeatures(readFeaturesOptions(invocation));
  const choices = features.filter(isOpen).map((feature) => ({
    value: feature.id,
    label: `${feature.id}  ${feature.title}`,
    hint: describeContents(feature),
  }));
  const openMaintenance = maintenance.filter(isOpen).length;
  if (openMaintenance > 0)
    choices.push({ value: MAINTENANCE, label: 'All maintenance', hint: count(openMaintenance, 'change') });
  // Do not fetch again: the user must get the features that they were shown.
  return choices.length > 0 ? { ids: await chooseMany(question, choices), fetch: false } : undefined;
}
