import type { Repository } from '../system/git/repository.js';
import { diffTrees, isRegularFile } from '../system/git/trees.js';
import { isJsonDependencyFile } from '../system/packages/dependency-files.js';
import { decodeText } from '../system/text/decode.js';
import { isRecord } from '../system/text/is-record.js';

/** A name that a file gained. Never its value, which may be a secret. */
export interface Addition {
  name: string;
  path: string;
}

const ENV_EXAMPLE = /(^|\/)\.env(\.[^/]+)?\.(example|sample|template)$/i;
const DEPENDENCY_KEYS = /^(dependencies|(dev|optional|peer)Dependencies|require(-dev)?)$/;
/** A quoted value may span lines, and is skipped whole: a line of a private key can look like an assignment. */
const ASSIGNMENT = /^[ \t]*(?:export[ \t]+)?([A-Za-z_][\w.]*)[ \t]*=[ \t]*(?:"(?:\\.|[^"\\])*"|'[^']*'|`[^`]*`)?/gm;

/** The variables that a dotenv file sets. */
export function readEnvNames(content: Uint8Array | undefined): string[] {
  const text = (content && decodeText(content)?.text) ?? '';
  return [...new Set(Array.from(text.matchAll(ASSIGNMENT), (match) => match[1] as string))];
}

/** The packages that a `package.json` or `composer.json` depends on. Undefined when it cannot be read. */
export async function readDependencyNames(content: Uint8Array | undefined): Promise<string[] | undefined> {
  if (!content) return [];
  const { parse } = await import('jsonc-parser');
  let data: unknown;
  try {
    data = parse(decodeText(content)?.text ?? '');
  } catch {
    // The parser forgives bad syntax, but not nesting that overflows the stack.
    return undefined;
  }
  if (!isRecord(data)) return undefined;
  const tables = Object.entries(data).filter(([key]) => DEPENDENCY_KEYS.test(key));
  return [...new Set(tables.flatMap(([, table]) => (isRecord(table) ? Object.keys(table) : [])))];
}

/** Variables that `.env.example` and its like have in the tree `after` and not in `before`. */
export function listNewEnvVariables(repo: Repository, before: string, after: string): Promise<Addition[]> {
  return listAdditions(repo, { before, after }, (path) => ENV_EXAMPLE.test(path), readEnvNames);
}

/** Packages that a `package.json` or `composer.json` depends on in the tree `after` and not in `before`. */
export function listNewDependencies(repo: Repository, before: string, after: string): Promise<Addition[]> {
  return listAdditions(repo, { before, after }, isJsonDependencyFile, readDependencyNames);
}

async function listAdditions(
  repo: Repository,
  { before, after }: { before: string; after: string },
  isWanted: (path: string) => boolean,
  readNames: (content: Uint8Array | undefined) => string[] | Promise<string[] | undefined>,
): Promise<Addition[]> {
  const additions: Addition[] = [];
  for (const { from, to } of await diffTrees(repo, before, after)) {
    if (!to || !isRegularFile(to) || !isWanted(to.path)) continue;
    const old = await readNames(from && isRegularFile(from) ? await repo.objects.readBlob(from.oid) : undefined);
    const names = (old && (await readNames(await repo.objects.readBlob(to.oid)))) ?? [];
    const known = new Set(old);
    additions.push(...names.filter((name) => !known.has(name)).map((name) => ({ name, path: to.path })));
  }
  return additions;
}
