import type { Plan } from '../../plan/types.js';
import type { Repository } from '../../system/git/repository.js';
import type { Change, Entry } from '../../system/git/trees.js';
import type { Finding } from '../types.js';

/** One merge, and the tree that it ended in. */
export interface Subject {
  repo: Repository;
  plan: Plan;
  tree: string;
  /** How the tree differs from the plan's: by a person's hand, or by later steps. */
  edits: Change[];
  /** How the tree differs from the fork's. */
  changes: Change[];
  /** Conflicts that still wait for a person. */
  unresolved: Set<string>;
}

/** A finding, before the manifest says how much it matters. */
export type Observation = Omit<Finding, 'severity'>;

/** Gives what became of an entry, after these changes. */
export function followChanges(changes: Change[]): (entry: Entry) => Entry | undefined {
  const byPath = new Map(changes.flatMap((change) => (change.from ? [[change.from.path, change.to] as const] : [])));
  return (entry) => (byPath.has(entry.path) ? byPath.get(entry.path) : entry);
}
