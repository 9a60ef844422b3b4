import { JAVASCRIPT, JS_FIELDS, JS_MEMBER_FIELDS, matchPins, updateWith, words } from './shared.js';
import type { JsManager } from './types.js';

export const bun: JsManager<'bun'> = {
  name: 'bun',
  ecosystem: JAVASCRIPT,
  lockfiles: ['bun.lock', 'bun.lockb'],
  // Beside another lockfile, Bun's is usually a second way to install, or left from trying it.
  detectionRank: 4,
  readPins: (lockText) => matchPins(lockText, /^ {4}"[^"\n]+": \["(@?[^@"\n]+)@([^"\n]+)"/gm),
  recordedFields: {
    'package.json': [
      ...JS_FIELDS,
      ...words('name bin overrides resolutions peerDependenciesMeta patchedDependencies trustedDependencies'),
      ...words('catalog catalogs'),
    ],
  },
  memberFields: JS_MEMBER_FIELDS,
  commands: {
    lock: 'bun install --lockfile-only --ignore-scripts',
    install: 'bun install --no-save --ignore-scripts',
  },
  addCommand: 'bun add',
  update: updateWith('bun update'),
  planCi: () => ({ actions: ['oven-sh/setup-bun@v2'], install: 'bun install --frozen-lockfile --ignore-scripts' }),
  scratch: { settingsFiles: ['bunfig.toml', '.npmrc'], binaryLockfile: 'bun.lockb' },
};
