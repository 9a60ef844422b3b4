import { listNames } from '../../../plan/pair-changes.js';
import type { FileVersions, PlanFile } from '../../../plan/types.js';
import { isNamedManifest, isOwnFile } from '../../../project/manifest/own-files.js';
import { type Entry, pathOf } from '../../../system/git/trees.js';
import { isLockfile } from '../../../system/packages/lockfiles.js';
import { followChanges, type Subject } from '../subject.js';

/** A file that either side changed, followed through renames to the tree that is audited. */
export interface TracedFile extends FileVersions {
  /** Where it is now, or last was. */
  path: string;
  /** Every path that it has had. */
  names: string[];
  /** Missing when only the fork changed it. */
  planned?: PlanFile;
  final: Entry | undefined;
}

/** Leaves out open conflicts, forkline's own files, and files that a tool writes. */
export function traceFiles({ manifest, plan, changes, edits, unresolved, patterns }: Subject): TracedFile[] {
  const followEdits = followChanges(edits);
  const followFork = followChanges(changes);
  const written = new Map(edits.flatMap(({ to }) => (to ? [[to.path, to] as const] : [])));
  const trace = (versions: FileVersions, path: string, planned?: PlanFile): TracedFile => {
    const { base, ours, theirs } = versions;
    const final = (planned?.result && followEdits(planned.result)) ?? (ours && followFork(ours)) ?? written.get(path);
    const names = [...listNames(versions), path, ...(final ? [final.path] : [])];
    return { base, ours, theirs, planned, final, names, path: final?.path ?? path };
  };

  const upstreamFiles = plan.files.filter((file) => file.upstreamChange);
  const covered = new Set(upstreamFiles.flatMap(({ base, ours }) => listNames({ base, ours })));
  // The fork's other files can only have changed where the tree differs from the fork's.
  const changed = new Set(changes.flatMap(({ from, to }) => [from?.path, to?.path]));
  const forkFiles = plan.forkChanges.filter((change) => changed.has(pathOf(change)) && !covered.has(pathOf(change)));
  const isLeftOut = (path: string): boolean =>
    unresolved.has(path) ||
    isLockfile(path) ||
    patterns.rules.resolve(path).regenerate !== undefined ||
    isOwnFile(path) ||
    isNamedManifest(manifest, path);
  return [
    ...upstreamFiles.map((file) => trace(file, file.path, file)),
    ...forkFiles.map((change) => trace({ base: change.from, ours: change.to, theirs: change.from }, pathOf(change))),
  ].filter(({ names }) => !names.some(isLeftOut));
}
