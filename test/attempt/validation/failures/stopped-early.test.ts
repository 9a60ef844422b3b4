import { expect, test } from 'vitest';
import { stopsEarly } from '../../../../src/attempt/validation/failures/stopped-early.js';

const scripts = { test: 'vitest run', all: 'npm run both', both: 'tsc && jest', prebuild: 'tsc', loop: 'yarn loop' };

test.each([
  ['npm run lint && npm test', true],
  ['pnpm all', true],
  ['npm run build', true],
  ['jest --bail', true],
  ['pytest -x tests', true],
  ['npm test', false],
  ['cd client && npm test', false],
  ['tsc; jest', false],
  ['yarn loop', false],
])('%s stops at its first failure: %s', (command, expected) => {
  expect(stopsEarly(command, scripts)).toBe(expected);
});
