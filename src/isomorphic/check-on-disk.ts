import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { CheckReport } from '../audit/types.js';
import { parseSource, readNamedManifest } from '../project/find-manifest.js';
import { type LoadedManifest, loadManifest, type ReadFile } from '../project/manifest/load.js';
import { describeMissingManifest, nameManifest, readRememberedManifest } from '../project/named-manifest.js';
import { refuse } from '../system/errors.js';
import { readTextIfPresent } from '../system/files/store.js';
import { checkUnder } from './check.js';

/** `check --ref` in the repository around `folder`, where git is not on PATH. */
export async function checkOnDisk(folder: string, ref: string, config?: string): Promise<CheckReport> {
  const { top, own } = findCheckout(folder);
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
  const clone = { commonDir: gitdir };
  const named =
    config === undefined
      ? readRememberedManifest(clone)
      : nameManifest(config, folder, [fs.realpathSync(top)], fs.realpathSync(gitdir));
  const load = async (read: ReadFile, commit: string): Promise<LoadedManifest | undefined> => {
    if (!named) return loadManifest(read);
    const source = await readNamedManifest(clone, named, read);
    if (!source) throw describeMissingManifest(clone, named, commit);
    return parseSource(clone, source, named);
  };
  const report = await checkUnder(load, { fs, gitdir, ref: ref.replace(/^HEAD(?=$|[~^])/, () => head) });
  const message = 'git is not on PATH, so isomorphic-git read the commit. Renamed files were not followed.';
  return { ...report, notices: [...report.notices, { code: 'without-git', message }] };
}

/** The top of the checkout around `start`, and its own git directory. */
function findCheckout(start: string): { top: string; own: string } {
  for (let folder = start; ; folder = dirname(folder)) {
    const entry = join(folder, '.git');
    if (fs.existsSync(entry)) {
      // In a linked worktree or a submodule, `.git` is a file that names the git directory.
      const named = /^gitdir: (.+)$/m.exec(readTextIfPresent(entry) ?? '')?.[1];
      return { top: folder, own: resolve(folder, named ?? '.git') };
    }
    if (['HEAD', 'objects'].every((name) => fs.existsSync(join(folder, name)))) return { top: folder, own: folder };
    if (dirname(folder) === folder)
      throw refuse('not-a-repository', `${start} is not in a git repository.`, 'Name one with -C <dir>.');
  }
}
