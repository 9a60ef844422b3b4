import { listNewEnvVariables } from '../../plan/additions.js';
import type { Plan, PlanFile } from '../../plan/types.js';
import type { Repository } from '../../system/git/repository.js';
import { isDocs, isTest } from './path-kinds.js';
import { readText } from './read-text.js';
import type { Callouts } from './types.js';

const CODE = /\.([cm]?[jt]sx?|vue|svelte|astro|py|rb|go|rs|php|java|kt|prisma)$/;
const VARIABLE_READ =
  /(?:\b(?:process|meta|Bun)\.env\??\.|\b(?:process\.env|os\.environ|ENV)\[['"]|\b(?:[gG]etenv|LookupEnv|env|env\.get|environ\.get|ENV\.fetch|env::var)\(\s*['"])([A-Z][A-Z\d_]{2,99})\b/g;
/** Set by the system or the toolchain, never by the fork's owner. */
const SYSTEM_VARIABLES =
  /^(NODE_ENV|HOME|PATH|PWD|USER|SHELL|TERM|LANG|TMPDIR|DEV|PROD|MODE|SSR|GITHUB_(ACTIONS|OUTPUT|SHA))$/;

/** The environment variables that source code reads by name. */
export function listVariablesRead(code: string): string[] {
  return [...new Set(Array.from(code.matchAll(VARIABLE_READ), (match) => match[1] as string))].filter(
    (name) => !SYSTEM_VARIABLES.test(name),
  );
}

/**
 * Finds variables that the update adds to files like `.env.example`, or that its code reads and the fork never
 * mentions.
 */
export async function findNewEnvVars(repo: Repository, plans: Plan[], files: PlanFile[]): Promise<Callouts['envVars']> {
  const before = plans[0]?.trees.ours;
  const after = plans.at(-1)?.tree;
  if (!before || !after) return [];
  const sources = files.filter(({ path }) => CODE.test(path) && !isTest(path) && !isDocs(path));
  const [declared, found] = await Promise.all([
    files.some(({ path }) => path.includes('.env')) ? listNewEnvVariables(repo, before, after) : [],
    Promise.all(sources.map((file) => listNewReads(repo, file))),
  ]);
  const read = found.flat();
  const known = await findMentioned(repo, before, new Set(read.map(({ name }) => name)));
  const paths = new Map<string, string[]>();
  for (const { name, path } of [...declared, ...read.filter(({ name }) => !known.has(name))]) {
    paths.set(name, [...(paths.get(name) ?? []), path]);
  }
  return Array.from(paths, ([name, places]) => ({ name, paths: places }));
}

async function listNewReads(
  repo: Repository,
  { path, base, theirs }: PlanFile,
): Promise<{ name: string; path: string }[]> {
  const names = listVariablesRead((await readText(repo, theirs)) ?? '');
  const before = names.length > 0 ? listVariablesRead((await readText(repo, base)) ?? '') : [];
  return names.filter((name) => !before.includes(name)).map((name) => ({ name, path }));
}

async function findMentioned(repo: Repository, tree: string, names: Set<string>): Promise<Set<string>> {
  if (names.size === 0) return names;
  const plain = ['--no-color', '--no-line-number', '--no-column', '--no-recurse-submodules', '--no-textconv', '-h'];
  const input = [...names].join('\n');
  const output = await repo.git.ask(['grep', ...plain, '-I', '-F', '-w', '-o', '-f', '-', tree, '--'], { input });
  return new Set(output?.split('\n'));
}
