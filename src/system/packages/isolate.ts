// Some managers install into an environment that the user's other work shares. An attempt gets one of its own, in the
// project's folder, so that it goes when the worktree does.
import { delimiter, join } from 'node:path';
import { writeAtomically } from '../files/store.js';
import { putFirstOnPath } from '../process/search-path.js';

interface Isolation {
  /** Where the packages go, if the manager does not tell git to ignore that folder itself. */
  folderToIgnore?: string;
  /** The whole new environment. Undefined removes a variable. */
  apply(project: string, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv;
}

const PYTHON: Isolation = {
  apply: (project, env) => ({
    ...putFirstOnPath(join(project, '.venv', process.platform === 'win32' ? 'Scripts' : 'bin'), env),
    VIRTUAL_ENV: undefined,
    CONDA_PREFIX: undefined,
    UV_PROJECT_ENVIRONMENT: undefined,
    UV_PROJECT: undefined,
    POETRY_VIRTUALENVS_CREATE: 'true',
    POETRY_VIRTUALENVS_IN_PROJECT: 'true',
  }),
};

const GEMS = '.forkline-gems';

const RUBY: Isolation = {
  folderToIgnore: GEMS,
  apply: (project, env) => ({
    ...putFirstOnPath(join(project, GEMS, 'bin'), env),
    GEM_HOME: join(project, GEMS),
    // The user's gems are still read. The delimiter at the end stands for Ruby's own folders.
    GEM_PATH: [join(project, GEMS), env.GEM_HOME, env.GEM_PATH].filter(Boolean).join(delimiter) + delimiter,
    BUNDLE_PATH: undefined,
    BUNDLE_GEMFILE: undefined,
  }),
};

const PHP: Isolation = {
  apply: (_project, env) => ({
    ...env,
    COMPOSER: undefined,
    COMPOSER_VENDOR_DIR: undefined,
    COMPOSER_BIN_DIR: undefined,
  }),
};

const ISOLATIONS: Record<string, Isolation | undefined> = { poetry: PYTHON, uv: PYTHON, bundler: RUBY, composer: PHP };

/** The environment for this manager's commands in `project`, and for the checks that use what it installed. */
export function isolateEnv(manager: string, project: string, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return ISOLATIONS[manager]?.apply(project, env) ?? env;
}

/** Keeps what is about to be installed out of `git status`. */
export function ignoreInstallFolder(manager: string, project: string): void {
  const folder = ISOLATIONS[manager]?.folderToIgnore;
  if (folder) writeAtomically(join(project, folder, '.gitignore'), '*\n');
}
