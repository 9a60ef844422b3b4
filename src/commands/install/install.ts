import { existsSync, realpathSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { type Installation, installInto } from '../../hooks/install/install.js';
import { type CommonOptions, resolveFolder } from '../../project/options.js';
import { openRepositoryFor } from '../../project/project.js';
import { ForklineError } from '../../system/errors.js';
import type { Repository } from '../../system/git/repository.js';
import type { Notice } from '../../system/notice.js';
import { loadProjectLeniently } from '../shared/load-leniently.js';

export type InstallResult = ({ status: 'installed' } & Installation) | { status: 'skipped'; notices: Notice[] };

/** Installs the driver and hooks in this clone. Without a repository it only says so, as a `prepare` script needs. */
export async function install(options: CommonOptions = {}): Promise<InstallResult> {
  const skip = (code: string, why: string): InstallResult => ({
    status: 'skipped',
    notices: [{ code, message: `${why} Nothing was installed.` }],
  });
  let repo: Repository;
  try {
    repo = await openRepositoryFor(options);
  } catch (error) {
    if (!(error instanceof ForklineError) || error.code === 'no-such-folder') throw error;
    return skip(error.code, error.message);
  }
  if (await isStrayPackage(repo, resolveFolder(options))) {
    return skip('not-a-repository', `This package is not part of the repository around it, ${repo.root}.`);
  }
  const { project, error } = await loadProjectLeniently(repo, options);
  // A manifest named with `--config` is remembered for the hooks, so it must be one that loads.
  if (error && options.config !== undefined) throw error;
  const installation = await installInto(project);
  if (error) installation.notices.push({ code: error.code, message: error.message, hints: error.hints });
  return { status: 'installed', ...installation };
}

/** A `prepare` script also runs in `node_modules`, and in a tarball that was unpacked inside some other repository. */
async function isStrayPackage(repo: Repository, folder: string): Promise<boolean> {
  const path = relative(repo.root, realpathSync(folder));
  if (path === '' || !existsSync(join(folder, 'package.json'))) return false;
  if (path.split(sep).includes('node_modules')) return true;
  return (await repo.git.text(['ls-files', '--', `:(literal)${path}`])) === '';
}
