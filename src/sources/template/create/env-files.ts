import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Transformer } from '../../../plan/transforms/transformer.js';
import type { Secret, TemplateSettings } from '../../../project/manifest/sections/template.js';
import { readText } from '../../../system/git/read-text.js';
import type { Repository } from '../../../system/git/repository.js';
import { type Entry, FILE_MODE, isRegularFile } from '../../../system/git/trees.js';
import type { TreeEdit } from '../../../system/git/write-tree.js';
import type { Notice } from '../../../system/notice.js';
import { listParents } from '../../../system/text/path-bytes.js';
import { matchLineEnds } from '../../hops/edit-text.js';

export interface EnvFile {
  path: string;
  /** The example that it is made from. */
  from: string;
  /** The variables that get a random value. */
  secrets: string[];
}

export interface EnvPlan {
  files: (EnvFile & { text: string })[];
  /** Edits of `.gitignore` files, for those that git would not ignore yet. */
  ignores: TreeEdit[];
  notices: Notice[];
}

const SECRET_BYTES = 32;

/** Plans the `.env` files that the template declares. `entries` are the project's files, which must be checked out. */
export async function planEnvFiles(
  repo: Repository,
  entries: Entry[],
  declared: TemplateSettings['env'],
  transformer: Transformer,
): Promise<EnvPlan> {
  const byPath = new Map(entries.map((entry) => [entry.path, entry]));
  const folders = new Set(['.', ...entries.flatMap(({ path }) => listParents(path))]);
  const plan: EnvPlan = { files: [], ignores: [], notices: [] };
  const values = new Map<string, Buffer>();
  for (const [file, { from: example = `${file}.example`, secrets = [] }] of Object.entries(declared ?? {})) {
    if (transformer.excludes(file) || transformer.excludes(example)) continue;
    const [path, from] = [transformer.path(file), transformer.path(example)];
    const fault = findFault({ path, from }, byPath, folders);
    if (fault) {
      plan.notices.push({ code: 'env-not-written', message: `${path} was not made, because ${fault}.` });
      continue;
    }
    const named = secrets
      .map((secret) => (typeof secret === 'string' ? { name: secret } : secret))
      .map((secret) => ({ ...secret, name: transformer.text(secret.name, example) }));
    const text = fillSecrets(await readText(repo, byPath.get(from)), named, values);
    plan.files.push({ path, from, secrets: named.map(({ name }) => name), text });
  }
  plan.ignores = await planIgnores(repo, plan.files, byPath);
  return plan;
}

/** The template chooses these paths, so they must lead to one of the project's real folders and through no link. */
function findFault(
  { path, from }: Pick<EnvFile, 'path' | 'from'>,
  byPath: Map<string, Entry>,
  folders: Set<string>,
): string | undefined {
  const example = byPath.get(from);
  const ignoreFile = byPath.get(findIgnoreFile(path));
  if (!example || !isRegularFile(example)) return `the template has no file ${from}`;
  if (!folders.has(posix.dirname(path))) return 'the project has no such folder';
  if (byPath.has(posix.normalize(path)) || folders.has(path)) return 'the template commits a file of that name';
  return ignoreFile && !isRegularFile(ignoreFile) ? `${ignoreFile.path} is a link, which git does not read` : undefined;
}

/** Sets each variable to a random value, or adds it. `values` gives a variable the same one in every file. */
export function fillSecrets(example: string, secrets: Secret[], values = new Map<string, Buffer>()): string {
  return secrets.reduce((text, { name, encoding = 'hex', prefix = '' }) => {
    const bytes = values.get(name) ?? randomBytes(SECRET_BYTES);
    values.set(name, bytes);
    const value = prefix + bytes.toString(encoding);
    const setting = new RegExp(
      `^([ \\t]*(?:export[ \\t]+)?${name}[ \\t]*=)(?:[ \\t]*(["']).*?\\2|.*?(?=[ \\t]+#|$))`,
      'gm',
    );
    if (!setting.test(text)) return appendLine(text, `${name}=${value}`);
    return text.replace(setting, (_, lead: string, quote = '') => lead + quote + value + quote);
  }, example);
}

function appendLine(text: string, line: string): string {
  return text + matchLineEnds(`${/[^\n]$/.test(text) ? '\n' : ''}${line}\n`, text);
}

/** The `.gitignore` beside a file has the last word on it. */
function findIgnoreFile(path: string): string {
  return posix.join(posix.dirname(path), '.gitignore');
}

async function planIgnores(repo: Repository, files: EnvFile[], byPath: Map<string, Entry>): Promise<TreeEdit[]> {
  const texts = new Map<string, string>();
  for (const { path } of files) {
    // The user's own list of ignored files would not protect a teammate's copy.
    if ((await repo.git.ask(['-c', 'core.excludesFile=', 'check-ignore', '--', path])) !== undefined) continue;
    const ignoreFile = findIgnoreFile(path);
    const text = texts.get(ignoreFile) ?? (await readText(repo, byPath.get(ignoreFile)));
    texts.set(ignoreFile, appendLine(text, `/${posix.basename(path)}`));
  }
  return Array.from(texts, ([path, text]) => ({ path, mode: FILE_MODE, content: Buffer.from(text) }));
}

/** Only the user can read them. The result leaves out their text, so no secret is ever printed. */
export function writeEnvFiles(root: string, { files }: EnvPlan): EnvFile[] {
  return files.map(({ text, ...file }) => {
    writeFileSync(join(root, file.path), text, { flag: 'wx', mode: 0o600 });
    return file;
  });
}
