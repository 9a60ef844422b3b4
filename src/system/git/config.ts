import type { Repository } from './repository.js';

const cache = new WeakMap<Repository, Promise<Map<string, string>>>();

async function listConfig(repo: Repository): Promise<Map<string, string>> {
  const entries = (await repo.git.fields(['config', '-z', '--list'])).map((field): [string, string] => {
    const split = field.indexOf('\n');
    return split === -1 ? [field, 'true'] : [field.slice(0, split), field.slice(split + 1)];
  });
  return new Map(entries);
}

/** The values in force, from any scope. One process reads them all. */
export function readAllConfig(repo: Repository): Promise<ReadonlyMap<string, string>> {
  const settings = cache.get(repo) ?? listConfig(repo);
  cache.set(repo, settings);
  return settings;
}

export async function readConfig(repo: Repository, key: string): Promise<string | undefined> {
  // Only the middle part of a key keeps its case.
  return (await readAllConfig(repo)).get(key.replace(/^[^.]+|[^.]+$/g, (part) => part.toLowerCase()));
}

export async function readFlag(repo: Repository, key: string): Promise<boolean> {
  return !/^(false|no|off|0|)$/i.test((await readConfig(repo, key)) ?? '');
}

/** The value in this repository's own configuration file. */
export function readLocalConfig(repo: Repository, key: string): Promise<string | undefined> {
  return repo.git.ask(['config', '--local', '--get', key]);
}

export async function setLocalConfig(repo: Repository, key: string, value: string | undefined): Promise<void> {
  if ((await readLocalConfig(repo, key)) === value) return;
  await repo.git.run([
    'config',
    '--local',
    ...(value === undefined ? ['--unset-all', key] : ['--replace-all', key, value]),
  ]);
  forgetConfig(repo);
}

/** Call this after a git command that changes the configuration. */
export function forgetConfig(repo: Repository): void {
  cache.delete(repo);
}
