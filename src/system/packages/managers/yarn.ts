// Yarn 2 and later are called Berry. They keep Yarn 1's name and its lockfile's name, and little else.
import { FILE_FOLDER, isSameSet, JAVASCRIPT, matchPins, NODE_MODULES, updateWith } from './shared.js';
import type { CiSteps, InstallRecord, JsManager, Manager, Version } from './types.js';

const CLASSIC_FLAGS = '--ignore-scripts --non-interactive --production=false';
const DECLARES_BERRY = /^yarn@[2-9]/;

const common = {
  name: 'yarn' as const,
  ecosystem: JAVASCRIPT,
  lockfiles: ['yarn.lock'],
  readPins: (lockText: string) => matchPins(lockText, /^"?(@?[^\s@"]+)@.*\r?\n {2}version:? "?([^\s"]+)/gm),
};

const berry: Manager<'yarn'> = {
  ...common,
  commands: {
    lock: 'yarn install --mode=update-lockfile',
    install: 'yarn install --immutable --mode=skip-build',
    installUnlocked: 'yarn install --mode=skip-build',
    env: { YARN_ENABLE_SCRIPTS: 'false', YARN_ENABLE_IMMUTABLE_INSTALLS: 'false' },
  },
  update: { ...updateWith('yarn up --recursive'), all: 'yarn up --recursive "*" "@*/*"' },
  // Under Plug'n'Play there is no such record, and the install always runs.
  installed: {
    layout: NODE_MODULES,
    localFolders: new RegExp(`@(exec|portal):|${FILE_FOLDER.source}`),
    record: { files: ['.yarn-state.yml'], read: readBerryRecord, precedesBuilds: true },
  },
  rewrittenByInstall: ['package.json', '.yarnrc.yml'],
};

export const yarn: JsManager<'yarn'> = {
  ...common,
  detectionRank: 2,
  // Berry runs no script before an install, even when there is nothing to install.
  alwaysInstalls: true,
  localSettings: ['.npmrc', '.yarnrc', '.yarnrc.yml', '.env.yarn'],
  commands: {
    // Yarn 1 cannot write a lockfile without installing.
    lock: `yarn install --ignore-engines ${CLASSIC_FLAGS}`,
    install: `yarn install --frozen-lockfile ${CLASSIC_FLAGS}`,
    installUnlocked: `yarn install --pure-lockfile ${CLASSIC_FLAGS}`,
  },
  freezing: {
    inFile: '.yarnrc',
    thaw: (settings) => settings.replace(/^"?--(install\.)?(frozen|pure|no)-lockfile\b.*$/gm, ''),
  },
  installed: {
    layout: NODE_MODULES,
    localFolders: FILE_FOLDER,
    record: { files: ['.yarn-integrity'], read: readClassicRecord },
  },
  addCommand: 'yarn add',
  update: updateWith('yarn upgrade'),
  variant: { manager: berry, wrote: isBerryLockfile, declaredAs: DECLARES_BERRY, isVersion: isBerryVersion },
  planCi,
  scratch: {
    settingsFiles: ['.yarnrc', '.yarnrc.yml', '.env.yarn'],
    settingsFolder: '.yarn',
    // The project's own copy of Yarn, and its plugins.
    namedFiles: { inFile: /^\.yarnrc/, pattern: /^[\s-]*(?:yarnPath:|yarn-path|path:)\s+["']?([^"'\r\n]+)/gm },
    installed: /[\\/](\.pnp\.[\w.]+|\.yarn[\\/](cache|unplugged|install-state\.gz))$/,
  },
};

/**
 * A flag in the record means an unusual install, such as one without dev dependencies. Ours has a flag, for scripts off.
 * Yarn therefore sees a difference, and compares every file of the copy with its cache.
 */
function readClassicRecord([text = '']: string[], lockText: string): InstallRecord | undefined {
  const { flags, lockfileEntries } = JSON.parse(text);
  const locked = Array.from(lockText.matchAll(/^ {2}resolved "?([^"\s]+)/gm), ([, address = '']) => address);
  const installed = Object.values<string>(lockfileEntries).filter(Boolean);
  return flags.length === 0 && isSameSet(installed, locked) ? { paths: [], has: () => true } : undefined;
}

/** The record lists each package with its folders. The lockfile has more: other machines' packages, and unpatched ones. */
function readBerryRecord([text = '']: string[], lockText: string): InstallRecord | undefined {
  const locked = new Set(Array.from(lockText.matchAll(/^ {2}resolution: "(.+)"/gm), ([, name]) => name));
  const installed = Array.from(text.matchAll(/^(?:\? )?"(.+)":?\r?$/gm), ([, name = '']) =>
    name.replace(/virtual:\w+#/, ''),
  );
  if (installed.length === 0 || !installed.every((name) => locked.has(name))) return undefined;
  const paths = new Set(Array.from(text.matchAll(/^ {4}- "(.*node_modules\/.+)"/gm), ([, path = '']) => path));
  return { paths: [...paths], has: (path) => paths.has(path) };
}

function isBerryLockfile(lockText: string): boolean {
  return /^__metadata:/m.test(lockText);
}

/** Either Yarn would silently convert the other's lockfile, and Yarn 1 would lose every pin. */
function isBerryVersion({ major }: Version, lockText: string): boolean {
  const isBerry = major > 1;
  if (isBerry ? /^# yarn lockfile v1/m.test(lockText) : isBerryLockfile(lockText)) {
    throw new Error(
      `yarn.lock was written by ${isBerry ? 'Yarn 1' : 'Yarn 2 or later'}, but \`yarn\` here is Yarn ${major}. ` +
        'Set packageManager in package.json and run `corepack enable`.',
    );
  }
  return isBerry;
}

function planCi({ declared, lockText = '' }: { declared: string; lockText?: string }): CiSteps {
  const setup = ['corepack enable'];
  const isBerry = DECLARES_BERRY.test(declared) || isBerryLockfile(lockText);
  if (!isBerry) return { setup, install: 'yarn install --frozen-lockfile --ignore-scripts' };
  // Under Plug'n'Play there is no node_modules to start forkline from.
  return { setup, install: berry.commands.install, program: 'yarn run --binaries-only forkline' };
}
