import { checkTree } from '../../audit/check-tree.js';
import { findGoverning } from '../../audit/manifest-edit.js';
import { snapshotWorkTree } from '../../audit/snapshots.js';
import type { Violation } from '../../audit/types.js';
import type { Sides } from '../../engine/types.js';
import type { Plan } from '../../plan/types.js';
import { findPattern } from '../../project/manifest/patterns.js';
import type { Pattern } from '../../project/manifest/schema.js';
import type { Project } from '../../project/project.js';
import type { Repository } from '../../system/git/repository.js';
import { listUnmerged } from '../../system/git/status.js';
import { type Entry, isRegularFile } from '../../system/git/trees.js';
import { decodeText } from '../../system/text/decode.js';
import type { Conflict } from './resolver/conflict.js';

/** A merge that waits in a checkout for its conflicts to be resolved. */
export interface StoppedMerge {
  project: Project;
  checkout: Repository;
  plan: Plan;
}

export function readStages(plan: Plan, path: string): Partial<Sides<Entry>> {
  // These are the numbers that git's index gives to the three versions of a conflicted file.
  const find = (number: number) => plan.stages.find((stage) => stage.path === path && stage.stage === number);
  return { base: find(1), ours: find(2), theirs: find(3) };
}

/** Every name of a conflicted file, the fork's first: a rule follows a file that moved. */
export function listNamesOf({ project, plan }: StoppedMerge, path: string): string[] {
  const file = plan.files.find((one) => one.path === path);
  const names = [file?.ours?.path, path, file?.base?.path, file?.theirs?.path].filter((name) => name !== undefined);
  return project.rules.follow(new Map(plan.renames)).listNames(...names);
}

/** The mustPreserve patterns of the file's rules, and those of the whole project. */
export function listPatternsOf(merge: StoppedMerge, path: string): Pattern[] {
  const { rules, manifest } = merge.project;
  return [...rules.findRules(...listNamesOf(merge, path)), manifest].flatMap((rule) => rule.mustPreserve ?? []);
}

/**
 * The patterns that the checkout would lose, and the markers that would be left, if `path` held `content` or was
 * deleted.
 */
export async function findViolationsWith(
  { project, checkout, plan }: StoppedMerge,
  path: string,
  content: Uint8Array | undefined,
): Promise<Violation[]> {
  const files = snapshotWorkTree(checkout);
  const governing = await findGoverning(project, [plan], files.read);
  const checkWith = (version: Uint8Array | undefined): Promise<Violation[]> =>
    checkTree(governing.project, {
      snapshot: { list: files.list, read: async (other) => (other === path ? version : files.read(other)) },
      renames: new Map(plan.renames),
      likely: [path, ...plan.forkChanges.flatMap((change) => change.to?.path ?? [])],
      markerPaths: [path],
      trusted: [plan.trees.ours, plan.trees.theirs],
    });
  const found = await checkWith(content);
  if (found.length === 0) return found;
  // If a pattern is also missing with the fork's version of this file, another file lost it, and not this answer.
  const { ours } = readStages(plan, path);
  const lostElsewhere = await checkWith(
    ours && isRegularFile(ours) ? await checkout.objects.readBlob(ours.oid) : undefined,
  );
  return found.filter(
    (one) => !lostElsewhere.some(({ path, pattern }) => path === one.path && pattern === one.pattern),
  );
}

/** Undefined unless the path is a regular file wherever it is present. A side that lacks it is empty. */
export async function openConflict(merge: StoppedMerge, path: string): Promise<Conflict | undefined> {
  const { project, checkout, plan } = merge;
  const stages = readStages(plan, path);
  if (Object.values(stages).some((entry) => entry && !isRegularFile(entry))) return undefined;
  const read = async (entry: Entry | undefined): Promise<Buffer> =>
    entry ? checkout.objects.readBlob(entry.oid) : Buffer.of();
  const contents = {
    base: await read(stages.base),
    ours: await read(stages.ours),
    theirs: await read(stages.theirs),
    merged: (await checkout.objects.readFile(plan.tree, path)) ?? Buffer.of(),
  };
  const names = listNamesOf(merge, path);
  const ours = decodeText(contents.ours)?.text ?? '';
  return {
    path,
    contents,
    intent: project.rules.resolve(...names).intent,
    patterns: listPatternsOf(merge, path).filter((pattern) => findPattern(pattern, [ours]) === 0),
    findViolations: (content) => findViolationsWith(merge, path, content),
  };
}

/** The entry that `path` has once it holds `content`. Its mode is the one that the merge gave it. */
export async function storeResolution(
  { checkout, plan }: StoppedMerge,
  path: string,
  content: Uint8Array,
): Promise<Entry> {
  const { base, ours, theirs } = readStages(plan, path);
  const { mode } = (ours && ours.mode !== base?.mode ? ours : (theirs ?? ours ?? base)) as Entry;
  return { path, mode, oid: await checkout.git.text(['hash-object', '-w', '--stdin'], { input: content }) };
}

/** Whether a path is still unmerged, and on disk as the merge left it. */
export async function isUntouched({ checkout, plan }: StoppedMerge, path: string): Promise<boolean> {
  const diff = ['diff', '--quiet', '--no-ext-diff', '--no-textconv', plan.tree, '--', `:(top,literal)${path}`];
  const { status } = await checkout.git.attempt(diff, { config: ['diff.autoRefreshIndex=true'] });
  return status === 0 && (await listUnmerged(checkout)).some((stage) => stage.path === path);
}
