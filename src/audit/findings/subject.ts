import type { Plan } from '../../plan/types.js';
import type { AuditKind } from '../../project/manifest/audit-kinds.js';
import type { RuleSet } from '../../project/manifest/rule-set.js';
import type { Manifest } from '../../project/manifest/schema.js';
import type { Repository } from '../../system/git/repository.js';
import type { Change, Entry } from '../../system/git/trees.js';
import type { Requirement } from '../preserve.js';
import type { Finding } from '../types.js';

/** What the audit looks at: one merge, and the tree that it ended in. */
export interface Subject {
  repo: Repository;
  manifest: Manifest;
  plan: Plan;
  tree: string;
  /** How the tree differs from the plan's: by a person's hand, or by later steps. */
  edits: Change[];
  /** How the tree differs from the fork's. */
  changes: Change[];
  /** Conflicts that still wait for a person. */
  unresolved: Set<string>;
  /** The plans of the same attempt that came after this one. */
  laterSteps: Plan[];
  /** The mustPreserve patterns. */
  patterns: {
    requirements: Requirement[];
    rules: RuleSet;
    /** The file in which each was found, by `keyOf`. That search runs beside the audit. */
    foundIn: Promise<ReadonlyMap<string, string>>;
  };
}

/** A finding, before the manifest says how much it matters. */
export interface Observation extends Omit<Finding, 'severity'> {
  kind: AuditKind;
}

/** Gives what became of an entry, after these changes. */
export function followChanges(changes: Change[]): (entry: Entry) => Entry | undefined {
  const byPath = new Map(changes.flatMap((change) => (change.from ? [[change.from.path, change.to] as const] : [])));
  return (entry) => (byPath.has(entry.path) ? byPath.get(entry.path) : entry);
}
