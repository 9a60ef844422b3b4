import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Project } from '../../project/project.js';
import { listUpstreamRemotes, readFetchedUrl } from '../../project/remotes.js';
import { locatePnpFile, locateShipped } from '../../system/files/package-root.js';
import { readTextIfPresent, writeAtomically } from '../../system/files/store.js';
import { branchPrefix, tagPrefix } from '../../system/git/remote.js';
import type { Repository } from '../../system/git/repository.js';
import { quoteForShell } from '../../system/text/words.js';

/**
 * Copied into the git directory, so that they still work when the package or a worktree is removed. The scripts
 * that git starts are copied last, so that what they need is already there.
 */
const SCRIPTS = ['hooks/start-pnp.cjs', 'hooks/common.sh', 'drivers/git-alone.sh', 'hooks/run.sh', 'drivers/merge.sh'];

/** The fingerprint of the first release's scripts. Later releases write theirs into the settings. */
const FIRST_RELEASE = '5eaf88e0a6f0b903';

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
  const { upstream, upstreams } = project.manifest;
  const templates = upstreams ? [upstream?.remote ?? 'upstream', ...Object.keys(upstreams)] : [];
  const refs = [...new Set([...listUpstreamRemotes(project), ...templates])].flatMap((remote) => [
    branchPrefix(remote),
    tagPrefix(remote),
  ]);
  const url = (await readFetchedUrl(project)) ?? '';
  return `forkline_refs=${quoteForShell(refs.join(' '))}\nforkline_url=${quoteForShell(url)}\n`;
}

/** One value from the settings that `install` wrote. As in sh, the last assignment counts. */
export function readSetting(repo: Repository, name: string): string | undefined {
  const settings = readTextIfPresent(join(binOf(repo), 'settings')) ?? '';
  const assignments = [...settings.matchAll(new RegExp(`^forkline_${name}='?(.*?)'?$`, 'gm'))];
  return assignments.at(-1)?.[1]?.replaceAll("'\\''", "'");
}

function fingerprint(scripts: (string | undefined)[]): string {
  return createHash('sha256').update(scripts.join('')).digest('hex').slice(0, 16);
}

/** How the scripts in the git directory compare with this release's. Those of another release keep working. */
export function compareLaunchers(repo: Repository): 'current' | 'other-release' | 'edited' | 'missing' {
  const scripts = SCRIPTS.map((path) => readTextIfPresent(join(binOf(repo), basename(path))));
  if (readSetting(repo, 'cli') === undefined) return 'missing';
  const found = fingerprint(scripts);
  if (found === fingerprint(SCRIPTS.map(readShipped))) return 'current';
  if (found === (readSetting(repo, 'fingerprint') ?? FIRST_RELEASE)) return 'other-release';
  return scripts.includes(undefined) ? 'missing' : 'edited';
}

async function renderSettings(project: Project): Promise<string> {
  return [
    await renderUpstreamSettings(project),
    `forkline_node=${quoteForShell(toShellPath(process.execPath))}\n`,
    `forkline_node_places=${quoteForShell(NODE_PLACES)}\n`,
    `forkline_cli=${quoteForShell(toShellPath(locatePnpFile() ?? locateShipped('dist/cli.js')))}\n`,
    `forkline_fingerprint=${fingerprint(SCRIPTS.map(readShipped))}\n`,
  ].join('');
}

export function writeIfDifferent(file: string, content: string, mode?: number): boolean {
  if (readTextIfPresent(file) === content) return false;
  writeAtomically(file, content, mode);
  return true;
}

export async function installLaunchers(project: Project): Promise<void> {
  const bin = binOf(project.repo);
  writeIfDifferent(join(bin, 'settings'), await renderSettings(project));
  for (const path of SCRIPTS) writeIfDifferent(join(bin, basename(path)), readShipped(path));
}
