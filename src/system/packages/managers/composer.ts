import { updateWith, words } from './shared.js';
import type { Manager } from './types.js';

const FLAGS = '--no-scripts --no-plugins --no-interaction';
const LOCK = `composer update --minimal-changes --no-install --no-audit ${FLAGS}`;

export const composer: Manager<'composer'> = {
  name: 'composer',
  ecosystem: { dependencyFile: 'composer.json' },
  lockfiles: ['composer.lock'],
  readPins(lockText) {
    const lock = JSON.parse(lockText);
    return [...lock.packages, ...(lock['packages-dev'] ?? [])].map(({ name, version }) => [String(name), version]);
  },
  // The fields of Composer's content-hash, and its platform overrides.
  recordedFields: {
    'composer.json': words(`name version require require-dev conflict replace provide minimum-stability prefer-stable
      repositories extra config.platform`),
  },
  commands: { lock: LOCK, install: `composer install ${FLAGS}`, version: 'composer --version --no-plugins' },
  chooseLockCommand({ major, minor }) {
    if (major < 2 || (major === 2 && minor < 9)) {
      throw new Error(`Composer ${major}.${minor} would move every pinned version; 2.9 or later keeps them.`);
    }
    return LOCK;
  },
  update: updateWith('composer update --with-dependencies'),
};
