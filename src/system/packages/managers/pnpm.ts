import { isSameSet, JAVASCRIPT, matchPins, NODE_MODULES, updateWith } from './shared.js';
import type { InstallRecord, JsManager } from './types.js';

const NO_SCRIPTS = '--ignore-scripts --ignore-pnpmfile';
// Checks need dev dependencies even where NODE_ENV is production. Without a terminal pnpm's prompt is an error.
const INSTALL_FLAGS = `${NO_SCRIPTS} --prod=false --config.confirm-modules-purge=false`;

export const pnpm: JsManager<'pnpm'> = {
  name: 'pnpm',
  ecosystem: JAVASCRIPT,
  lockfiles: ['pnpm-lock.yaml'],
  detectionRank: 1,
  workspaceFile: 'pnpm-workspace.yaml',
  otherPackageFiles: ['package.yaml'],
  readPins: (lockText) => matchPins(lockText, /^ {2}['"]?\/?((?:@[^\s/@]+\/)?[^\s/@'":]+)[@/](\d[^\s(_'":]*)/gm),
  localSettings: ['.npmrc'],
  commands: {
    lock: `pnpm install --lockfile-only --no-frozen-lockfile ${NO_SCRIPTS}`,
    install: `pnpm install --frozen-lockfile ${INSTALL_FLAGS}`,
    installUnlocked: `pnpm install --no-lockfile --no-frozen-lockfile ${INSTALL_FLAGS}`,
  },
  installed: {
    layout: NODE_MODULES,
    localFolders: /\btype: directory\b|^ {2}\.\.\//m,
    record: { files: ['.modules.yaml', '.pnpm/lock.yaml'], read: readRecord },
  },
  imports: {
    command: 'pnpm import --config.ignore-scripts=true --config.ignore-pnpmfile=true',
    from: ['package-lock.json', 'npm-shrinkwrap.json', 'yarn.lock'],
  },
  addCommand: 'pnpm add',
  update: updateWith('pnpm update --recursive'),
  planCi: () => ({ setup: ['corepack enable'], install: `pnpm install --frozen-lockfile ${NO_SCRIPTS}` }),
  scratch: {
    settingsFiles: ['.npmrc'],
    installed: /[\\/]\.pnpm-store$/,
    needsScripts: {
      line: /^pnpmfileChecksum: .*\n\n?/m,
      files: ['.pnpmfile.cjs', '.pnpmfile.mjs'],
      reason:
        'pnpm-lock.yaml depends on the hooks of a pnpmfile, which forkline does not run. ' +
        'Run `pnpm install --lockfile-only` yourself and commit the result.',
    },
  },
};

/** `.modules.yaml` says how pnpm installed, in YAML or in JSON. `lock.yaml` is the lockfile that it installed. */
function readRecord([modules = '', installedLock = '']: string[], lockText: string): InstallRecord | undefined {
  const says = (key: string, value: string): boolean =>
    new RegExp(`^\\s*"?${key}"?: "?${value}"?,?\\s*$`, 'm').test(modules);
  const hasEveryKind = ['dependencies', 'devDependencies', 'optionalDependencies'].every((kind) => says(kind, 'true'));
  if (!hasEveryKind || !says('nodeLinker', 'isolated') || !says('virtualStoreDir', '\\.pnpm')) return undefined;
  // A lockfile that also pins pnpm itself does so in a first YAML document.
  const listPins = (text: string): string[] => pnpm.readPins(text.split(/^---\r?$/m).at(-1) ?? '').map(String);
  if (!isSameSet(listPins(installedLock), listPins(lockText))) return undefined;
  // The packages themselves are all in `.pnpm`.
  return { paths: [], has: (_path, isLink) => isLink };
}
