import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Folder } from './folder.js';

interface Recording {
  /** The sandbox that `install` ran in. The files hold its path. */
  sandboxDir: string;
  files: [path: string, file: { text: string; mode: number }][];
}

const recordings = new Map<string, Recording>();

/** Files that can change what `install` does: attributes, hook managers and other manifests. */
const AFFECTS_INSTALL = /gitattributes|husky|lefthook|forkline|manifest/i;

/** Every file of the git directory outside its objects, by path. */
export function readGitFolder(fork: Folder) {
  const paths = readdirSync(fork.path('.git'), { recursive: true, encoding: 'utf8' })
    .filter((path) => !path.startsWith('objects'))
    .map((path) => `.git/${path}`)
    .filter((path) => statSync(fork.path(path)).isFile());
  return new Map(
    paths.map((path) => [path, { text: readFileSync(fork.path(path), 'utf8'), mode: statSync(fork.path(path)).mode }]),
  );
}

function install(fork: Folder) {
  const result = fork.forkline('install');
  if (result.status !== 0) throw new Error(result.output);
}

/**
 * Installs forkline in a new fork. `install` costs more than the rest of a fork's set-up, and writes the same files in
 * most forks. So the CLI runs in the first fork of each kind, and later ones get a copy of what it wrote.
 */
export function installOnce(sandbox: Folder, fork: Folder, manifest: object | null, paths: string[]) {
  if (!manifest || paths.some((path) => AFFECTS_INSTALL.test(path))) return install(fork);
  const kind = JSON.stringify({ ...manifest, rules: undefined, mustPreserve: undefined, checks: undefined });
  const recording = recordings.get(kind);
  if (recording) {
    for (const [path, { text, mode }] of recording.files) {
      mkdirSync(dirname(fork.path(path)), { recursive: true });
      writeFileSync(fork.path(path), text.replaceAll(recording.sandboxDir, sandbox.dir), { mode });
    }
    return;
  }
  const before = readGitFolder(fork);
  install(fork);
  const files = [...readGitFolder(fork)].filter(([path, { text }]) => before.get(path)?.text !== text);
  recordings.set(kind, { sandboxDir: sandbox.dir, files });
}
