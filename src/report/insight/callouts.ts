import { listNewDependencies } from '../../plan/additions.js';
import type { Outcome, Plan, PlanFile } from '../../plan/types.js';
import { isMigration } from '../../project/database-files.js';
import type { Repository } from '../../system/git/repository.js';
import { findNewEnvVars } from './env-vars.js';
import { comparePackages } from './package-changes.js';
import { readText } from './read-text.js';
import type { Callouts, DependencyChange } from './types.js';

const NOT_TAKEN: Outcome[] = ['held-back', 'deleted-by-you', 'deferred', 'unchanged'];

/** False when the fork's file stays as it is. */
export function isTaken({ outcome }: Pick<PlanFile, 'outcome'>): boolean {
  return !NOT_TAKEN.includes(outcome);
}

export async function collectCallouts(repo: Repository, plans: Plan[], files: PlanFile[]): Promise<Callouts> {
  const arriving = files.filter((file) => isTaken(file) && file.theirs);
  const packages = await Promise.all(
    arriving
      .filter(({ path }) => /(^|\/)package\.json$/.test(path))
      .map(async (file) => {
        const texts = [file.base, file.ours, file.theirs, file.result].map((entry) => readText(repo, entry));
        const [base = '', ours = '', theirs = '', result] = await Promise.all(texts);
        return comparePackages(file.path, { base, ours, theirs, result });
      }),
  );
  return {
    dependencies: [...packages.flatMap((one) => one.dependencies), ...(await listComposerAdditions(repo, plans))],
    installScripts: packages.flatMap((one) => one.installScripts),
    envVars: await findNewEnvVars(repo, plans, arriving),
    migrations: arriving.filter(({ path, ours }) => !ours && isMigration(path)).map(({ path }) => path),
  };
}

async function listComposerAdditions(repo: Repository, plans: Plan[]): Promise<DependencyChange[]> {
  const isComposer = ({ path }: { path: string }): boolean => /(^|\/)composer\.json$/.test(path);
  const changing = plans.filter(({ files }) => files.some(isComposer));
  const added = await Promise.all(changing.map(({ trees, tree }) => listNewDependencies(repo, trees.ours, tree)));
  return added.flat().flatMap((addition) => (isComposer(addition) ? { ...addition, change: 'new' } : []));
}
