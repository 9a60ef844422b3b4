import { createHash } from 'node:crypto';
import { expect } from 'vitest';
import { promote } from '../../src/commands/upgrade/finish.js';
import { type UpgradeOptions, upgrade } from '../../src/commands/upgrade/upgrade.js';
import { createFork, type Files, type Folder } from './sandbox.js';

export const sha256 = (content: string) => `sha256:${createHash('sha256').update(content).digest('hex')}`;

export const hop = (from: string, to: string, ...ops: object[]) => ({
  [`.forkline/hops/${from}-to-${to}.json`]: { from, to, ops },
});

export function release(upstream: Folder, version: string, files: Files) {
  const commit = upstream.commit(files, `Release ${version}`);
  upstream.git('tag', `v${version}`);
  return commit;
}

/** A fork of a template at v1.0.0. */
export function createSite(base: Files, ours: Files = {}, manifest: object = {}, install = false) {
  const made = createFork({ base, ours, manifest, install });
  made.upstream.git('tag', 'v1.0.0');
  return made;
}

/** Phase 1 through the library, which spares the start of a process. */
export const upgradeIn = (fork: Folder, options: UpgradeOptions = {}) =>
  upgrade({ cwd: fork.dir, env: fork.env, ...options });

/** Upgrades and promotes; gives the result of phase 1. */
export async function upgradeFully(fork: Folder, options: UpgradeOptions = {}) {
  const result = await upgradeIn(fork, options);
  expect(result).toMatchObject({ status: 'ready' });
  await promote({ cwd: fork.dir, env: fork.env });
  return result;
}

export const listHops = (result) => result.steps.filter((step) => step.kind === 'hop').map((step) => step.to);
export const listCodes = (result) => result.notices.map((notice) => notice.code);
