import { matchPins, updateWith } from './shared.js';
import type { Manager } from './types.js';

export const bundler: Manager<'bundler'> = {
  name: 'bundler',
  ecosystem: { dependencyFile: 'Gemfile' },
  lockfiles: ['Gemfile.lock', 'gems.locked'],
  readPins: (lockText) => matchPins(lockText, /^ {4}(\S+) \((.+)\)/gm),
  recordedFields: {},
  recordedPrograms: [
    { name: /^(Gemfile|gems\.rb)$|\.gemspec$/ },
    // A gem that is part of the project has its own version in the lockfile.
    { name: /^version\.rb$/, onlyIfLockfileHas: /^PATH\r?$/m },
    { name: /^\.ruby-version$/, onlyIfLockfileHas: /RUBY VERSION/ },
  ],
  commands: {
    lock: 'bundle lock',
    install: 'bundle install',
    env: { BUNDLE_FROZEN: 'false', BUNDLE_DEPLOYMENT: 'false', BUNDLE_GEMFILE: undefined },
  },
  update: { ...updateWith('bundle update --conservative'), all: 'bundle update --all' },
};
