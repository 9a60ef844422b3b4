import { readNpmRecord } from './npm-record.js';
import { JAVASCRIPT, NODE_MODULES, updateWith } from './shared.js';
import type { JsManager, Pin } from './types.js';

const FLAGS = '--ignore-scripts --no-audit --no-fund';
// `--package-lock --save` override an .npmrc that would make this succeed without writing.
const LOCK = `npm install --package-lock-only --package-lock --save ${FLAGS}`;

export const npm: JsManager<'npm'> = {
  name: 'npm',
  ecosystem: JAVASCRIPT,
  lockfiles: ['npm-shrinkwrap.json', 'package-lock.json'],
  detectionRank: 3,
  readPins: (lockText) => listPins(JSON.parse(lockText)),
  localSettings: ['.npmrc'],
  commands: {
    lock: LOCK,
    // A real `npm ci` would first delete node_modules, which with `--in-place` may be in use.
    verify: `npm ci --dry-run --include=dev ${FLAGS}`,
    install: `npm install --no-save --include=dev ${FLAGS}`,
    installUnlocked: `npm install --no-save --no-package-lock --include=dev ${FLAGS}`,
  },
  installed: {
    layout: NODE_MODULES,
    // A folder that `install-links` packs, or a linked one outside the project, whose own dependencies are locked.
    localFolders: /"resolved": "(file:(?![^"]*\.(tgz|tar\.gz)")|\.\.\/)/,
    record: { files: ['.package-lock.json'], read: readNpmRecord, isProof: true },
  },
  imports: { command: LOCK, from: ['yarn.lock'] },
  addCommand: 'npm install',
  update: updateWith('npm update'),
  planCi: ({ lockText }) => ({
    install: lockText === undefined ? 'npm install --no-package-lock --ignore-scripts' : 'npm ci --ignore-scripts',
  }),
  scratch: {
    settingsFiles: ['.npmrc'],
    repair: ({ before, after, packageJson }) => (packageJson?.name ? after : keepProjectName(before, after)),
  },
};

interface LockNode {
  version?: string;
  packages?: Record<string, LockNode>;
  /** The nested tree of lockfile version 1. */
  dependencies?: Record<string, LockNode>;
}

function listPins({ packages, dependencies = {} }: LockNode): Pin[] {
  if (!packages) {
    return Object.entries(dependencies).flatMap(([name, node]): Pin[] => [
      [name, node.version ?? ''],
      ...listPins(node),
    ]);
  }
  return Object.entries(packages)
    .filter(([path]) => path.includes('node_modules/'))
    .map(([path, node]) => [path.split('node_modules/').at(-1) ?? '', node.version ?? '']);
}

/** npm names a nameless project after its folder, which here is a temporary one. */
function keepProjectName(before: string, after: string): string {
  const name = /"name": ".*"/;
  return after.replace(name, (current) => name.exec(before)?.[0] ?? current);
}
