import { expect } from 'vitest';
import { promote } from '../../src/commands/upgrade/finish.js';
import { createFork, createRepository, createSandbox, type Files, type ForkSetup } from './sandbox.js';

/** A project made from a template: no shared history, and a recorded base. */
export function createCopy(setup: { base: Files; copy?: Files; manifest?: object }) {
  const sandbox = createSandbox();
  const upstream = createRepository(sandbox, 'upstream', setup.base);
  const fork = createRepository(sandbox, 'copy', {
    ...(setup.copy ?? setup.base),
    'forkline.json': { upstream: { url: upstream.dir, branch: 'main' }, ...setup.manifest },
    '.forkline/state.json': { version: 1, upstream: { commit: upstream.head(), branch: 'main' } },
  });
  return { sandbox, upstream, fork };
}

export function createPlainFork(setup: ForkSetup) {
  return createFork({ install: false, ...setup });
}

/** Runs phase 1 in this process, expects it to be ready, and promotes it. */
export async function take(fork, command, options = {}) {
  const place = { cwd: fork.dir, env: fork.env };
  const result = await command({ ...place, ...options });
  expect(result.status, JSON.stringify(result)).toBe('ready');
  expect((await promote(place)).status).toBe('promoted');
  return result;
}

export const readState = (fork) => JSON.parse(fork.read('.forkline/state.json'));
export const listCodes = ({ notices }) => notices.map((notice) => notice.code);
