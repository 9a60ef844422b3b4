import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Picked } from '../../attempt/conflicts/choose/compose-edits.js';
import type { Undo } from '../../attempt/conflicts/choose/write-edits.js';
import { findNarrowestRule, type ProposedRule } from '../../plan/rules/narrowest-rule.js';
import { writeRulesInMerge } from '../../project/write-rules.js';
import { listQuestions } from '../../report/conflicts/outline.js';
import { refuse } from '../../system/errors.js';
import { readIfPresent, writeAtomically } from '../../system/files/store.js';
import { stagePaths } from '../../system/git/checkout.js';
import type { Stop } from '../shared/find-stop.js';

/** A rule that was written for an answer. */
export interface RememberedRule extends ProposedRule {
  /** The manifest. */
  file: string;
}

/** The narrowest rule for each answered file. Refuses when an answer cannot become a rule. */
export async function proposeRules({ project, plan }: Stop, picks: Picked[]): Promise<ProposedRule[]> {
  const rules: ProposedRule[] = [];
  for (const conflict of new Set(picks.map((pick) => pick.conflict))) {
    const names = picks.filter((pick) => pick.conflict === conflict).map(({ choice }) => choice.name);
    const [side] = names;
    const noRule = (why: string): Error =>
      refuse('no-rule', `No rule can repeat that answer to ${conflict.path}: ${why}. Nothing was changed.`);
    if ((side !== 'ours' && side !== 'theirs') || names.some((name) => name !== side))
      throw noRule('a rule gives a file to ours or to theirs');
    if (names.length < listQuestions(conflict).length) throw noRule('a rule answers all of its hunks alike');
    const rule = await findNarrowestRule(project, plan, conflict.path, side);
    if (!rule) throw noRule(conflict.reason);
    rules.push(rule);
  }
  return rules;
}

/** Adds the rules to the manifest, where they are committed with the merge. */
export async function writeProposedRules(
  { project, checkout }: Stop,
  proposed: ProposedRule[],
): Promise<{ rules: RememberedRule[]; undo: Undo }> {
  if (proposed.length === 0) return { rules: [], undo: async () => {} };
  // A manifest that git does not track is changed in the user's own checkout, so both places are noted.
  const places = [checkout.root, project.repo.root].map((root) =>
    resolve(root, project.manifestFile ?? 'forkline.json'),
  );
  const before = new Map(places.map((place) => [place, readIfPresent(place)]));
  const changes = proposed.map(({ key, rule }) => ({ key, add: rule }));
  const { file, location } = await writeRulesInMerge(project, checkout, changes);
  const after = readIfPresent(location) as Buffer;
  const undo = async (): Promise<void> => {
    if (!readIfPresent(location)?.equals(after))
      throw refuse('conflict-edited', `${file} changed meanwhile, and is left as it is.`);
    const earlier = before.get(location);
    if (earlier) writeAtomically(location, earlier);
    else rmSync(location);
    if (!earlier || (await checkout.objects.read(`HEAD:${file}`))) await stagePaths(checkout, [file]);
  };
  return { rules: proposed.map((rule) => ({ ...rule, file })), undo };
}
