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
