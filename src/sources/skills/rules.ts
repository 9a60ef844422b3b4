import { RuleSet } from '../../project/manifest/rule-set.js';
import type { Manifest } from '../../project/manifest/schema.js';
import { takesTheirs } from '../../project/manifest/strategies.js';

type Rules = NonNullable<Manifest['rules']>;

function toMerge(rule: Rules[string] | undefined): Rules[string] {
  return { ...(typeof rule === 'object' && rule), strategy: 'merge' };
}

/** The manifest's rules, with `paths` merged whatever their strategy. */
export function mergingPaths(manifest: Manifest, paths: string[]): RuleSet {
  const written = new Map(Object.entries(manifest.rules ?? {}));
  // Of two keys for one path, the later wins.
  const others = [...written].filter(([key]) => !paths.includes(key));
  const merged = paths.map((path) => [path, toMerge(written.get(path))]);
  return new RuleSet({ ...manifest, rules: Object.fromEntries([...others, ...merged]) });
}

/** The rule without the answers to conflicts that discard the fork's edits. */
function dropTheirAnswers(rule: Rules[string]): Rules[string] {
  if (typeof rule === 'string') return rule;
  const keys = Object.entries(rule.keys ?? {}).filter(([, strategy]) => !takesTheirs(strategy));
  return { ...rule, keys: Object.fromEntries(keys), onConflict: rule.onConflict === 'ours' ? 'ours' : undefined };
}

/** For taking a skill out or putting it back, where "theirs" is no state of upstream's that could be accepted. */
export function withoutAccepting(manifest: Manifest): RuleSet {
  const rules = Object.entries(manifest.rules ?? {}).map(([key, rule]) => {
    const strategy = typeof rule === 'string' ? rule : rule.strategy;
    return [key, dropTheirAnswers(takesTheirs(strategy) ? toMerge(rule) : rule)];
  });
  return new RuleSet({ ...manifest, rules: Object.fromEntries(rules) });
}
