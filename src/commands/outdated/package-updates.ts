import { join } from 'node:path';
import compare from 'semver/functions/compare.js';
import valid from 'semver/functions/valid.js';
import maxSatisfying from 'semver/ranges/max-satisfying.js';
import minVersion from 'semver/ranges/min-version.js';
import validRange from 'semver/ranges/valid.js';
import type { Project } from '../../project/project.js';
import { readDependencies } from '../../report/insight/package-changes.js';
import type { Update } from '../../report/insight/types.js';
import { detectPackageManager, readPackageJson } from '../../system/packages/detect.js';
import { readLockedVersions } from '../../system/packages/locked-versions.js';
import { lockfilesOf } from '../../system/packages/lockfiles.js';
import { getManager } from '../../system/packages/managers/index.js';
import { runCommand } from '../../system/process/run-command.js';
import { decodeText } from '../../system/text/decode.js';

/** A package's newest version, or why there is none. */
export interface PackageAnswer {
  name: string;
  latest?: string;
  reason?: string;
}

const TIMEOUT_MS = 30_000;
const AT_ONCE = 4;

/** Asks through the user's own npm, so that their registry, scopes and credentials apply. */
export async function askForLatest({ repo, manifest, env }: Project): Promise<PackageAnswer[]> {
  const ask = async (name: string): Promise<PackageAnswer> => {
    const command = ['npm', 'view', '--json', '--fetch-retries=0', '--no-update-notifier', `${name}@latest`, 'version'];
    const run = await runCommand(command, { cwd: repo.root, env, timeoutMs: TIMEOUT_MS });
    const latest = run.ok && valid(/"([^"]+)"/.exec(run.stdout)?.[1]);
    if (latest) return { name, latest };
    const code = /"code": "(\w+)"/.exec(run.stdout)?.[1] ?? (run.timedOut ? 'no answer in time' : 'no version');
    return { name, reason: run.notFound ? 'npm is not on PATH.' : `\`npm view ${name}\` failed: ${code}.` };
  };
  const names = [...new Set(manifest.outdated?.packages)];
  const answers: PackageAnswer[] = [];
  while (names.length > 0) answers.push(...(await Promise.all(names.splice(0, AT_ONCE).map(ask))));
  return answers;
}

export async function findPackageUpdates(
  project: Project,
  ours: string,
  answers: PackageAnswer[],
): Promise<{ updates: Update[]; unknown: { name: string; reason: string }[] }> {
  const found = { updates: [] as Update[], unknown: [] as { name: string; reason: string }[] };
  const names = new Set(project.manifest.outdated?.packages);
  if (names.size === 0) return found;
  const manager = detectPackageManager(project.repo.root, project.packageManager);
  const read = async (path: string): Promise<string> =>
    decodeText((await project.repo.objects.readFile(ours, path)) ?? Buffer.of())?.text ?? '';
  const ranges = readDependencies(await read('package.json'));
  const locked = readLockedVersions(manager, (await Promise.all(lockfilesOf(manager).map(read))).find(Boolean) ?? '');

  for (const name of names) {
    const range = ranges.has(name) ? validRange(ranges.get(name)) : null;
    const installed = readPackageJson(join(project.repo.root, 'node_modules', name))?.version;
    const current =
      maxSatisfying([...(locked.get(name) ?? [])], range ?? '*') ??
      valid(String(installed)) ??
      (range && minVersion(range)?.version);
    const { latest, reason = 'It has not been asked for yet.' } = answers.find((answer) => answer.name === name) ?? {};
    if (!latest) found.unknown.push({ name, reason });
    else if (!current)
      found.unknown.push({ name, reason: `This project does not depend on it; the newest is ${latest}.` });
    else if (compare(latest, current) > 0) {
      const command = `${getManager(manager).addCommand} ${name}@${latest}`;
      found.updates.push({ kind: 'package', name, current, latest, command });
    }
  }
  return found;
}
