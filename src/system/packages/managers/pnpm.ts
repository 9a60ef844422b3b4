import { JAVASCRIPT, JS_FIELDS, matchPins, updateWith, words } from './shared.js';
import type { JsManager } from './types.js';

const NO_SCRIPTS = '--ignore-scripts --ignore-pnpmfile';
// Checks need dev dependencies even where NODE_ENV is production. Without a terminal pnpm's prompt is an error.
const INSTALL_FLAGS = `${NO_SCRIPTS} --prod=false --config.confirm-modules-purge=false`;

/** These stand at the top of the workspace file, or under `pnpm` in a package's file. */
const SETTINGS = words(`overrides packageExtensions patchedDependencies ignoredOptionalDependencies configDependencies
  catalog catalogs autoInstallPeers dedupePeers excludeLinksFromLockfile injectWorkspacePackages peersSuffixMaxLength`);
const PACKAGE_FIELDS = [
  ...JS_FIELDS,
  ...words('dependenciesMeta resolutions publishConfig.directory'),
  ...SETTINGS.map((setting) => `pnpm.${setting}`),
];

export const pnpm: JsManager<'pnpm'> = {
  name: 'pnpm',
  ecosystem: JAVASCRIPT,
  lockfiles: ['pnpm-lock.yaml'],
  detectionRank: 1,
  workspaceFile: 'pnpm-workspace.yaml',
  otherPackageFiles: ['package.yaml'],
  readPins: (lockText) => matchPins(lockText, /^ {2}['"]?\/?((?:@[^\s/@]+\/)?[^\s/@'":]+)[@/](\d[^\s(_'":]*)/gm),
  recordedFields: {
    'package.json': PACKAGE_FIELDS,
    'package.yaml': PACKAGE_FIELDS,
    'pnpm-workspace.yaml': ['packages', ...SETTINGS],
  },
  // pnpm links a member by `workspace:` and its name, whatever its version.
  memberFields: ['name'],
  commands: {
    lock: `pnpm install --lockfile-only --no-frozen-lockfile ${NO_SCRIPTS}`,
    install: `pnpm install --frozen-lockfile ${INSTALL_FLAGS}`,
    outOfStep: { sign: /ERR_PNPM_\w*LOCKFILE/, install: `pnpm install --no-frozen-lockfile ${INSTALL_FLAGS}` },
    installUnlocked: `pnpm install --no-lockfile --no-frozen-lockfile ${INSTALL_FLAGS}`,
  },
  addCommand: 'pnpm add',
  update: updateWith('pnpm update --recursive'),
  planCi: () => ({ setup: ['corepack enable'], install: `pnpm install --frozen-lockfile ${NO_SCRIPTS}` }),
  scratch: {
    settingsFiles: ['.npmrc'],
    installed: /[\\/]\.pnpm-store$/,
    needsScripts: {
      line: /^pnpmfileChecksum: .*\n\n?/m,
      reason:
        'pnpm-lock.yaml depends on the hooks of a pnpmfile, which forkline does not run. ' +
        'Run `pnpm install --lockfile-only` yourself and commit the result.',
    },
  },
};
