import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Project } from '../../project/project.js';
import { listUpstreamRemotes, readFetchedUrl } from '../../project/remotes.js';
import { locateShipped } from '../../system/files/package-root.js';
import { readTextIfPresent, writeAtomically } from '../../system/files/store.js';
import { branchPrefix, tagPrefix } from '../../system/git/remote.js';
import type { Repository } from '../../system/git/repository.js';
import { quoteForShell } from '../../system/text/words.js';

/**
 * Copied into the git directory, so that they still work when the package or a worktree is removed. The scripts
 * that git starts are copied last, so that what they need is already there.
 */
const SCRIPTS = ['hooks/common.sh', 'drivers/git-alone.sh', 'hooks/run.sh', 'drivers/merge.sh'];

/** Where package managers of the system put Node. */
const NODE_PLACES = '/opt/homebrew/bin/node /usr/local/bin/node /usr/bin/node';

export function binOf(repo: Repository): string {
  return join(repo.dataDir, 'bin');
}

/** sh on Windows takes forward slashes. */
export function toShellPath(path: string): string {
  return process.platform === 'win32' ? path.replaceAll('\\', '/') : path;
}

export function readShipped(path: string): string {
  return readFileSync(locateShipped(path), 'utf8').replaceAll('\r\n', '\n');
}

/** What the launchers must know to tell an upstream merge without starting Node. */
export async function renderUpstreamSettings(project: Project): Promise<string> {
  const refs = listUpstreamRemotes(project).flatMap((remote) => [branchPrefix(remote), tagPrefix(remote)]);
  const url = (await readFetchedUrl(project)) ?? '';
  return `forkline_refs=${quoteForShell(refs.join(' '))}\nforkline_url=${quoteForShell(url)}\n`;
}

/** File name to content, for everything that belongs in the bin folder. */
export async function renderBin(project: Project): Promise<Map<string, string>> {
  const settings = [
    await renderUpstreamSettings(project),
    `forkline_node=${quoteForShell(toShellPath(process.execPath))}\n`,
    `forkline_node_places=${quoteForShell(NODE_PLACES)}\n`,
    `forkline_cli=${quoteForShell(toShellPath(locateShipped('dist/cli.js')))}\n`,
  ];
  return new Map([
    ['settings', settings.join('')],
    ...SCRIPTS.map((path): [string, string] => [basename(path), readShipped(path)]),
  ]);
}

export function writeIfDifferent(file: string, content: string, mode?: number): boolean {
  if (readTextIfPresent(file) === content) return false;
  writeAtomically(file, content, mode);
  return true;
}

export async function installLaunchers(project: Project): Promise<void> {
  for (const [name, content] of await renderBin(project)) writeIfDifferent(join(binOf(project.repo), name), content);
}
