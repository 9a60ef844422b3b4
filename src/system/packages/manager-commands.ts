import type { Format } from './recorded-fields.js';

export interface ManagerCommands {
  /** Brings the lockfile into step with the manifests, keeping every pin that still fits. */
  lock: string;
  /** Installs what the lockfile pins. */
  install: string;
  /** The second try, when the output of `install` shows that the lockfile is out of step. */
  outOfStep?: { sign: RegExp; install: string };
  /** Installs where there is no lockfile, if `install` cannot. */
  installUnlocked?: string;
  /** Undefined removes a variable. */
  env?: NodeJS.ProcessEnv;
}

const NPM = '--ignore-scripts --no-audit --no-fund';
const PNPM = '--ignore-scripts --ignore-pnpmfile';
// Checks need dev dependencies even where NODE_ENV is production. Without a terminal pnpm's prompt is an error.
const PNPM_INSTALL = `${PNPM} --prod=false --config.confirm-modules-purge=false`;
const YARN = '--ignore-scripts --non-interactive --production=false';
const COMPOSER = '--no-scripts --no-plugins --no-interaction';
const POETRY = '--no-plugins --no-interaction';

export const COMMANDS: Record<Format, ManagerCommands> = {
  npm: {
    // `--package-lock --save` outvote an .npmrc that would make this succeed without writing.
    lock: `npm install --package-lock-only --package-lock --save ${NPM}`,
    // Not `npm ci`, which refuses a lockfile that is out of step and deletes a live node_modules first.
    install: `npm install --no-save --include=dev ${NPM}`,
    installUnlocked: `npm install --no-save --no-package-lock --include=dev ${NPM}`,
  },
  pnpm: {
    lock: `pnpm install --lockfile-only --no-frozen-lockfile ${PNPM}`,
    install: `pnpm install --frozen-lockfile ${PNPM_INSTALL}`,
    outOfStep: { sign: /ERR_PNPM_\w*LOCKFILE/, install: `pnpm install --no-frozen-lockfile ${PNPM_INSTALL}` },
    installUnlocked: `pnpm install --no-lockfile --no-frozen-lockfile ${PNPM_INSTALL}`,
  },
  yarn: {
    // Yarn 1 cannot write a lockfile without installing.
    lock: `yarn install --ignore-engines ${YARN}`,
    install: `yarn install --pure-lockfile ${YARN}`,
  },
  berry: {
    lock: 'yarn install --mode=update-lockfile',
    install: 'yarn install --immutable --mode=skip-build',
    outOfStep: { sign: /YN0028/, install: 'yarn install --mode=skip-build' },
    installUnlocked: 'yarn install --mode=skip-build',
    env: { YARN_ENABLE_SCRIPTS: 'false', YARN_ENABLE_IMMUTABLE_INSTALLS: 'false' },
  },
  bun: {
    lock: 'bun install --lockfile-only --ignore-scripts',
    install: 'bun install --no-save --ignore-scripts',
  },
  composer: {
    lock: `composer update --minimal-changes --no-install --no-audit ${COMPOSER}`,
    install: `composer install ${COMPOSER}`,
  },
  cargo: {
    lock: 'cargo update --workspace',
    install: 'cargo fetch --locked',
    outOfStep: { sign: /--locked was passed/, install: 'cargo fetch' },
  },
  uv: {
    lock: 'uv lock',
    install: 'uv sync --frozen --no-install-workspace --no-build',
    env: { UV_FROZEN: undefined, UV_LOCKED: undefined },
  },
  poetry: {
    lock: `poetry lock ${POETRY}`,
    install: `poetry install --no-root --no-directory ${POETRY}`,
    env: { POETRY_INSTALLER_ONLY_BINARY: ':all:' },
  },
  bundler: {
    lock: 'bundle lock',
    install: 'bundle install',
    env: { BUNDLE_FROZEN: 'false', BUNDLE_DEPLOYMENT: 'false', BUNDLE_GEMFILE: undefined },
  },
};
