import { FILE_FOLDER, JAVASCRIPT, matchPins, NODE_MODULES, updateWith } from './shared.js';
import type { JsManager } from './types.js';

const LOCK = 'bun install --lockfile-only --ignore-scripts';

export const bun: JsManager<'bun'> = {
  name: 'bun',
  ecosystem: JAVASCRIPT,
  lockfiles: ['bun.lock', 'bun.lockb'],
  // Beside another lockfile, Bun's is usually a second way to install, or left from trying it.
  detectionRank: 4,
  readPins: (lockText) => matchPins(lockText, /^ {4}"[^"\n]+": \["(@?[^@"\n]+)@([^"\n]+)"/gm),
  localSettings: ['.npmrc', 'bunfig.toml'],
  commands: {
    lock: LOCK,
    install: 'bun install --frozen-lockfile --ignore-scripts',
    installUnlocked: 'bun install --no-save --ignore-scripts',
  },
  freezing: { inFile: 'bunfig.toml', thaw },
  // Bun keeps no record of an install. Its binary lockfile, which starts with `#!`, could hide a local folder.
  installed: { layout: NODE_MODULES, localFolders: new RegExp(`^#!|${FILE_FOLDER.source}`) },
  imports: { command: LOCK, from: ['package-lock.json', 'yarn.lock', 'pnpm-lock.yaml'] },
  addCommand: 'bun add',
  update: updateWith('bun update'),
  planCi: () => ({ actions: ['oven-sh/setup-bun@v2'], install: 'bun install --frozen-lockfile --ignore-scripts' }),
  scratch: { settingsFiles: ['bunfig.toml', '.npmrc'], binaryLockfile: 'bun.lockb' },
};

/** No flag overrides these settings. Saying `false` also overrules the file in the user's home. */
function thaw(settings: string): string {
  const rest = settings.replace(/^\s*(install\.)?(frozenLockfile|production|dryRun|(lockfile\.)?save)\s*=.*$/gm, '');
  const header = /^\s*\[install\].*$/m;
  if (header.test(rest)) return rest.replace(header, '$&\nfrozenLockfile = false\nproduction = false');
  return `install.frozenLockfile = false\ninstall.production = false\n${rest}`;
}
