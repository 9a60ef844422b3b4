import { findGlobRoot } from '../project/manifest/globs.js';
import { describePattern, findPattern, PATTERN_LISTS, type PatternList } from '../project/manifest/patterns.js';
import { type Rule, RuleSet } from '../project/manifest/rule-set.js';
import type { Manifest, Pattern } from '../project/manifest/schema.js';
import { BATCH, isSearched, readSearchedFiles } from './searched-text.js';
import type { Snapshot, Violation } from './types.js';

/** One pattern, and where it must be, or must not be. No rule means anywhere. */
export interface Requirement {
  pattern: Pattern;
  rule?: Rule;
}

export interface PreserveOptions {
  /** Old path to new path, for files known to have moved. */
  renames?: ReadonlyMap<string, string>;
  /** Looks in history for where these files or folders went. Asked only about patterns that seem lost. */
  trace?: (paths: string[]) => Promise<ReadonlyMap<string, string>>;
  /** Where each pattern was last found, by `keyOf`. Tried first, and brought up to date. */
  foundIn?: Map<string, string>;
  /** Files to search before the others: those that the fork changed. */
  listLikely?: () => Promise<string[]> | string[];
  /** The manifest's own, where the caller has them already. */
  rules?: RuleSet;
}

export function listRequirements(
  manifest: Manifest,
  rules: RuleSet = new RuleSet(manifest),
  list: PatternList = 'mustPreserve',
): Requirement[] {
  return [
    ...rules.rules.flatMap((rule) => (rule[list] ?? []).map((pattern) => ({ pattern, rule }))),
    ...(manifest[list] ?? []).map((pattern) => ({ pattern })),
  ];
}

/** How many patterns the manifest has, of both kinds. */
export function countPatterns(manifest: Manifest): number {
  const rules = new RuleSet(manifest);
  return PATTERN_LISTS.flatMap((list) => listRequirements(manifest, rules, list)).length;
}

export function keyOf({ pattern, rule }: Requirement): string {
  return JSON.stringify([rule?.key, pattern]);
}

/** Every mustPreserve pattern that `snapshot` lacks. Needs no git. */
export async function findLostPatterns(
  snapshot: Snapshot,
  manifest: Manifest,
  options: PreserveOptions = {},
): Promise<Violation[]> {
  const { foundIn = new Map<string, string>() } = options;
  let rules = (options.rules ?? new RuleSet(manifest)).follow(options.renames ?? new Map());
  const wanted = new Set(listRequirements(manifest, rules));
  const searched = new Map<Requirement, string>();

  const search = async (paths: string[]): Promise<void> => {
    for (let start = 0; start < paths.length && wanted.size > 0; start += BATCH) {
      const batch = paths.slice(start, start + BATCH).filter((path) => isSearched(manifest, path));
      const open = [...wanted];
      const scoped = open.some(({ rule }) => rule) ? batch : [];
      const covering = new Map(scoped.map((path) => [path, new Set(rules.findRules(path).map((rule) => rule.key))]));
      const covers = ({ rule }: Requirement, path: string): boolean =>
        !rule || covering.get(path)?.has(rule.key) === true;
      const files = await readSearchedFiles(
        snapshot,
        batch.filter((path) => open.some((requirement) => covers(requirement, path))),
      );
      for (const requirement of open) {
        const inScope = files.filter((file) => covers(requirement, file.path));
        if (inScope[0]) searched.set(requirement, inScope[0].path);
        const texts = inScope.map((file) => file.text);
        const found = inScope.length > 0 ? inScope[findPattern(requirement.pattern, texts)] : undefined;
        if (found) foundIn.set(keyOf(requirement), found.path);
        if (found) wanted.delete(requirement);
      }
    }
  };

  // Most patterns are in the file their rule names, where they were last time, or in a file that the fork changed.
  const guesses = [...wanted].flatMap((one) =>
    one.rule && !one.rule.glob ? one.rule.key : (foundIn.get(keyOf(one)) ?? []),
  );
  await search([...new Set(guesses)]);
  // A rule for one file that exists has no other place to look in.
  const wasSearchedByName = (one: Requirement): boolean => one.rule !== undefined && searched.get(one) === one.rule.key;
  const isSearchOver = (): boolean => [...wanted].every(wasSearchedByName);
  const likely = new Set(isSearchOver() ? [] : await options.listLikely?.());
  await search([...likely]);
  if (!isSearchOver()) await search((await snapshot.list()).filter((path) => !likely.has(path)));

  const roots = [...wanted].flatMap((one) => (one.rule && !wasSearchedByName(one) ? findGlobRoot(one.rule.key) : []));
  if (roots.length > 0 && options.trace) {
    const traced = await options.trace([...new Set(roots)]);
    rules = rules.follow(traced);
    await search([...new Set([...traced.values(), ...(options.renames?.values() ?? [])])]);
  }
  for (const requirement of wanted) foundIn.delete(keyOf(requirement));
  return [...wanted].map((requirement) => describeLoss(requirement, searched.get(requirement)));
}

function describeLoss({ pattern, rule }: Requirement, searchedIn: string | undefined): Violation {
  const single = rule && !rule.glob && searchedIn && !searchedIn.startsWith(`${rule.key}/`);
  return {
    kind: rule && !searchedIn ? 'missing-file' : 'lost-pattern',
    path: single ? searchedIn : (rule?.key ?? null),
    pattern: describePattern(pattern),
    intent: rule?.intent,
    ...(single && searchedIn !== rule.key && { rule: rule.key }),
  };
}
