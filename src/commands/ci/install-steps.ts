import { join } from 'node:path';
import type { Project } from '../../project/project.js';
import { refuse } from '../../system/errors.js';
import { readTextIfPresent } from '../../system/files/store.js';
import { detectPackageManager, hasLockfile, readPackageJson } from '../../system/packages/detect.js';
import { isBerryLockfile } from '../../system/packages/lockfiles.js';
import { isRecord } from '../../system/text/is-record.js';
import { stripCredentials } from '../../system/text/redact.js';

/** How a job gets forkline. No install script runs: the project's dependencies were upstream's choice. */
export interface Installation {
  /** For people. */
  source: string;
  /** Actions that provide the package manager. */
  actions: string[];
  commands: string[];
  /** What starts forkline afterwards. */
  program: string;
}

const GIT_URL = /^(?:git\+)?((?:https|file):\/\/[\w.~%+:/@-]+)(?:#(\w[\w./-]*))?$/;

/** Sets up the manager that the checks need, whichever way forkline itself comes. */
function provideManager(manager: string): Pick<Installation, 'actions' | 'commands'> {
  if (manager === 'bun') return { actions: ['oven-sh/setup-bun@v2'], commands: [] };
  return { actions: [], commands: manager === 'npm' ? [] : ['corepack enable'] };
}

export function planInstallation({ repo, packageManager }: Project, from: string | undefined): Installation {
  const manager = detectPackageManager(repo.root, packageManager);
  const { actions, commands } = provideManager(manager);
  const { source, program, ...own } = from === undefined ? planFromProject(repo.root, manager) : planFromGit(from);
  return { source, program, actions, commands: [...commands, ...own.commands] };
}

function planFromGit(from: string): Omit<Installation, 'actions'> {
  const [, url, ref = 'HEAD'] = GIT_URL.exec(from) ?? [];
  if (!url || stripCredentials(url) !== url) {
    throw refuse(
      'bad-url',
      `--from takes an https URL of forkline's git repository, without credentials; not "${stripCredentials(from)}".`,
      'Add #<tag or whole commit id> to pin it: --from https://example.com/tools/forkline.git#v1.0.0',
    );
  }
  return {
    source: `${url}${ref === 'HEAD' ? '' : `#${ref}`}`,
    commands: [
      'git init --quiet "$RUNNER_TEMP/forkline"',
      'cd "$RUNNER_TEMP/forkline"',
      `git fetch --quiet --depth 1 ${url} ${ref}`,
      'git checkout --quiet FETCH_HEAD',
      'npm ci --ignore-scripts',
      'npm run build',
    ],
    program: 'node "$RUNNER_TEMP/forkline/dist/cli.js"',
  };
}

function planFromProject(root: string, manager: string): Omit<Installation, 'actions'> {
  const { dependencies, devDependencies, packageManager } = readPackageJson(root) ?? {};
  if (![dependencies, devDependencies].some((listed) => isRecord(listed) && 'forkline' in listed)) {
    throw refuse(
      'no-install-source',
      "forkline is not among this project's dependencies, so a workflow could not install it. Nothing was written.",
      'Name its git repository: forkline ci init --from <url>#<tag>',
      'Or add your copy of forkline to devDependencies first.',
    );
  }
  const isBerry =
    /^yarn@[2-9]/.test(String(packageManager)) || isBerryLockfile(readTextIfPresent(join(root, 'yarn.lock')) ?? '');
  const install = {
    pnpm: 'pnpm install --frozen-lockfile --ignore-scripts --ignore-pnpmfile',
    yarn: isBerry ? 'yarn install --immutable --mode=skip-build' : 'yarn install --frozen-lockfile --ignore-scripts',
    bun: 'bun install --frozen-lockfile --ignore-scripts',
  }[manager];
  return {
    source: "the project's dependencies",
    commands: [install ?? `npm ${hasLockfile(root, 'npm') ? 'ci' : 'install --no-package-lock'} --ignore-scripts`],
    // By path, since any package may claim a name in node_modules/.bin. Plug'n'Play has no such path.
    program:
      manager === 'yarn' && isBerry ? 'yarn run --binaries-only forkline' : 'node node_modules/forkline/dist/cli.js',
  };
}
