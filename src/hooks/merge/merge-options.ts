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
  const words = pid ? await readArguments(pid) : [];
  if (!words.includes('merge') || (await readConfig(repo, 'pull.twohead'))) return true;
  const configured = (await readConfig(repo, `branch.${await readCurrentBranch(repo)}.mergeOptions`)) ?? '';
  return [...words, ...configured.split(/\s+/)].some((word) => STRATEGY_FLAG.test(word));
}

/** Linux has /proc, and macOS has `ps`. Empty where neither answers, as on Windows. */
async function readArguments(pid: string): Promise<string[]> {
  const line = await readFile(`/proc/${pid}/cmdline`, 'utf8')
    .catch(async () => (await promisify(execFile)('ps', ['-ww', '-o', 'args=', '-p', pid])).stdout)
    .catch(() => '');
  return line.replaceAll('\0', ' ').split(/\s+/);
}
