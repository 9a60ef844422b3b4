// An install need not run again while both fingerprints are as they were after it: that of its inputs and that of its
// result.
import { createHash } from 'node:crypto';
import { existsSync, lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, posix } from 'node:path';
import { readIfPresent, statIfPresent } from '../../files/store.js';
import { listParents } from '../../text/path-bytes.js';
import { isLockfile } from '../lockfiles.js';
import { getManager, isJsManager } from '../managers/index.js';
import { SETTINGS_FILES } from '../scratch-project.js';
import { describeInstalled, listMembers, type ProjectAt, walkInstalled } from './folders.js';

const SETTINGS_VARIABLE = /^(npm_config_|pnpm_|yarn_|bun_|corepack_|node_env$)/i;
const HOME_SETTINGS = [
  '.npmrc',
  '.yarnrc',
  '.yarnrc.yml',
  '.bunfig.toml',
  '.config/pnpm/rc',
  '.config/pnpm/config.yaml',
];
/** A patch can have any name, and Yarn keeps its own program and plugins in the project. */
const INPUT_FOLDERS = /(^|\/)(patches|\.yarn\/(releases|plugins))\//;

export function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}

/** Changes when another version of a program comes first on PATH. Asking it for its version would take longer. */
export function describeProgram(name: string, env: NodeJS.ProcessEnv): string {
  const files = (env.PATH ?? env.Path ?? '')
    .split(delimiter)
    .flatMap((folder) => ['', '.exe', '.cmd'].map((ending) => join(folder, name + ending)));
  const file = files.find((path) => existsSync(path));
  // A version manager's shim stays the same file, but it also chooses the Node that we run on.
  return [process.version, file && realpathSync(file), file && statSync(file).ctimeMs].join(' ');
}

/** Stands for all that a lockfile or an install is worked out from. Undefined where we cannot list all of that. */
export function fingerprintInputs(project: ProjectAt, env: NodeJS.ProcessEnv): string | undefined {
  const { root, folder, lockfile, paths } = project;
  if (!isJsManager(project.manager) || !describeInstalled(project)) return undefined;
  const { name, ecosystem, commands, variant } = getManager(project.manager);
  const isInput = (path: string): boolean => {
    const file = posix.basename(path);
    return ecosystem.inputs.test(file) || ecosystem.checksummedFiles?.test(file) || SETTINGS_FILES.has(file);
  };
  // Settings are often untracked, and are also read from the folders above the project.
  const settings = ['.', ...listParents(folder), folder].flatMap((each) =>
    Array.from(SETTINGS_FILES, (file) => posix.join(each, file)),
  );
  // Another project's lockfile is no input, and may be regenerated after this one.
  const tracked = paths.filter((path) => !isLockfile(path) && (isInput(path) || INPUT_FOLDERS.test(path)));
  const files = [
    ...[...tracked, ...settings, ...(lockfile ? [lockfile] : [])].map((path) => join(root, path)),
    ...HOME_SETTINGS.map((path) => join(env.HOME ?? homedir(), path)),
  ];
  return digestOf({
    files: files.map((file) => [file, hashFile(file)]),
    variables: Object.entries(env)
      .filter(([key]) => SETTINGS_VARIABLE.test(key))
      .sort(),
    commands: [commands, variant?.manager.commands],
    programs: [describeProgram('node', env), describeProgram(name, env)],
  });
}

function hashFile(file: string): string | undefined {
  const content = readIfPresent(file);
  return content && createHash('sha256').update(content).digest('hex');
}

/** Changes when an installed file is added or deleted, or a package is replaced. Undefined if there is no install. */
export function fingerprintResult(project: ProjectAt): string | undefined {
  const installed = describeInstalled(project);
  if (!installed) return undefined;
  const { layout, record } = installed;
  const proof = statIfPresent(join(project.root, project.folder, layout.folder, record?.files[0] ?? ''));
  if (!proof) return undefined;
  const lines = [String(record && proof.mtimeMs)];
  for (const member of listMembers(project)) {
    const folder = join(project.root, member, layout.folder);
    for (const [path, entry] of walkInstalled(folder, installed)) {
      lines.push(path);
      if (entry.isSymbolicLink()) lines.push(readlinkSync(`${folder}/${path}`));
      else if (entry.name === 'package.json') lines.push(String(lstatSync(`${folder}/${path}`).mtimeMs));
    }
  }
  return digestOf(lines);
}
