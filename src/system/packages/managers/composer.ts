import { isSameSet, updateWith } from './shared.js';
import type { InstallRecord, Manager } from './types.js';

const FLAGS = '--no-scripts --no-plugins --no-interaction';
// Only named packages may move. In a full update, even a minimal one, Composer 2.9 moves every pin that has an
// advisory. So one name is always given: a package that does not exist, which Composer passes over.
const LOCK = `composer update --with-all-dependencies --no-install ${FLAGS} forkline/nothing`;

/** The ways in which Composer says that a locked package does not fit. */
const BLOCKERS = [
  /Required (?:\(in require-dev\) )?package "(\w[\w.-]*\/[\w.-]+)"/g,
  /(\w[\w.-]*\/[\w.-]+) is locked to version/g,
  /found (\w[\w.-]*\/[\w.-]+)\[[^\]]*\] but the package is fixed to/g,
];

export const composer: Manager<'composer'> = {
  name: 'composer',
  ecosystem: { dependencyFile: 'composer.json', inputs: /^composer\.json$/ },
  lockfiles: ['composer.lock'],
  readPins(lockText) {
    const lock = JSON.parse(lockText);
    return [...lock.packages, ...(lock['packages-dev'] ?? [])].map(({ name, version }) => [String(name), version]);
  },
  localSettings: ['auth.json'],
  commands: {
    lock: LOCK,
    // `install` only warns of a lockfile that is out of step.
    verify: 'composer validate --check-lock --no-check-all --no-check-publish --no-plugins',
    install: `composer install ${FLAGS}`,
    version: 'composer --version --no-plugins',
    env: { COMPOSER_NO_AUDIT: '1' },
  },
  adaptCommands({ major, minor }) {
    if (major < 2) throw new Error('Composer 1 cannot write a lockfile without installing. Use Composer 2.');
    return major === 2 && minor < 7 ? {} : { lock: `${LOCK} --minimal-changes` };
  },
  findBlockers: (refusal) =>
    BLOCKERS.flatMap((pattern) => Array.from(refusal.matchAll(pattern), ([, name = '']) => name)),
  installed: {
    layout: {
      folder: 'vendor',
      // The class map and what plugins generate follow from the project's own code. The install writes the map anew.
      isForeign: (path) => /^(composer\/)?([^/]+\.php|LICENSE)$/.test(path),
      changesFreely: /^(bin(\/|$)|composer$)/,
      topPackage: /^(?!bin\/|composer\/)[^/]+\/[^/]+$/,
      packageOf: /^[^/]+\/[^/]+(?=\/)/,
    },
    localFolders: /"type": "path"/,
    record: { files: ['composer/installed.json'], read: readRecord },
  },
  update: updateWith('composer update --with-dependencies'),
};

interface Package {
  name: string;
  version: string;
  dist?: { reference?: string };
  source?: { reference?: string };
}

function readRecord([text = '']: string[], lockText: string): InstallRecord | undefined {
  const installed: Package[] = JSON.parse(text).packages;
  const lock = JSON.parse(lockText);
  const locked: Package[] = [...lock.packages, ...(lock['packages-dev'] ?? [])];
  const describe = ({ name, version, dist, source }: Package): string =>
    [name, version, dist?.reference, source?.reference].join(' ');
  // Plugins are off in our install, so it has no patches. Those in a copy might be out of date.
  if (locked.some(({ name }) => name.endsWith('/composer-patches'))) return undefined;
  if (!isSameSet(installed.map(describe), locked.map(describe))) return undefined;
  return { paths: [], has: (path) => installed.some(({ name }) => path === `vendor/${name}`) };
}
