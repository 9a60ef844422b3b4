import { mergeFile } from '../../engine/index.js';
import type { MergeInput } from '../../engine/types.js';
import type { KeyRules } from '../../project/manifest/rule-set.js';
import type { RuleOptions } from '../../project/manifest/schema.js';
import { needsReview } from '../../project/manifest/strategies.js';
import type { Project } from '../../project/project.js';
import { listSome } from '../../system/text/words.js';
import { spellKey } from '../data/key-patterns.js';
import { isDataFile, readData } from '../data/read-data.js';
import { findStages, readSides } from '../settle.js';
import type { Plan, PlanFile } from '../types.js';
import { applyKeys, readDataSides } from './apply-keys.js';
import { guessCommand } from './guess-command.js';
import { takeSide } from './take-side.js';

/** An entry for the manifest's `rules`, to be added to what it already has under `key`. */
export interface ProposedRule {
  key: string;
  rule: RuleOptions;
  /** What the rule will do, for a person to judge. */
  why: string;
}

/** The rule that answers one of a plan's conflicts for `side` and does least besides. Undefined when no rule can. */
export async function findNarrowestRule(
  project: Project,
  plan: Plan,
  path: string,
  side: 'ours' | 'theirs',
): Promise<ProposedRule | undefined> {
  const file = plan.files.find((one) => one.path === path);
  if (file?.outcome !== 'conflict' || needsReview(file.strategy)) return undefined;
  const versions = findStages(plan.stages.filter((stage) => stage.path === path));
  const input = await readSides(project.repo, path, versions);
  const command = input && file.generated && (await guessCommand(project, plan.trees.ours, path, input.ours));
  if (command)
    return { key: path, rule: { regenerate: command }, why: `${file.generated}, so \`${command}\` will write it` };
  if (!file.answerable && !isPlainConflict(file)) return undefined;

  const whose = side === 'ours' ? 'your' : "upstream's";
  const keys = input && isDataFile(path) && !file.generated ? await findKeyRules(input, side) : undefined;
  if (!keys) return { key: path, rule: { onConflict: side }, why: `its conflicts will go to ${whose} side` };
  const why = `${listSome(keys.map(([key]) => key))} will have ${whose} value, and the rest will merge`;
  return { key: path, rule: { keys: Object.fromEntries(keys) }, why };
}

/** The reasons of the conflicts that one side's version settles. */
const PLAIN_REASONS =
  /^(both sides changed (the same lines|a binary file)|both sides added it|both sides moved this submodule|(upstream|you) deleted it)/;

/** A plan stored by an earlier release does not mark the conflicts that a rule can answer, so its reason must tell. */
function isPlainConflict({ path, reason, base, ours, theirs }: PlanFile): boolean {
  const versions = [base, ours, theirs].filter((version) => version !== undefined);
  return PLAIN_REASONS.test(reason) && versions.length > 1 && versions.every((version) => version.path === path);
}

/** Rules for the keys that are in conflict, if the file merges under them. */
async function findKeyRules(input: MergeInput, side: 'ours' | 'theirs'): Promise<KeyRules | undefined> {
  const files = await readDataSides(input);
  if (!files) return undefined;
  const readAnswer = async (taken: 'ours' | 'theirs'): Promise<Map<string, string> | undefined> => {
    const result = await takeSide(input, taken);
    return result && (await readData(input.path, result.content))?.values;
  };
  const [asOurs, asTheirs] = [await readAnswer('ours'), await readAnswer('theirs')];
  const { base, ours, theirs } = files;
  const contested = [...new Set([...ours.values.keys(), ...theirs.values.keys()])].filter((path) => {
    const differsThreeWays = new Set([base, ours, theirs].map(({ values }) => values.get(path))).size === 3;
    // The engine settles some of these, such as a dependency that both sides raised. Either answer then has one value.
    return differsThreeWays && (!asOurs || !asTheirs || asOurs.get(path) !== asTheirs.get(path));
  });
  const rules: KeyRules = contested.map((path) => [spellKey(path), side === 'ours' ? 'keep-ours' : 'accept-upstream']);
  const sides = rules.length > 0 && (await applyKeys(input, rules));
  return sides && (await mergeFile({ ...input, ours: sides.ours, theirs: sides.theirs })).clean ? rules : undefined;
}
