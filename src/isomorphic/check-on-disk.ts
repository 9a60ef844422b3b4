import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { CheckReport } from '../audit/types.js';
import { refuse } from '../system/errors.js';
import { readTextIfPresent } from '../system/files/store.js';
import { check } from './check.js';

/** `check --ref` in the repository around `folder`, where git is not on PATH. */
export async function checkOnDisk(folder: string, ref: string): Promise<CheckReport> {
  const own = findGitDir(folder);
  // A linked worktree has its own HEAD, and shares everything else.
  const gitdir = resolve(own, readTextIfPresent(join(own, 'commondir'))?.trim() ?? '.');
  const head =
    readTextIfPresent(join(own, 'HEAD'))
      ?.trim()
      .replace(/^ref: /, '') ?? 'HEAD';
  if (/objectformat|refstorage/i.test(readTextIfPresent(join(gitdir, 'config')) ?? '')) {
    throw refuse(
      'git-missing',
      'git is not on PATH, and only git can read a SHA-256 or reftable repository.',
      'Install git 2.38 or later.',
    );
  }
  const report = await check({ fs, gitdir, ref: ref.replace(/^HEAD(?=$|[~^])/, () => head) });
  const message = 'git is not on PATH, so isomorphic-git read the commit. Renamed files were not followed.';
  return { ...report, notices: [...report.notices, { code: 'without-git', message }] };
}

function findGitDir(start: string): string {
  for (let folder = start; ; folder = dirname(folder)) {
    const entry = join(folder, '.git');
    if (fs.existsSync(entry))
      return resolve(folder, /^gitdir: (.+)$/m.exec(readTextIfPresent(entry) ?? '')?.[1] ?? '.git');
    if (['HEAD', 'objects'].every((name) => fs.existsSync(join(folder, name)))) return folder;
    if (dirname(folder) === folder)
      throw refuse('not-a-repository', `${start} is not in a git repository.`, 'Name one with -C <dir>.');
  }
}
