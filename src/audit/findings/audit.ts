import { listNames } from '../../plan/pair-changes.js';
import type { Plan } from '../../plan/types.js';
import type { Manifest } from '../../project/manifest/schema.js';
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

type Levels = Required<NonNullable<Manifest['audit']>>;

/** Certain breakage blocks. What may be a person's considered choice warns. */
const DEFAULT_LEVELS: Levels = {
  syntax: 'block',
  duplicate: 'block',
  'dangling-name': 'block',
  'broken-import': 'block',
  'lost-lines': 'warn',
  'commented-pattern': 'warn',
};

export interface AuditRequest extends Pick<Subject, 'tree' | 'edits' | 'unresolved'> {
  /** The merges that led to the tree, in order. `edits` is from the last one's. */
  plans: Plan[];
  renames: ReadonlyMap<string, string>;
  /** Where each mustPreserve pattern was found. */
  foundIn: Promise<ReadonlyMap<string, string>>;
}

/** Looks for what a merge broke without a conflict, or a person broke while resolving one. */
export async function auditMerge(project: Project, request: AuditRequest): Promise<Finding[]> {
  const { repo, manifest } = project;
  const { plans, tree, unresolved, renames, foundIn } = request;
  const levels: Record<string, Levels['syntax']> = { ...DEFAULT_LEVELS, ...manifest.audit };
  const unlessOff = (
    kinds: (keyof Levels)[],
    find: () => Promise<Observation[]>,
  ): Promise<Observation[]> | Observation[] => (kinds.every((kind) => levels[kind] === 'off') ? [] : find());

  const observations: Observation[] = [];
  for (const [position, plan] of plans.entries()) {
    const [edits, changes] = await Promise.all([
      plan === plans.at(-1) ? request.edits : diffTrees(repo, plan.tree, tree, { renames: true }),
      listChanges(repo, plan, tree),
    ]);
    const subject = { repo, plan, tree, edits, changes, unresolved };
    const later = new Set(
      plans.slice(position + 1).flatMap((next) => next.files.flatMap((file) => [file.path, ...listNames(file)])),
    );
    const patterns = {
      requirements: position === 0 ? listRequirements(manifest, project.rules) : [],
      rules: project.rules.follow(renames),
    };
    const found = await Promise.all([
      unlessOff(['syntax', 'duplicate', 'dangling-name'], () => findBrokenFiles(subject)),
      unlessOff(['broken-import'], () => findBrokenImports(subject)),
      unlessOff(['lost-lines'], () => findLostLines(subject, later)),
      unlessOff(['commented-pattern'], async () =>
        findCommentedPatterns(subject, { ...patterns, foundIn: await foundIn }),
      ),
    ]);
    observations.push(...found.flat());
  }
  const distinct = new Map(observations.map((one) => [JSON.stringify(one), one]));
  return [...distinct.values()].flatMap((observation) => {
    const severity = levels[observation.kind];
    return severity === 'block' || severity === 'warn' ? [{ ...observation, severity }] : [];
  });
}
