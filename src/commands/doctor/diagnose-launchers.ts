import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { binOf, compareLaunchers, readSetting, renderUpstreamSettings } from '../../hooks/install/launchers.js';
import type { Project } from '../../project/project.js';
import { readTextIfPresent } from '../../system/files/store.js';
import { type Diagnosis, diagnoseError, diagnoseWarning, INSTALL } from './diagnosis.js';
import { tryDriver, tryPushHook } from './try-launchers.js';

export async function* diagnoseLaunchers(project: Project): AsyncGenerator<Diagnosis> {
  const { repo } = project;
  const scripts = compareLaunchers(repo);
  if (scripts === 'missing') {
    yield diagnoseError('launchers-missing', 'The launchers are missing from the git directory.', INSTALL);
    return;
  }
  if (scripts === 'edited') yield diagnoseError('launchers-differ', 'The launchers were edited.', INSTALL);
  if (!readTextIfPresent(join(binOf(repo), 'settings'))?.startsWith(await renderUpstreamSettings(project))) {
    yield diagnoseError(
      'upstream-changed',
      'Upstream has another name or URL than at install, so its merges may go unrecognised.',
      INSTALL,
    );
  }
  for (const [name, what] of Object.entries({ node: 'Node', cli: 'forkline' })) {
    const path = readSetting(repo, name);
    if (!path || !existsSync(path))
      yield diagnoseError(`${name}-moved`, `The launchers look for ${what} at ${path}, which is gone.`, INSTALL);
  }

  const [hookFailure, driverFailure] = await Promise.all([tryPushHook(repo), tryDriver(repo)]);
  if (hookFailure) {
    const message = `The hooks cannot start forkline, so every push is blocked and no merge obeys a rule: ${hookFailure}`;
    yield diagnoseError('hooks-fail', message, INSTALL);
  }
  if (driverFailure)
    yield diagnoseError('driver-fails', `The merge driver cannot merge a file: ${driverFailure}`, INSTALL);
  if (scripts === 'other-release' && !hookFailure && !driverFailure) {
    const message = 'The launchers come from another release of forkline. They still work, and can be refreshed.';
    yield diagnoseWarning('launchers-outdated', message, INSTALL);
  }
}
