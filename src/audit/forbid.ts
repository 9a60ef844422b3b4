import { findGlobRoot } from '../project/manifest/globs.js';
import { describePattern, findPattern, listMatchLines } from '../project/manifest/patterns.js';
import { RuleSet } from '../project/manifest/rule-set.js';
import type { Manifest } from '../project/manifest/schema.js';
import { listRequirements, type PreserveOptions, type Requirement } from './preserve.js';
import { BATCH, isSearched, readSearchedFiles } from './searched-text.js';
import type { Snapshot, Violation } from './types.js';

/** One violation for each file of `snapshot` that holds a mustNotAppear pattern. Needs no git. */
export async function findForbiddenPatterns(
  snapshot: Snapshot,
  manifest: Manifest,
  options: Pick<PreserveOptions, 'rules' | 'renames' | 'trace'> = {},
): Promise<Violation[]> {
  let rules = (options.rules ?? new RuleSet(manifest)).follow(options.renames ?? new Map());
  const banned = listRequirements(manifest, rules, 'mustNotAppear');
  if (banned.length === 0) return [];
  const all = (await snapshot.list()).filter((path) => isSearched(manifest, path));
  const unmatched = banned.flatMap(({ rule }) => (rule && !all.some(rule.matches) ? findGlobRoot(rule.key) : []));
  const moved = [...new Set(unmatched)].filter(Boolean);
  if (moved.length > 0 && options.trace) rules = rules.follow(await options.trace(moved));

  const covers = ({ rule }: Requirement, path: string): boolean => !rule || rules.listNames(path).some(rule.matches);
  const paths = all.filter((path) => banned.some((ban) => covers(ban, path)));
  const violations: Violation[] = [];
  for (let start = 0; start < paths.length; start += BATCH) {
    const files = await readSearchedFiles(snapshot, paths.slice(start, start + BATCH));
    for (const ban of banned) {
      const { pattern, rule } = ban;
      const inScope = files.filter(({ path }) => covers(ban, path));
      // Nearly always no file holds it, and one search of the whole batch shows that.
      if (
        findPattern(
          pattern,
          inScope.map(({ text }) => text),
        ) === -1
      )
        continue;
      for (const { path, text, isCut } of inScope) {
        const [line] = listMatchLines(pattern, text);
        if (line === undefined) continue;
        const about = { pattern: describePattern(pattern), intent: rule?.intent, rule: rule?.key };
        violations.push({ kind: 'forbidden-pattern', path, line: isCut ? undefined : line, ...about });
      }
    }
  }
  return violations;
}
