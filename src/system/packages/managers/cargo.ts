import { readTomlPins, updateWith, words } from './shared.js';
import type { Manager } from './types.js';

export const cargo: Manager<'cargo'> = {
  name: 'cargo',
  ecosystem: { dependencyFile: 'Cargo.toml' },
  lockfiles: ['Cargo.lock'],
  readPins: readTomlPins,
  recordedFields: {
    'Cargo.toml': words(`package.name package.version dependencies dev-dependencies build-dependencies dev_dependencies
      build_dependencies target features patch replace workspace.members workspace.exclude workspace.dependencies
      workspace.package.version`),
  },
  commands: {
    lock: 'cargo update --workspace',
    install: 'cargo fetch --locked',
    outOfStep: { sign: /--locked was passed/, install: 'cargo fetch' },
  },
  update: updateWith('cargo update'),
};
