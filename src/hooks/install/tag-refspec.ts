import { forgetConfig } from '../../system/git/config.js';
import { readRemoteUrl, tagPrefix } from '../../system/git/remote.js';
import type { Repository } from '../../system/git/repository.js';

const OWN_REFSPEC = '^\\+refs/tags/\\*:refs/forkline/tags/';

/** Makes a plain `git fetch` record upstream's tags. Without that, a release on no branch would not count as upstream's. */
export async function installTagRefspec(repo: Repository, remote: string): Promise<void> {
  const [key, refspec] = [`remote.${remote}.fetch`, `+refs/tags/*:${tagPrefix(remote)}*`];
  const present = (await repo.git.ask(['config', '--local', '--get-all', key]))?.split('\n');
  if (!present || present.includes(refspec) || !(await readRemoteUrl(repo, remote))) return;
  await repo.git.run(['config', '--local', '--replace-all', key, refspec, OWN_REFSPEC]);
  forgetConfig(repo);
}

export async function uninstallTagRefspecs(repo: Repository): Promise<void> {
  const keys = await repo.git.ask([
    'config',
    '--local',
    '--name-only',
    '--get-regexp',
    '^remote\\..*\\.fetch$',
    OWN_REFSPEC,
  ]);
  for (const key of new Set(keys?.split('\n')))
    await repo.git.run(['config', '--local', '--unset-all', key, OWN_REFSPEC]);
}
