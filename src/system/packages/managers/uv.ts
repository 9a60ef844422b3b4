import { PYTHON, readTomlPins } from './shared.js';
import type { Manager } from './types.js';

export const uv: Manager<'uv'> = {
  name: 'uv',
  ecosystem: PYTHON,
  lockfiles: ['uv.lock'],
  // Both would fill the same virtual environment.
  replaces: 'poetry',
  readPins: readTomlPins,
  localSettings: ['uv.toml'],
  commands: {
    lock: 'uv lock',
    verify: 'uv lock --locked',
    install: 'uv sync --frozen --no-install-workspace --no-build',
    env: { UV_FROZEN: undefined, UV_LOCKED: undefined },
  },
  installAdvice: 'uv sync',
  update: { all: 'uv lock --upgrade', some: (packages) => ['uv lock', ...packages].join(' --upgrade-package ') },
};
