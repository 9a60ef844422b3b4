import { findRequirement } from '../../audit/moved-patterns.js';
import type { Violation } from '../../audit/types.js';
import type { RuleChange } from '../../project/manifest/change-rules.js';
import type { PatternList } from '../../project/manifest/patterns.js';
import type { Project } from '../../project/project.js';

/** A pattern that `accept` moved or dropped. */
export interface PatternChange {
  list: PatternList;
  pattern: string;
  /** The rule that had it. Null for a top-level pattern. */
  rule: string | null;
  /** The file whose rule has it now. Missing when it was dropped. */
  movedTo?: string;
}

export interface PatternChanges {
  patterns: PatternChange[];
  changes: RuleChange[];
  /** The violations that these changes do not end. */
  remaining: Violation[];
}

/** The smallest changes to the manifest that end the `chosen` ones among `violations`. */
export function planPatternChanges(project: Project, violations: Violation[], chosen: Violation[]): PatternChanges {
  const planned: PatternChanges = { patterns: [], changes: [], remaining: [] };
  for (const violation of violations) {
    const { kind, pattern, movedTo } = violation;
    // A mustNotAppear pattern may be in several files. To drop it for one would let it into the others unseen.
    const alike = violations.filter((other) => identify(other) === identify(violation));
    if (kind === 'conflict-markers' || !alike.every((other) => chosen.includes(other))) {
      planned.remaining.push(violation);
      continue;
    }
    if (violation !== alike[0]) continue;
    const list = kind === 'forbidden-pattern' ? 'mustNotAppear' : 'mustPreserve';
    const key = findRuleKey(violation);
    planned.patterns.push({ list, pattern, rule: key ?? null, movedTo });
    // An intent is worth keeping by itself, unless its file is gone or it has gone along with a pattern.
    const prune = kind === 'missing-file' || chosen.some((other) => other.movedTo && findRuleKey(other) === key);
    planned.changes.push({ key, drop: { list, pattern }, prune });
    const moved = movedTo && findRequirement(project, violation);
    if (moved) {
      const hasIntent = project.rules.rules.some((rule) => rule.key === movedTo && rule.intent);
      const intent = hasIntent ? undefined : violation.intent;
      planned.changes.push({ key: movedTo, add: { intent, mustPreserve: [moved.pattern] } });
    }
  }
  return planned;
}

function findRuleKey({ kind, rule, path }: Violation): string | undefined {
  return kind === 'forbidden-pattern' ? rule : (rule ?? path ?? undefined);
}

function identify(violation: Violation): string {
  return JSON.stringify([violation.kind, findRuleKey(violation), violation.pattern]);
}
