import type { PathRule, RuleSet } from '../project/manifest/rule-set.js';
import { keepsOurs, needsReview, takesTheirs } from '../project/manifest/strategies.js';
import { type Change, isSameEntry } from '../system/git/trees.js';
import { placeAt, type TreeEdit } from '../system/git/write-tree.js';
import { listParents } from '../system/text/path-bytes.js';
import { findMergedPath, haveSameState, isEditedByFork, listNames } from './pair-changes.js';
import type { DroppedChange, FileVersions } from './types.js';

export type Action =
  /** git merges it. */
  | 'merge'
  /** A rule keeps the fork's version, or it is a new part of a removed feature. */
  | 'hold'
  /** The user left it out of this upgrade. */
  | 'defer'
  /** The fork deleted it, and upstream's change does not bring it back. */
  | 'stay-deleted'
  /** Upstream's version replaces the fork's edits. */
  | 'accept'
  /** git merges it, and it then waits for a person. */
  | 'review';

/** What the rules want for one file, before git merges anything. */
export interface Decision extends FileVersions {
  action: Action;
  rule: PathRule;
  /** Why it is held although no rule says so: it belongs to a feature that the fork removed. */
  withheld?: string;
  /** What its `keys` took out of the sides. */
  dropped?: DroppedChange[];
  /** Its `keys` could not be applied, so it waits for review. */
  keysFailed?: boolean;
}

/** The names that some files take up: their own paths and their folders. A file and a folder cannot share a name. */
class OccupiedPaths {
  private readonly files: Set<string>;
  private readonly folders: Set<string>;

  constructor(paths: string[]) {
    this.files = new Set(paths);
    this.folders = new Set(paths.flatMap(listParents));
  }

  has(path: string): boolean {
    return this.files.has(path);
  }

  /** True when a file at `path` would replace a folder, or sit below a file. */
  obstructs(path: string): boolean {
    return this.folders.has(path) || listParents(path).some((parent) => this.files.has(parent));
  }
}

export interface DecideInput {
  files: FileVersions[];
  forkChanges: Change[];
  /** Left out, the merge is git's own: no strategy applies. */
  rules?: RuleSet;
  defer?: (path: string) => boolean;
  withheld?: Map<string, string>;
}

export function decide({ files, forkChanges, rules, defer, withheld }: DecideInput): Decision[] {
  if (!rules) return files.map((file) => ({ ...file, action: 'merge', rule: { strategy: 'merge', engine: true } }));
  const forkPaths = forkChanges.flatMap((change) => change.to?.path ?? []);
  const forkFiles = new OccupiedPaths(forkPaths);
  const decisions = files.flatMap((file) => applyRules(file, rules));
  for (const decision of decisions) {
    const why = decision.theirs && withheld?.get(decision.theirs.path);
    // An accept-upstream rule asks for every file that it covers.
    if (why && decision.action === 'merge' && !takesTheirs(decision.rule.strategy))
      Object.assign(decision, { action: 'hold', withheld: why });
    const leftOut =
      decision.action !== 'hold' && !haveSameState(decision) && listNames(decision).some((name) => defer?.(name));
    if (leftOut) decision.action = 'defer';
    // Taking upstream's file must not replace another file of the fork's. git makes that a conflict.
    if (decision.action === 'accept' && decision.theirs) {
      const path = findMergedPath(decision);
      const taken = forkFiles.obstructs(path) || (forkFiles.has(path) && path !== decision.ours?.path);
      if (taken) decision.action = 'merge';
    }
  }
  holdObstructed(decisions, forkPaths, rules);
  return decisions;
}

function applyRules(file: FileVersions, rules: RuleSet): Decision[] {
  const { base, ours, theirs } = file;
  let rule = rules.resolve(...listNames(file));
  // Upstream cannot have the fork's edits discarded by moving their file to an accepted path.
  if (base && takesTheirs(rule.strategy)) rule = rules.resolve(...listNames({ base, ours }));
  const movedByUpstream = base && theirs && theirs.path !== base.path;
  const newPathRule = movedByUpstream ? rules.resolve(theirs.path) : undefined;
  const movedToKeptPath = newPathRule && keepsOurs(newPathRule.strategy) && !keepsOurs(rule.strategy);
  if (!movedToKeptPath || haveSameState(file)) return [{ base, ours, theirs, rule, action: chooseAction(file, rule) }];

  // Nothing may arrive at a kept path, so the file stays where it was.
  if (!takesTheirs(rule.strategy)) return [{ ...file, rule: newPathRule, action: 'hold' }];
  // The old path follows upstream, so the move counts as a deletion there and as an addition that is passed over.
  return [
    { base, ours, rule, action: chooseAction({ base, ours }, rule) },
    { theirs, rule: newPathRule, action: 'hold' },
  ];
}

function chooseAction(file: FileVersions, { strategy }: PathRule): Action {
  if (haveSameState(file)) return 'merge';
  if (keepsOurs(strategy)) return 'hold';
  if (takesTheirs(strategy)) return isEditedByFork(file) ? 'accept' : 'merge';
  if (needsReview(strategy)) return isEditedByFork(file) || file.ours?.path !== file.base?.path ? 'review' : 'merge';
  return file.base && !file.ours ? 'stay-deleted' : 'merge';
}

export function isPassedOver({ action }: Decision): boolean {
  return action === 'hold' || action === 'defer';
}

/** Where upstream swaps a kept file for a folder, or the reverse, what it puts in the way is passed over too. */
function holdObstructed(decisions: Decision[], forkPaths: string[], rules: RuleSet): void {
  const arrivals = decisions.filter(({ base, theirs }) => theirs && theirs.path !== base?.path);
  if (arrivals.length === 0) return;
  const listKept = (action: Action): string[] =>
    decisions
      .filter((decision) => decision.action === action && decision.ours)
      .flatMap(({ base, ours }) => listNames({ base, ours }));
  const kept = new OccupiedPaths([
    ...listKept('hold'),
    ...forkPaths.filter((path) => keepsOurs(rules.resolve(path).strategy)),
  ]);
  const deferred = new OccupiedPaths(listKept('defer'));
  for (const decision of arrivals) {
    const path = decision.theirs?.path ?? '';
    if (isPassedOver(decision)) continue;
    if (kept.obstructs(path))
      Object.assign(decision, { action: 'hold', rule: { ...decision.rule, strategy: 'keep-ours', key: undefined } });
    else if (deferred.obstructs(path)) decision.action = 'defer';
  }
}

/**
 * Rules are applied by editing the sides before git merges them: a change that is passed over is taken out of
 * upstream's tree, and an accepted one is put into the fork's. Renames and folder moves then need no special case.
 */
export function editSides(decisions: Decision[]): { ours: TreeEdit[]; theirs: TreeEdit[] } {
  const edits = { ours: [] as TreeEdit[], theirs: [] as TreeEdit[] };
  for (const decision of decisions) {
    const { action, base, ours, theirs } = decision;
    if (action === 'merge' || action === 'review') continue;
    const movedByFork = action === 'accept' && ours && theirs && findMergedPath(decision) !== theirs.path;
    if (action === 'accept') {
      if (ours) edits.ours.push(placeAt(ours.path, undefined));
      if (theirs) edits.ours.push(placeAt(findMergedPath(decision), theirs));
      if (!movedByFork) continue;
    }
    if (theirs) edits.theirs.push(placeAt(theirs.path, undefined));
    // If both sides seemed to delete the file, git could take an unrelated new one for its rename, and conflict.
    if (base && (ours || base.path === theirs?.path)) edits.theirs.push(base);
  }
  return edits;
}

/** True when both sides changed the file's content, in different ways. */
export function isEditedByBoth({ base, ours, theirs }: FileVersions): boolean {
  return Boolean(ours && theirs && ours.oid !== base?.oid && theirs.oid !== base?.oid && !isSameEntry(ours, theirs));
}
