import { findGlobRoot } from '../project/manifest/globs.js';
import { isNamedManifest, isOwnFile } from '../project/manifest/own-files.js';
import { replacePackageKey } from '../project/manifest/package-key.js';
import { describePattern, findPattern } from '../project/manifest/patterns.js';
import { type Rule, RuleSet } from '../project/manifest/rule-set.js';
import type { Manifest, Pattern } from '../project/manifest/schema.js';
import { toSearchedText } from './searched-text.js';
import type { Snapshot, Violation } from './types.js';

/** One pattern, and where it must be. No rule means anywhere. */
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

/** Files in memory at once. */
const BATCH = 128;

export function listRequirements(manifest: Manifest, rules: RuleSet = new RuleSet(manifest)): Requirement[] {
  return [
    ...rules.rules.flatMap((rule) => (rule.mustPreserve ?? []).map((pattern) => ({ pattern, rule }))),
    ...(manifest.mustPreserve ?? []).map((pattern) => ({ pattern })),
  ];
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
      const batch = paths
        .slice(start, start + BATCH)
        .filter((path) => !isOwnFile(path) && !isNamedManifest(manifest, path));
      const open = [...wanted];
      const scoped = open.some(({ rule }) => rule) ? batch : [];
      const covering = new Map(scoped.map((path) => [path, new Set(rules.findRules(path).map((rule) => rule.key))]));
      const covers = ({ rule }: Requirement, path: string): boolean =>
        !rule || covering.get(path)?.has(rule.key) === true;
      const files = await readTexts(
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

async function readTexts(snapshot: Snapshot, paths: string[]): Promise<{ path: string; text: string }[]> {
  const contents = await Promise.all(paths.map((path) => snapshot.read(path)));
  return paths.flatMap((path, i) => {
    const content = contents[i];
    if (!content) return [];
    // A manifest in package.json spells out every pattern, and must not count as holding them.
    const own = (path === 'package.json' && replacePackageKey(content, undefined)) || content;
    return [{ path, text: toSearchedText(own) }];
  });
}

function describeLoss({ pattern, rule }: Requirement, searchedIn: string | undefined): Violation {
  const single = rule && !rule.glob && searchedIn && !searchedIn.startsWith(`${rule.key}/`);
  return {
    kind: rule && !searchedIn ? 'missing-file' : 'lost-pattern',
    path: single ? searchedIn : (rule?.key ?? null),
    pattern: describePattern(pattern),
    intent: rule?.intent,
  };
}
