import { readTomlPins, updateWith } from './shared.js';
import type { Manager } from './types.js';

export const cargo: Manager<'cargo'> = {
  name: 'cargo',
  ecosystem: { dependencyFile: 'Cargo.toml', inputs: /^Cargo\.toml$/ },
  lockfiles: ['Cargo.lock'],
  readPins: readTomlPins,
  localSettings: ['.cargo/config.toml'],
  commands: { lock: 'cargo update --workspace', install: 'cargo fetch --locked' },
  installAdvice: 'cargo fetch',
  update: updateWith('cargo update'),
};
