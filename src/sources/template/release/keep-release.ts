import type { Plan } from '../../../plan/types.js';
import { findFurtherTemplate } from '../../../project/folder.js';
import type { Project } from '../../../project/project.js';
import { readWorkFile } from '../../../system/files/work-tree.js';
import { isShallow, updateRef } from '../../../system/git/history.js';
import { deepen } from '../../../system/git/remote.js';
import type { Repository } from '../../../system/git/repository.js';
import { FILE_MODE, listTree } from '../../../system/git/trees.js';
import { editTree, type TreeEdit } from '../../../system/git/write-tree.js';
import type { Notice } from '../../../system/notice.js';

// The release last taken is the next upgrade's base, and there is no remote to fetch it from. A merge commit keeps it
// in history, but a squash does not, and `init` makes no commit. So the project commits a small pack with the parts of
// that release that its own files lack.

/** A git pack of the release last taken, as deltas against the project's commit from before it was taken. */
export const RELEASE_PACK = '.forkline/release.pack';

/** Each further template has a pack of its own. */
export function nameReleasePack({ manifest, upstream: { remote } }: Project): string {
  return findFurtherTemplate(manifest, remote) ? `.forkline/release-${encodeURIComponent(remote)}.pack` : RELEASE_PACK;
}

const PACK_BYTES = 10 * 1024 * 1024;

/** Keeps the release from `git gc` in this clone. */
export function pinRelease(repo: Repository, commit: string): Promise<void> {
  return updateRef(repo, { ref: `refs/forkline/releases/${commit}`, to: commit, reason: 'keep a release' });
}

/** The pack for `release`, or a notice when it would be too large to commit. */
export async function packRelease(
  repo: Repository,
  release: string,
  ours: string | undefined,
): Promise<Buffer | Notice> {
  const [objects, files, own] = await Promise.all([
    repo.git.lines(['rev-list', '--objects', '--no-object-names', release, '--']),
    listTree(repo, release),
    ours ? listTree(repo, ours) : [],
  ]);
  const have = new Set(own.map(({ oid }) => oid));
  // git stores each object as a delta against the one at the same path in `ours`. We give trees a path that nothing
  // has, so that they do not depend on the trees of `ours`: after a squash most of its files are still in the history,
  // but its trees are not.
  const names = new Map(files.map(({ oid, path }) => [oid, path.replaceAll('\n', '').slice(0, 500)]));
  const wanted = objects.filter((oid) => !have.has(oid)).map((oid) => `${oid} ${names.get(oid) ?? '.git'}\n`);
  const input = [...(ours ? [`-${ours}\n`] : []), ...wanted].join('');
  const args = ['pack-objects', '--quiet', '--stdout', '--threads=1', '--no-reuse-delta'];
  const pack = await repo.git.run(args, { input });
  if (pack.length <= PACK_BYTES) return pack;
  return {
    code: 'release-not-packed',
    message: `This release differs from your files by more than ${PACK_BYTES / 1024 / 1024} MB, so no copy of it is committed.`,
    hints: ['Keep the release: another clone may ask for it, as `forkline upgrade --base <release>`.'],
  };
}

/** Puts the pack of the release that a plan takes into its result. */
export async function carryRelease(project: Project, plan: Plan): Promise<void> {
  const { repo } = project;
  const path = nameReleasePack(project);
  const pack = await packRelease(repo, plan.commits.theirs, plan.commits.ours);
  const edit: TreeEdit = Buffer.isBuffer(pack) ? { path, mode: FILE_MODE, content: pack } : { path, remove: true };
  plan.tree = await editTree(repo, plan.tree, [edit]);
  if (!Buffer.isBuffer(pack)) plan.notices.push(pack);
}

/** Makes sure that this clone has the whole release, unpacking it if needed. Returns false if that fails. */
export async function restoreRelease(project: Project, release: string, ours: string): Promise<boolean> {
  const { repo } = project;
  const isWhole = async (): Promise<boolean> =>
    (await repo.git.attempt(['rev-list', '--objects', '--quiet', '--no-walk', release, '--'])).status === 0;
  if (await isWhole()) return true;
  const path = nameReleasePack(project);
  const pack = (await repo.objects.readFile(ours, path)) ?? readWorkFile(repo.root, path);
  const unpack = async (): Promise<boolean> => {
    if (pack) await repo.git.attempt(['unpack-objects', '-q'], { input: pack });
    return isWhole();
  };
  if (await unpack()) return true;
  if (!isShallow(repo)) return false;
  project.progress('Deepening this shallow clone');
  await deepen(repo, [project.target.remote ?? 'origin']);
  return unpack();
}
