import { join, posix } from 'node:path';
import {
  type Addition,
  listNewDependencies,
  listNewEnvVariables,
  readDependencyNames,
  readEnvNames,
} from '../../plan/additions.js';
import type { Plan } from '../../plan/types.js';
import type { Project } from '../../project/project.js';
import { readIfPresent } from '../../system/files/store.js';
import { countCommits, findMergeBases } from '../../system/git/history.js';
import type { Notice } from '../../system/notice.js';
import { count } from '../../system/text/words.js';
import type { Survey } from './survey.js';
import type { Skill } from './types.js';

/** A skill is far behind when it lacks this many of the main-line commits that the fork has. */
const FAR_BEHIND = 50;

export const ENV_NOTICE = 'skill-env-variables';
export const DEPENDENCY_NOTICE = 'skill-dependencies';

/** The names are kept in a notice because an attempt saves its notices, and so can show them again after `--resume`. */
export interface AdditionNotice extends Notice {
  names: string[];
}

/** Warns when a skill brings upstream commits that the fork has not taken, or was written for much older code. */
export async function noticeDistance({ repo }: Project, { main, core }: Survey, skill: Skill): Promise<Notice[]> {
  const bases = await findMergeBases(repo, skill.commit, [main]);
  const countAll = async (tips: string[], known: string[]): Promise<number> => {
    const counts = tips.map((tip, i) => countCommits(repo, tip, [...known, ...tips.slice(0, i)]));
    return (await Promise.all(counts)).reduce((sum, amount) => sum + amount, 0);
  };
  const [ahead, behind] = await Promise.all([countAll(bases, core), countAll(core, bases)]);
  const notices: Notice[] = [];
  if (ahead > 0) {
    notices.push({
      code: 'skill-brings-upstream',
      message: `${skill.name} also brings in ${count(ahead, 'upstream commit')} that this fork has not taken.`,
      hints: ['To take and review them by themselves, run `forkline upgrade` first.'],
    });
  }
  if (behind >= FAR_BEHIND) {
    notices.push({
      code: 'skill-far-behind',
      message: `${skill.name} is ${behind} upstream commits behind this fork's base, so it was written for older code.`,
      hints: ['Try it out before you promote, even if it merges cleanly.'],
    });
  }
  return notices;
}

/** Lists the environment variables and dependencies that a skill adds. It gives names only, never values. */
export async function noticeAdditions({ repo }: Project, { trees }: Plan, skill: Skill): Promise<AdditionNotice[]> {
  const [variables, dependencies] = await Promise.all([
    listNewEnvVariables(repo, trees.base, trees.theirs),
    listNewDependencies(repo, trees.base, trees.theirs),
  ]);
  const notices: AdditionNotice[] = [];
  const add = (code: string, additions: Addition[], known: string[], words: string): void => {
    const names = [...new Set(additions.map(({ name }) => name))].filter((name) => !known.includes(name));
    if (names.length > 0) notices.push({ code, message: `${skill.name} ${words}: ${names.join(', ')}`, names });
  };
  const envFileOf = ({ path }: Addition): string => posix.join(posix.dirname(path), '.env');
  for (const file of new Set(variables.map(envFileOf))) {
    const content = repo.bare || file.split('/').includes('..') ? undefined : readIfPresent(join(repo.root, file));
    const wanted = variables.filter((variable) => envFileOf(variable) === file);
    add(ENV_NOTICE, wanted, readEnvNames(content), `uses variables that your ${file} lacks`);
  }
  for (const file of new Set(dependencies.map(({ path }) => path))) {
    const known = (await readDependencyNames(await repo.objects.readFile(trees.ours, file))) ?? [];
    const wanted = dependencies.filter(({ path }) => path === file);
    add(DEPENDENCY_NOTICE, wanted, known, `adds dependencies to ${file}`);
  }
  return notices;
}
