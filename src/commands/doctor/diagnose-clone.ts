import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { chooseScope, isDriverRegistered } from '../../hooks/install/driver.js';
import { findHookSite } from '../../hooks/install/hook-site.js';
import { listInactiveHooks } from '../../hooks/install/install.js';
import type { Project } from '../../project/project.js';
import { readTextIfPresent } from '../../system/files/store.js';
import { readConfig, readFlag } from '../../system/git/config.js';
import { isShallow, readCurrentBranch } from '../../system/git/history.js';
import { DRIVER_NAME } from '../../system/git/merge-tree.js';
import { findOutdatedGit, type Repository } from '../../system/git/repository.js';
import { listSome } from '../../system/text/words.js';
import { type Diagnosis, diagnoseError, diagnoseWarning, INSTALL } from './diagnosis.js';

export async function* diagnoseGit({ repo, env }: Project): AsyncGenerator<Diagnosis> {
  const outdated = await findOutdatedGit(repo.git);
  if (outdated) yield diagnoseError('git-too-old', `${outdated} is too old.`, 'Install git 2.38 or later.');
  if (env.FORKLINE === '0')
    yield diagnoseError('turned-off', 'FORKLINE=0 is set, which turns the driver and hooks off.', 'unset FORKLINE');
  const branch = await readCurrentBranch(repo);
  const rebaseKey = (await readConfig(repo, `branch.${branch}.rebase`)) ? `branch.${branch}.rebase` : 'pull.rebase';
  if (await readFlag(repo, rebaseKey)) {
    yield diagnoseWarning(
      'pull-rebases',
      `${rebaseKey} makes \`git pull\` rebase, and no rule applies to a rebase.`,
      'Use `git pull --no-rebase` for upstream.',
    );
  }
  if (/--no-verify/.test((await readConfig(repo, `branch.${branch}.mergeOptions`)) ?? '')) {
    const key = `branch.${branch}.mergeOptions`;
    yield diagnoseError(
      'merge-skips-hooks',
      `${key} has --no-verify, so merges are committed unchecked.`,
      `git config --unset ${key}`,
    );
  }
  if (isShallow(repo))
    yield diagnoseWarning(
      'shallow',
      'This clone is shallow, so plain `git merge` may find no base.',
      'git fetch --unshallow',
    );
}

export async function* diagnoseDriver({ repo }: Project): AsyncGenerator<Diagnosis> {
  if (!(await isDriverRegistered(repo))) {
    yield diagnoseError(
      'driver-missing',
      'The merge driver is not registered in this clone, so git merges alone, without a word.',
      INSTALL,
    );
    return;
  }
  const [scope, current] = await Promise.all([chooseScope(repo), readConfig(repo, 'merge.default')]);
  if (scope === 'all' && current !== DRIVER_NAME) {
    yield diagnoseError(
      'driver-unused',
      'Neither merge.default nor any attribute sends files to the merge driver.',
      INSTALL,
    );
  } else if (scope === 'attributes' && current === DRIVER_NAME) {
    yield diagnoseWarning(
      'driver-unscoped',
      '.gitattributes scopes the driver, but it still serves every file.',
      INSTALL,
    );
  } else if (scope === 'other-default') {
    const message = `merge.default names "${current}", so forkline's driver serves only paths marked merge=forkline.`;
    yield diagnoseWarning('other-default-driver', message, `git config --unset merge.default && ${INSTALL}`);
  } else if (await isDriverBypassed(repo, scope === 'all')) {
    yield diagnoseWarning(
      'driver-bypassed',
      'Attributes such as `* merge=text` keep every file from the merge driver, so `git merge` stops on conflicts that it would settle.',
      'Narrow or remove that `merge` attribute, in .gitattributes or .git/info/attributes.',
    );
  }
}

/** True when there are files, and git would call the driver for none. */
async function isDriverBypassed(repo: Repository, isDefault: boolean): Promise<boolean> {
  if (repo.bare) return false;
  const input = await repo.git.run(['ls-files', '-z']);
  const fields = await repo.git.fields(['check-attr', '-z', '--stdin', 'merge'], { input });
  const values = fields.filter((_, i) => i % 3 === 2);
  return values.length > 0 && !values.some((value) => value === DRIVER_NAME || (isDefault && value === 'unspecified'));
}

export async function* diagnoseHooks({ repo, env }: Project): AsyncGenerator<Diagnosis> {
  const site = await findHookSite(repo);
  if (site.kind === 'husky' && !existsSync(site.runs)) {
    yield diagnoseError(
      'husky-missing',
      `${site.runs} does not exist in this checkout, so no hook runs here.`,
      `npx --no husky && ${INSTALL}`,
    );
    return;
  }
  if (site.kind === 'husky' && env.HUSKY === '0')
    yield diagnoseError('husky-off', "HUSKY=0 is set, which turns forkline's hooks off too.", 'unset HUSKY');
  const inactive = await listInactiveHooks(repo, site);
  if (inactive.length > 0) {
    yield diagnoseError(
      'hooks-missing',
      `These hooks do not reach forkline: ${listSome(inactive)}. Another tool may have replaced them.`,
      INSTALL,
    );
  }
  if (
    site.kind === 'default' &&
    existsSync(join(repo.root, '.husky')) &&
    !readTextIfPresent(join(repo.root, '.husky/pre-push'))?.includes('forkline')
  ) {
    const message = "This project has husky, which will hide forkline's hooks once it is set up.";
    yield diagnoseWarning(
      'husky-pending',
      message,
      `Run \`${INSTALL}\` after husky, as in "prepare": "husky && ${INSTALL}".`,
    );
  }
}
