import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { findSubtree } from '../../plan/folder-trees.js';
import type { Project } from '../../project/project.js';
import { listUpstreamRemotes } from '../../project/remotes.js';
import { mapInBatches } from '../../system/batches.js';
import { listRefs } from '../../system/git/history.js';
import { branchPrefix, tagPrefix } from '../../system/git/remote.js';
import { openRepository } from '../../system/git/repository.js';

export interface PastMerge {
  commit: string;
  ours: string;
  theirs: string;
  date: string;
  subject: string;
}

const FORMAT = ['--no-commit-header', '--format=%H%x00%P%x00%cs%x00%s'];

function parseCommits(lines: string[]): (Omit<PastMerge, 'ours' | 'theirs'> & { parents: string[] })[] {
  return lines.map((line) => {
    const [commit = '', parents = '', date = '', subject = ''] = line.split('\0');
    return { commit, parents: parents.split(' '), date, subject };
  });
}

/** The merges by which the fork took upstream's commits, newest first. */
export async function listPastMerges(project: Project, head: string): Promise<PastMerge[]> {
  const { repo } = project;
  const prefixes = listUpstreamRemotes(project).flatMap((remote) => [branchPrefix(remote), tagPrefix(remote)]);
  const known = (await listRefs(repo, prefixes)).map((ref) => `^${ref.commit}\n`).join('');
  const own = parseCommits(await repo.git.lines(['rev-list', ...FORMAT, '--stdin', head], { input: known }));
  const isOwn = new Set(own.map(({ commit }) => commit));
  const merges = own.flatMap(({ parents: [ours = '', theirs, third], ...merge }) =>
    theirs && !third && isOwn.has(ours) && !isOwn.has(theirs) ? [{ ...merge, ours, theirs }] : [],
  );
  const { into } = project.upstream;
  if (!into) return merges;
  // Another folder may follow the same template, and the merge that added this one has nothing to replay.
  const changesFolder = await mapInBatches(merges, async ({ ours, commit }) => {
    const before = await findSubtree(repo, ours, into);
    return before !== undefined && before !== (await findSubtree(repo, commit, into));
  });
  return merges.filter((_, position) => changesFolder[position]);
}

/** Those of these commits that have two parents. The first is taken to be the fork. */
export async function describeMerges({ repo }: Project, commits: string[]): Promise<PastMerge[]> {
  const lines = await repo.git.lines(['rev-list', ...FORMAT, '--no-walk=unsorted', '--stdin'], {
    input: commits.join('\n'),
  });
  return parseCommits(lines).flatMap(({ parents: [ours = '', theirs, third], ...merge }) =>
    theirs && !third ? [{ ...merge, ours, theirs }] : [],
  );
}

/** Runs `work` with new objects and caches going to a temporary folder, so that the repository is only read. */
export async function withScratchObjects<T>(project: Project, work: (project: Project) => Promise<T>): Promise<T> {
  const scratch = mkdtempSync(join(tmpdir(), 'forkline-objects-'));
  const own = project.env.GIT_OBJECT_DIRECTORY ?? join(project.repo.commonDir, 'objects');
  const alternates = [JSON.stringify(own), project.env.GIT_ALTERNATE_OBJECT_DIRECTORIES]
    .filter(Boolean)
    .join(delimiter);
  const env = { ...project.env, GIT_OBJECT_DIRECTORY: scratch, GIT_ALTERNATE_OBJECT_DIRECTORIES: alternates };
  try {
    const repo = { ...(await openRepository(project.repo.root, env)), dataDir: join(scratch, 'forkline') };
    return await work({ ...project, repo }).finally(async () => {
      // A git that still runs would write into the folder while it is being removed.
      await repo.git.finishRunning();
      repo.objects.close();
    });
  } finally {
    // A temporary folder that stays behind is no reason to lose the result.
    await rm(scratch, { recursive: true, force: true, maxRetries: 5 }).catch(() => {});
  }
}
