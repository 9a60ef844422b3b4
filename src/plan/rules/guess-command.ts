import { posix } from 'node:path';
import { parse } from 'jsonc-parser';
import type { Project } from '../../project/project.js';
import { detectPackageManager } from '../../system/packages/detect.js';
import { decodeText } from '../../system/text/decode.js';
import { readHeader } from '../../system/text/generated.js';
import { isRecord } from '../../system/text/is-record.js';
import { listParents } from '../../system/text/path-bytes.js';
import { quoteForShell } from '../../system/text/words.js';

const GENERATOR_NAME = /(^|[:_-])(gen|generate|codegen|typegen)($|[:_-])/;
const BUILT_FILE = /\.([cm]?js|css|map)$/i;
/** These mention a generated file without writing it, or never end. */
const OTHER_JOB = /(^|[:_-])(watch|dev|start|serve|test|lint|format|check|clean|deploy|publish|release)($|[:_-])/;
const HEADER_COMMAND = /\b(?:(?:npm|pnpm|yarn|bun)(?: run)?|make) ([\w:.-]*\w)/g;

/**
 * The command that probably writes a generated file. It is always a script or a make target of the fork's own: a header
 * only helps to choose one, because its text came from upstream.
 */
export async function guessCommand(
  project: Project,
  tree: string,
  path: string,
  content: Uint8Array,
): Promise<string | undefined> {
  const { repo } = project;
  const read = async (file: string): Promise<string> =>
    decodeText((await repo.objects.readFile(tree, file)) ?? Buffer.of())?.text ?? '';
  const header = readHeader(path, content).join('\n');
  const named = Array.from(header.matchAll(HEADER_COMMAND), (match) => match[1] as string);
  const folders = [...listParents(path), ''].sort((a, b) => b.length - a.length);
  for (const folder of folders) {
    const enter = folder && `cd ${quoteForShell(folder)} && `;
    const script = chooseScript(readScripts(await read(posix.join(folder, 'package.json'))), { path, named, header });
    if (script)
      return `${enter}${detectPackageManager(repo.root, project.packageManager)} run ${quoteForShell(script)}`;
    const makefile = await read(posix.join(folder, 'Makefile'));
    const targets = Array.from(
      makefile.matchAll(/^(\w[\w.-]*):(?!=)(.*(?:\n\t.*)*)/gm),
      ([, name = '', recipe = '']): Script => [name, recipe],
    );
    const target = chooseScript(targets, { path, named, header });
    if (target) return `${enter}make ${target}`;
  }
  return path.endsWith('.go') ? 'go generate ./...' : undefined;
}

type Script = [name: string, command: string];

function readScripts(packageJson: string): Script[] {
  const data: unknown = parse(packageJson);
  const scripts = isRecord(data) && isRecord(data.scripts) ? data.scripts : {};
  return Object.entries(scripts).map(([name, command]) => [name, String(command)]);
}

/** Tries the clues from the strongest to the weakest. A clue that fits several scripts decides nothing. */
function chooseScript(all: Script[], file: { path: string; named: string[]; header: string }): string | undefined {
  const scripts = all.filter(([name]) => file.named.includes(name) || !OTHER_JOB.test(name));
  const tool = /\bgenerated (?:by|with|using) [`'"]?([\w@/.-]{3,}\w)/i.exec(file.header)?.[1]?.toLowerCase();
  const isBuilt = BUILT_FILE.test(file.path) && !/generated/i.test(file.header);
  const clues: ((script: Script) => boolean)[] = [
    ([name]) => file.named.includes(name),
    ([, command]) => command.includes(posix.basename(file.path)),
    ([, command]) => tool !== undefined && command.toLowerCase().includes(tool),
    ([name]) => isBuilt && name === 'build',
    ([name]) => isBuilt && name === 'prod',
    ([name]) => /^(gen|generate|codegen|typegen)$/.test(name),
    // A database tool's `generate` writes a new migration.
    ([name]) => GENERATOR_NAME.test(name) && !/db|migrat/.test(name),
  ];
  return clues.map((clue) => scripts.filter(clue)).find((found) => found.length === 1)?.[0]?.[0];
}
