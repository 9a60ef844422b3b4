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

interface Watched {
  name: string;
  /** The version that the user has. */
  current?: string | null;
  addCommand: string;
  whyMissing: string;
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
  const names = [...new Set([...(manifest.outdated?.packages ?? []), ...(manifest.outdated?.globalPackages ?? [])])];
  const answers: PackageAnswer[] = [];
  while (names.length > 0) answers.push(...(await Promise.all(names.splice(0, AT_ONCE).map(ask))));
  return answers;
}

/** The folder of npm's global packages, if the manifest watches any. */
export async function askForGlobalFolder({ repo, manifest, env }: Project): Promise<string | undefined> {
  if (!manifest.outdated?.globalPackages?.length) return undefined;
  const command = ['npm', 'root', '--global', '--no-update-notifier'];
  const run = await runCommand(command, { cwd: repo.root, env, timeoutMs: TIMEOUT_MS });
  return run.ok ? run.stdout.trim() : undefined;
}

export async function findPackageUpdates(
  project: Project,
  ours: string,
  { packages: answers = [], globalFolder }: { packages?: PackageAnswer[]; globalFolder?: string },
): Promise<{ updates: Update[]; unknown: { name: string; reason: string }[] }> {
  const found = { updates: [] as Update[], unknown: [] as { name: string; reason: string }[] };
  const watched = [...(await listDependencies(project, ours)), ...listGlobalPackages(project, globalFolder)];
  for (const { name, current, addCommand, whyMissing } of watched) {
    const { latest, reason = 'It has not been asked for yet.' } = answers.find((answer) => answer.name === name) ?? {};
    if (!latest) found.unknown.push({ name, reason });
    else if (!current) found.unknown.push({ name, reason: `${whyMissing}; the newest is ${latest}.` });
    else if (compare(latest, current) > 0)
      found.updates.push({ kind: 'package', name, current, latest, command: `${addCommand} ${name}@${latest}` });
  }
  return found;
}

function listGlobalPackages({ manifest }: Project, folder: string | undefined): Watched[] {
  return [...new Set(manifest.outdated?.globalPackages)].map((name) => ({
    name,
    current: folder && valid(String(readPackageJson(join(folder, name))?.version)),
    addCommand: 'npm install --global',
    whyMissing: 'npm has not installed it globally',
  }));
}

async function listDependencies(project: Project, ours: string): Promise<Watched[]> {
  const names = [...new Set(project.manifest.outdated?.packages)];
  if (names.length === 0) return [];
  const manager = detectPackageManager(project.repo.root, project.packageManager);
  const read = async (path: string): Promise<string> =>
    decodeText((await project.repo.objects.readFile(ours, path)) ?? Buffer.of())?.text ?? '';
  const ranges = readDependencies(await read('package.json'));
  const locked = readLockedVersions(manager, (await Promise.all(lockfilesOf(manager).map(read))).find(Boolean) ?? '');

  return names.map((name) => {
    const range = ranges.has(name) ? validRange(ranges.get(name)) : null;
    const installed = readPackageJson(join(project.repo.root, 'node_modules', name))?.version;
    const current =
      maxSatisfying([...(locked.get(name) ?? [])], range ?? '*') ??
      valid(String(installed)) ??
      (range && minVersion(range)?.version);
    const { addCommand } = getManager(manager);
    return { name, current, addCommand, whyMissing: 'This project does not depend on it' };
  });
}
