import type { Plan } from '../../plan/types.js';
import { AUDIT_KIND_NAMES, AUDIT_KINDS, type AuditKind, type AuditLevel } from '../../project/manifest/audit-kinds.js';
import type { Manifest } from '../../project/manifest/schema.js';
import type { Project } from '../../project/project.js';
import { mapInBatches } from '../../system/batches.js';
import { diffTrees } from '../../system/git/trees.js';
import { listRequirements } from '../preserve.js';
import type { Finding } from '../types.js';
import { findBrokenFiles } from './broken-files.js';
import { findBrokenImports } from './broken-imports.js';
import { findCommentedPatterns } from './commented-patterns.js';
import { findUndoneChanges } from './lines/undone-changes.js';
import { listChanges } from './list-changes.js';
import { findMigrationHazards } from './migrations/hazards.js';
import type { Observation, Subject } from './subject.js';

type Finder = (subject: Subject) => Promise<Observation[]>;

/** The function that looks for each kind. One that serves several kinds runs once. */
const FINDERS: Record<AuditKind, Finder> = {
  syntax: findBrokenFiles,
  duplicate: findBrokenFiles,
  'dangling-name': findBrokenFiles,
  'broken-import': findBrokenImports,
  'clashing-edits': findBrokenFiles,
  migration: findMigrationHazards,
  'lost-lines': findUndoneChanges,
  'returned-lines': findUndoneChanges,
  'dropped-upstream': findUndoneChanges,
  'commented-pattern': findCommentedPatterns,
};

export interface AuditRequest extends Pick<Subject, 'tree' | 'edits' | 'unresolved'> {
  /** The merges that led to the tree, in order. `edits` is measured from the last one's tree. */
  plans: Plan[];
  /** Merges of the real branch's own new commits. They are not audited, but explain what they changed. */
  catchUps?: Plan[];
  renames: ReadonlyMap<string, string>;
  /** Where each mustPreserve pattern was found. */
  foundIn: Promise<ReadonlyMap<string, string>>;
}

/** Looks for what a merge broke without a conflict, or a person broke while resolving one. */
export async function auditMerge(project: Project, request: AuditRequest): Promise<Finding[]> {
  const { repo, manifest } = project;
  const { plans, tree, unresolved, renames, foundIn, catchUps = [] } = request;
  const finders = new Set(
    AUDIT_KIND_NAMES.filter((kind) => levelOf(manifest, kind) !== 'off').map((kind) => FINDERS[kind]),
  );

  const observations: Observation[] = [];
  for (const [position, plan] of plans.entries()) {
    const [edits, changes] = await Promise.all([
      plan === plans.at(-1) ? request.edits : diffTrees(repo, plan.tree, tree, { renames: true }),
      listChanges(repo, plan, tree),
    ]);
    const laterSteps = [...plans.slice(position + 1), ...catchUps];
    const patterns = {
      // Patterns are compared with the fork as it was before the first merge.
      requirements: position === 0 ? listRequirements(manifest, project.rules) : [],
      rules: project.rules.follow(renames),
      foundIn,
    };
    const subject = { repo, manifest, plan, tree, edits, changes, unresolved, laterSteps, patterns };
    const found = await Promise.all(Array.from(finders, (find) => find(subject)));
    observations.push(...found.flat());
  }
  return applyLevels(manifest, observations);
}

/** The findings about migrations alone. They are known, and worth knowing, while conflicts remain. */
export async function auditMigrations({ repo, manifest }: Project, plans: Plan[]): Promise<Finding[]> {
  const tree = plans.at(-1)?.tree;
  if (!tree || levelOf(manifest, 'migration') === 'off') return [];
  const found = await mapInBatches(plans, async (plan) =>
    findMigrationHazards({ repo, plan, tree, changes: await listChanges(repo, plan, tree) }),
  );
  return applyLevels(manifest, found.flat());
}

function levelOf(manifest: Manifest, kind: AuditKind): AuditLevel {
  return manifest.audit?.[kind] ?? AUDIT_KINDS[kind].defaultLevel;
}

function applyLevels(manifest: Manifest, observations: Observation[]): Finding[] {
  const distinct = new Map(observations.map((one) => [JSON.stringify(one), one]));
  return [...distinct.values()].flatMap((observation) => {
    const severity = levelOf(manifest, observation.kind);
    return severity === 'off' ? [] : [{ ...observation, severity }];
  });
}
