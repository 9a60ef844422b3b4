import { matchPins, updateWith } from './shared.js';
import type { Manager } from './types.js';

export const bundler: Manager<'bundler'> = {
  name: 'bundler',
  ecosystem: {
    dependencyFile: 'Gemfile',
    // A gem that is part of the project has its own version in the lockfile.
    inputs: /^(Gemfile|gems\.rb|version\.rb|\.ruby-version)$|\.gemspec$/,
  },
  lockfiles: ['Gemfile.lock', 'gems.locked'],
  readPins: (lockText) => matchPins(lockText, /^ {4}(\S+) \((.+)\)/gm),
  localSettings: ['.bundle/config'],
  commands: {
    lock: 'bundle lock',
    install: 'bundle install',
    env: { BUNDLE_FROZEN: 'false', BUNDLE_DEPLOYMENT: 'false' },
    installEnv: { BUNDLE_FROZEN: 'true' },
  },
  // The project's own settings outrank the variables above.
  freezing: {
    inFile: '.bundle/config',
    thaw: (settings) => settings.replace(/^BUNDLE_(FROZEN|DEPLOYMENT):.*$/gm, ''),
    folderVariable: 'BUNDLE_APP_CONFIG',
  },
  installAdvice: 'bundle install',
  update: { ...updateWith('bundle update --conservative'), all: 'bundle update --all' },
};
