import { readAllConfig } from './config.js';
import { runOnRemote } from './remote.js';
import type { Repository } from './repository.js';

export async function isPartialClone(repo: Repository): Promise<boolean> {
  const keys = [...(await readAllConfig(repo)).keys()];
  return keys.some((key) => /^(remote\..+\.promisor|extensions\.partialclone)$/.test(key));
}

/**
 * A partial clone fetches each missing file when it is first read, with a connection of its own. Before a diff that needs
 * their contents, git fetches them all at once. A failure is left for whatever then reads the file to report.
 */
export async function fetchChangedFiles(repo: Repository, from: string, to: string): Promise<void> {
  await runOnRemote(repo, ['diff-tree', '-r', '--shortstat', '--no-renames', from, to, '--']);
}

/** In a partial clone, fetches at once the versions of one file that these commits and their parents have. */
export async function fetchVersions(repo: Repository, commits: string[], path: string): Promise<void> {
  const keys = [...(await readAllConfig(repo)).keys()];
  const remote = keys.map((key) => /^remote\.(.+)\.promisor$/.exec(key)?.[1]).find(Boolean);
  if (!remote || commits.length === 0) return;
  const list = ['rev-list', '--objects', '--missing=print', '--no-walk', '--sparse'];
  const withParents = commits.flatMap((commit) => [commit, `${commit}^@`]);
  const objects = await repo.git.lines([...list, ...withParents, '--', `:(top,literal)${path}`]);
  const missing = objects.filter((line) => line.startsWith('?')).map((line) => line.slice(1));
  if (missing.length === 0) return;
  const quietly = ['--no-tags', '--no-write-fetch-head', '--recurse-submodules=no', '--filter=blob:none'];
  // Without `noop`, the server would take the commits that we have as proof that we have their files.
  await runOnRemote(repo, ['-c', 'fetch.negotiationAlgorithm=noop', 'fetch', remote, ...quietly, ...missing]);
}
