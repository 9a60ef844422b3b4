import { expect } from 'vitest';
import { addSkills, removeSkills, updateSkills } from '../../src/commands/skills/change.js';
import { listSkills } from '../../src/commands/skills/list.js';
import { promote, resume } from '../../src/commands/upgrade/finish.js';
import { upgrade } from '../../src/commands/upgrade/upgrade.js';
import { exitCodeOf } from '../../src/report/result.js';
import { createFork, type Files, type Folder, lines } from './sandbox.js';

export const BASE = { 'app.txt': lines(30), '.env.example': 'PORT=1\n' };

/** A skill with a file of its own, and one line in `app.txt`. */
export function feature(name: string, line: number, others = {}): Files {
  return { [`${name}.txt`]: lines(12, {}, name), 'app.txt': lines(30, { ...others, [line]: `use ${name}` }) };
}

/** Commits on a branch, which starts at `from` if it is new. */
export function publish(repository: Folder, branch: string, files: Files, from = 'main', message = 'Change') {
  if (repository.tryGit('switch', '-q', branch).status !== 0) repository.git('switch', '-q', '-c', branch, from);
  const commit = repository.commit(files, message);
  repository.git('switch', '-q', 'main');
  return commit;
}

export function mergeInto(repository: Folder, branch: string, source: string) {
  repository.git('switch', '-q', branch);
  repository.git('merge', '-q', '--no-ff', '--no-edit', source);
  repository.git('switch', '-q', 'main');
}

export function editLine(folder: Folder, file: string, line: number, text: string): Files {
  const content = folder.read(file).split('\n');
  content[line - 1] = text;
  return { [file]: content.join('\n') };
}

/** A fork whose upstream has the skills `telegram` and `voice`, fetched. */
export function createSkillFork(setup = {}) {
  const made = createFork({ base: BASE, ours: { 'app.txt': lines(30, { 1: 'mine' }) }, install: false, ...setup });
  publish(made.upstream, 'skill/telegram', feature('telegram', 10));
  publish(made.upstream, 'skill/voice', feature('voice', 20));
  made.fork.git('fetch', '-q', 'upstream');
  return made;
}

export async function readSkills(fork: Folder) {
  const { skills } = await listSkills({ cwd: fork.dir, env: fork.env });
  return Object.fromEntries(skills.map((skill) => [skill.name, skill]));
}

/** Name to state, with the number of new commits where there are any. */
export async function readStates(fork: Folder) {
  const skills = Object.values(await readSkills(fork));
  return Object.fromEntries(skills.map(({ name, state, newCommits }) => [name, state + (newCommits || '')]));
}

const PHASE_ONE = { add: addSkills, update: updateSkills, remove: removeSkills, upgrade, resume };

/** Runs phase 1, which must succeed, and promotes it. Through the library, which spares two starts of Node. */
export async function land(fork: Folder, command: keyof typeof PHASE_ONE, choice: string[] | object = {}) {
  const options = { cwd: fork.dir, env: fork.env };
  const result = await PHASE_ONE[command]({ ...options, ...(Array.isArray(choice) ? { names: choice } : choice) });
  expect([result.status, exitCodeOf(result)], JSON.stringify(result)).toEqual(['ready', 0]);
  await promote(options);
  return result;
}

export function squash(fork: Folder, ref: string) {
  fork.git('merge', '-q', '--squash', ref);
  fork.commit({}, 'Add a feature');
}
