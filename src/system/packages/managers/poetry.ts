import { PYTHON, readTomlPins, updateWith } from './shared.js';
import type { Manager } from './types.js';

const FLAGS = '--no-plugins --no-interaction';
const LOCK = `poetry lock ${FLAGS}`;
const INSTALL = `poetry install --no-root ${FLAGS}`;

export const poetry: Manager<'poetry'> = {
  name: 'poetry',
  ecosystem: PYTHON,
  lockfiles: ['poetry.lock'],
  readPins: readTomlPins,
  localSettings: ['poetry.toml'],
  commands: { lock: LOCK, install: `${INSTALL} --no-directory`, env: { POETRY_INSTALLER_ONLY_BINARY: ':all:' } },
  adaptCommands({ major, minor }) {
    if (major >= 2) return {};
    // Poetry 1 moves every pin unless it is told not to, and may only warn of a lockfile that is out of step.
    const commands = { lock: `${LOCK} --no-update`, verify: `${LOCK} --check` };
    return minor < 5 ? { ...commands, install: INSTALL } : commands;
  },
  update: updateWith('poetry update --lock'),
};
