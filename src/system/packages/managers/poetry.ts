import { PYTHON, PYTHON_FIELDS, readTomlPins, updateWith, words } from './shared.js';
import type { Manager } from './types.js';

const FLAGS = '--no-plugins --no-interaction';
const LOCK = `poetry lock ${FLAGS}`;
const OWN_FIELDS = words('dependencies dev-dependencies group source extras').map((field) => `tool.poetry.${field}`);

export const poetry: Manager<'poetry'> = {
  name: 'poetry',
  ecosystem: PYTHON,
  lockfiles: ['poetry.lock'],
  readPins: readTomlPins,
  recordedFields: { 'pyproject.toml': [...PYTHON_FIELDS, ...OWN_FIELDS] },
  commands: {
    lock: LOCK,
    install: `poetry install --no-root --no-directory ${FLAGS}`,
    env: { POETRY_INSTALLER_ONLY_BINARY: ':all:' },
  },
  // Poetry 1 moves every pin unless it is told not to. Poetry 2 keeps them, and no longer knows the flag.
  chooseLockCommand: ({ major }) => (major < 2 ? `${LOCK} --no-update` : LOCK),
  update: updateWith('poetry update --lock'),
};
