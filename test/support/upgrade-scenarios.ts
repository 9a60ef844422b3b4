import { expect } from 'vitest';
import { NODE_STAND_IN } from './processes/ask-runner.js';
import { CLI, createFork, type Folder, type ForkSetup, lines } from './sandbox.js';

export const OURS = lines(9, { 1: 'ours' });
export const MERGED = lines(9, { 1: 'ours', 9: 'theirs' });
export const RESOLVED = lines(9, { 1: 'resolved' });

function create(theirs: string, more: Partial<ForkSetup>) {
  return createFork({
    // `upgrade` must not depend on hooks.
    install: false,
    ...more,
    base: {
      'app.txt': lines(9),
      'other.txt': 'other\n',
      'old.txt': 'old\n',
      '.gitignore': '.env\n*.local\n',
      ...more.base,
    },
    ours: { 'app.txt': OURS, ...more.ours },
    theirs: { 'app.txt': theirs, 'new.txt': 'new file\n', 'old.txt': null, ...more.theirs },
  });
}

/** Upstream edits, adds and deletes a file, and it all merges. */
export const createCleanFork = (more: Partial<ForkSetup> = {}) => create(lines(9, { 9: 'theirs' }), more);

/** The same, but `app.txt` conflicts. */
export const createConflictingFork = (more: Partial<ForkSetup> = {}) => create(lines(9, { 1: 'theirs' }), more);

/** Runs a command with `--json`, expects its exit status, and gives the document. */
export function ask(folder: Folder, status: number, ...args: string[]) {
  const result = folder.forkline(...args, '--json');
  expect(result.status, result.output).toBe(status);
  return result.json;
}

export const upgrade = (folder: Folder, ...args: string[]) => ask(folder, 0, 'upgrade', ...args);

/** For a command that needs a person. */
export const stop = (folder: Folder, ...args: string[]) => ask(folder, 1, 'upgrade', ...args);

/** Gives the error. */
export const refusal = (folder: Folder, ...args: string[]) => ask(folder, 2, 'upgrade', ...args).error;

export const codesOf = (result) => result.notices.map((notice) => notice.code);

/** Runs a command that forkline printed. */
export function follow(folder: Folder, hint: string) {
  const result = folder
    .with({ NODE: NODE_STAND_IN, CLI })
    .run('sh', ['-c', `forkline() { "$NODE" "$CLI" "$@"; }; ${hint}`]);
  expect(result.status, `${hint}\n${result.output}`).toBe(0);
  return result;
}

/** The content of a file that forkline said it saved a copy of. */
export function readRescued(folder: Folder, result, path: string) {
  const { message } = result.notices.findLast(
    ({ code, message }) => code === 'files-rescued' && message.includes(path),
  );
  return folder.at(/ in (\/.*?): /.exec(message)[1]).read(path);
}

export function expectNoAttemptLeft(fork: Folder) {
  expect(fork.git('for-each-ref', 'refs/heads/forkline/', 'refs/forkline/pending/')).toBe('');
  expect(fork.git('worktree', 'list', '--porcelain')).not.toContain('-forkline-');
}

export function expectUpgraded(fork: Folder, app = MERGED) {
  expect([fork.read('app.txt'), fork.exists('new.txt'), fork.exists('old.txt')]).toEqual([app, true, false]);
  expect(fork.git('status', '--porcelain', '--branch', '-uno')).toMatch(/^## main\b.*$/);
  expectNoAttemptLeft(fork);
}
