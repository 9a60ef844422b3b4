import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { readConfig } from '../../system/git/config.js';
import { readCurrentBranch } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';

/** `-s`, `-X` and their long forms. git lets them follow other letters, as in `-qXours`, or be cut short. */
const STRATEGY_FLAG = /^["']?(-[a-zA-Z]*[sX]|--str)/;

/**
 * False only when we can see that the `git merge` with this process id has no strategy and no `-X` option. git tells
 * its hooks neither, and not every system shows a process's arguments. A wrong "true" only costs a little time.
 */
export async function mayHaveOptions(repo: Repository, pid: string | undefined): Promise<boolean> {
  const words = await listOptions(repo, pid);
  return !words || Boolean(await readConfig(repo, 'pull.twohead')) || words.some((word) => STRATEGY_FLAG.test(word));
}

/** True only when we can see that the merge has `-X subtree=<folder>`, as `git subtree pull` passes it. */
export async function hasSubtreeOption(repo: Repository, pid: string, folder: string): Promise<boolean> {
  const line = `${(await listOptions(repo, pid))?.join(' ')} `;
  return ['', '/'].some((end) => line.includes(`subtree=${folder}${end} `));
}

/** The words of the `git merge` and of its branch's `mergeOptions`. Undefined when they cannot be seen. */
async function listOptions(repo: Repository, pid: string | undefined): Promise<string[] | undefined> {
  const words = pid ? await readArguments(pid) : [];
  if (!words.includes('merge')) return undefined;
  const configured = (await readConfig(repo, `branch.${await readCurrentBranch(repo)}.mergeOptions`)) ?? '';
  return [...words, ...configured.split(/\s+/)];
}

/** Linux has /proc, and macOS has `ps`. Empty where neither answers, as on Windows. */
async function readArguments(pid: string): Promise<string[]> {
  const line = await readFile(`/proc/${pid}/cmdline`, 'utf8')
    .catch(async () => (await promisify(execFile)('ps', ['-ww', '-o', 'args=', '-p', pid])).stdout)
    .catch(() => '');
  return line.replaceAll('\0', ' ').split(/\s+/);
}
