import { PYTHON, PYTHON_FIELDS, readTomlPins, words } from './shared.js';
import type { Manager } from './types.js';

export const uv: Manager<'uv'> = {
  name: 'uv',
  ecosystem: PYTHON,
  lockfiles: ['uv.lock'],
  // Both would fill the same virtual environment.
  replaces: 'poetry',
  readPins: readTomlPins,
  recordedFields: {
    'pyproject.toml': [...PYTHON_FIELDS, ...words('project.name project.version build-system.build-backend tool.uv')],
    'uv.toml': ['*'],
  },
  commands: {
    lock: 'uv lock',
    install: 'uv sync --frozen --no-install-workspace --no-build',
    env: { UV_FROZEN: undefined, UV_LOCKED: undefined },
  },
  update: { all: 'uv lock --upgrade', some: (packages) => ['uv lock', ...packages].join(' --upgrade-package ') },
};
