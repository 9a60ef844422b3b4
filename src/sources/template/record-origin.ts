import { join } from 'node:path';
import { toForkPath, toUpstreamPath } from '../../project/folder.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import { parseState, serialiseState } from '../../project/manifest/state.js';
import type { Project } from '../../project/project.js';
import { focusOnUpstream, nameUnusualRemote } from '../../project/remote-state.js';
import { refuse } from '../../system/errors.js';
import { writeAtomically } from '../../system/files/store.js';
import { findBlockingParent, readWorkFile } from '../../system/files/work-tree.js';
import type { Finding } from './find-origin.js';
import { nameReleasePack, packRelease, pinRelease } from './release/keep-release.js';

/** After the template has moved from the folder `from`, corrects the paths in its record. Returns the files to commit. */
export async function moveRecordedPaths(project: Project, from: string | undefined): Promise<string[]> {
  const { repo, upstream } = project;
  const state = await focusOnUpstream(project, parseState(readWorkFile(repo.root, STATE_FILE)));
  const move = (path: string): string => toForkPath(upstream.into, toUpstreamPath(from, path));
  const deferred = Object.entries(state.deferred ?? {}).map(([path, commit]) => [move(path), commit]);
  const picks = state.picks?.map((pick) => ({ ...pick, without: pick.without?.map(move) }));
  const content = serialiseState({ ...state, picks, deferred: Object.fromEntries(deferred) });
  if (deferred.length === 0 && !picks?.some(({ without }) => without)) return [];
  writeAtomically(join(repo.root, STATE_FILE), content);
  return [STATE_FILE];
}

/** Writes the base into the work tree, and returns the files to commit. `release` is for a base with no remote. */
export async function recordOrigin(
  project: Project,
  { base: commit, branch, deferred, notices, inherited }: Finding & { base: string },
  release?: { ours: string | undefined },
): Promise<string[]> {
  const { repo } = project;
  if (findBlockingParent(repo.root, STATE_FILE)) {
    throw refuse('untracked-in-the-way', '.forkline is a file or a link, and must be a folder.', 'Move it aside.');
  }
  const onDisk = parseState(inherited ? undefined : readWorkFile(repo.root, STATE_FILE));
  const earlier = await focusOnUpstream(project, onDisk);
  const upstream = { commit, branch, remote: nameUnusualRemote(project, earlier) };
  const state = { ...earlier, upstream, deferred: { ...deferred, ...earlier.deferred } };
  const files = new Map([[STATE_FILE, serialiseState(state)]]);
  if (release) {
    await pinRelease(repo, commit);
    const pack = await packRelease(repo, commit, release.ours);
    if (Buffer.isBuffer(pack)) files.set(nameReleasePack(project), pack);
    else notices.push(pack);
  }
  const changed = [...files].filter(([path, content]) => !readWorkFile(repo.root, path)?.equals(content));
  for (const [path, content] of changed) writeAtomically(join(repo.root, path), content);
  return changed.map(([path]) => path);
}
