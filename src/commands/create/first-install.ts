import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_TIMEOUT_SECONDS } from '../../attempt/workspace/run-commands.js';
import type { Project } from '../../project/project.js';
import type { Notice } from '../../system/notice.js';
import { detectPackageManager, hasLockfile, readPackageJson } from '../../system/packages/detect.js';
import { installProject } from '../../system/packages/install.js';
import { listInstallTargets } from '../../system/packages/install-targets.js';
import { isLockfile } from '../../system/packages/lockfiles.js';
import { runLongStep } from '../../system/process/long-step.js';

export type Consent = boolean | (() => Promise<boolean>);

export interface FirstInstall {
  /** `none` when the project has no dependencies. */
  install: 'done' | 'failed' | 'skipped' | 'none';
  notices: Notice[];
}

/** Installs as an upgrade does: what the lockfiles pin, with scripts off. A failure leaves the project in place. */
export async function installFirstTime(project: Project, paths: string[], wanted: Consent): Promise<FirstInstall> {
  const { root, dataDir } = project.repo;
  const targets = listInstallTargets(root, paths.filter(isLockfile), project.packageManager);
  if (targets.length === 0) return { install: 'none', notices: [] };
  if (!(typeof wanted === 'function' ? await wanted() : wanted)) return { install: 'skipped', notices: [] };
  mkdirSync(dataDir, { recursive: true });
  const run = {
    root,
    env: project.env,
    timeoutMs: DEFAULT_TIMEOUT_SECONDS * 1000,
    logFile: join(dataDir, 'install.log'),
  };
  for (const target of targets) {
    const { ok, reason } = await runLongStep(project.progress, 'Installing dependencies', (showDetail) =>
      installProject({ ...run, ...target, showDetail }),
    );
    if (ok) continue;
    const message = `The project was created, but its dependencies could not be installed. ${reason}`;
    const hints = [`Install them yourself with ${target.manager}.`];
    return { install: 'failed', notices: [{ code: 'install-failed', message, hints }] };
  }
  return { install: 'done', notices: [] };
}

/** Choosing a package manager changes none of the template's files, so those may still name another. */
export function noticeOtherManager({ repo: { root }, packageManager }: Project): Notice[] {
  const [chosen, own] = [detectPackageManager(root, packageManager), detectPackageManager(root)];
  const isDeclared = readPackageJson(root)?.packageManager !== undefined;
  if (chosen === own || !(isDeclared || hasLockfile(root, own))) return [];
  const hints = [
    ...(isDeclared ? ['Change "packageManager" in package.json.'] : []),
    `Run \`${chosen} install\`, and commit its lockfile in place of the one for ${own}.`,
  ];
  return [{ code: 'other-package-manager', message: `The template uses ${own}, and you chose ${chosen}.`, hints }];
}
