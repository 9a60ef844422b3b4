import { listNames } from '../../plan/pair-changes.js';
import type { Plan } from '../../plan/types.js';
import { AUDIT_KIND_NAMES, AUDIT_KINDS, type AuditKind, type AuditLevel } from '../../project/manifest/audit-kinds.js';
import type { Project } from '../../project/project.js';
import { diffTrees } from '../../system/git/trees.js';
import { listRequirements } from '../preserve.js';
import type { Finding } from '../types.js';
import { findBrokenFiles } from './broken-files.js';
import { findBrokenImports } from './broken-imports.js';
import { findCommentedPatterns } from './commented-patterns.js';
import { listChanges } from './list-changes.js';
import { findLostLines } from './lost-lines.js';
import type { Observation, Subject } from './subject.js';

type Finder = (subject: Subject) => Promise<Observation[]>;

/** The function that looks for each kind. One that serves several kinds runs once. */
const FINDERS: Record<AuditKind, Finder> = {
  syntax: findBrokenFiles,
  duplicate: findBrokenFiles,
  'dangling-name': findBrokenFiles,
  'broken-import': findBrokenImports,
  'lost-lines': findLostLines,
  'commented-pattern': findCommentedPatterns,
};

export interface AuditRequest extends Pick<Subject, 'tree' | 'edits' | 'unresolved'> {
  /** The merges that led to the tree, in order. `edits` is measured from the last one's tree. */
  plans: Plan[];
  renames: ReadonlyMap<string, string>;
  /** Where each mustPreserve pattern was found. */
  foundIn: Promise<ReadonlyMap<string, string>>;
}

/** Looks for what a merge broke without a conflict, or a person broke while resolving one. */
export async function auditMerge(project: Project, request: AuditRequest): Promise<Finding[]> {
  const { repo, manifest } = project;
  const { plans, tree, unresolved, renames, foundIn } = request;
  const levelOf = (kind: AuditKind): AuditLevel => manifest.audit?.[kind] ?? AUDIT_KINDS[kind].defaultLevel;
  const finders = new Set(AUDIT_KIND_NAMES.filter((kind) => levelOf(kind) !== 'off').map((kind) => FINDERS[kind]));

  const observations: Observation[] = [];
  for (const [position, plan] of plans.entries()) {
    const [edits, changes] = await Promise.all([
      plan === plans.at(-1) ? request.edits : diffTrees(repo, plan.tree, tree, { renames: true }),
      listChanges(repo, plan, tree),
    ]);
    const editedLater = new Set(
      plans.slice(position + 1).flatMap((next) => next.files.flatMap((file) => [file.path, ...listNames(file)])),
    );
    const patterns = {
      // Patterns are compared with the fork as it was before the first merge.
      requirements: position === 0 ? listRequirements(manifest, project.rules) : [],
      rules: project.rules.follow(renames),
      foundIn,
    };
    const subject = { repo, manifest, plan, tree, edits, changes, unresolved, editedLater, patterns };
    const found = await Promise.all(Array.from(finders, (find) => find(subject)));
    observations.push(...found.flat());
  }
  const distinct = new Map(observations.map((one) => [JSON.stringify(one), one]));
  return [...distinct.values()].flatMap((observation) => {
    const severity = levelOf(observation.kind);
    return severity === 'off' ? [] : [{ ...observation, severity }];
  });
}
