import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Project } from '../project/project.js';
import { readTextIfPresent, statIfPresent, writeAtomically } from '../system/files/store.js';
import { readConfig } from '../system/git/config.js';
import { findMergeBases, treeOf } from '../system/git/history.js';
import { DRIVER_NAME } from '../system/git/merge-tree.js';
import type { Repository } from '../system/git/repository.js';
import { joinFields } from '../system/text/path-bytes.js';
import { isEditedByBoth } from './decide.js';
import type { Plan } from './types.js';

// git reads attributes only after the hook that plans the merge, so that hook can hand files back to git's own merge.
// There are two reasons to. Options such as `-X theirs` never reach a driver. And calling a driver costs git three
// temporary files and a shell, several times the merge itself. Left behind, the list does no harm: it asks for git's
// own merge, and the hooks still apply the rules to the result.

const HEADER = '# forkline wrote this for one merge, and removes it again.\n';
const LINE = /^"?\/.+ merge=text$/;
/** Fewer driver calls cost less than arranging this. */
const LEAST_FILES = 3;

/** The path is escaped twice: first as a glob, then as a quoted string. */
function toLine(path: string): string {
  return `${JSON.stringify(`/${path.replace(/[*?[\\]/g, '\\$&')}`)} merge=text`;
}

function locate(repo: Repository): string {
  return join(repo.commonDir, 'info', 'attributes');
}

/** Whether git merges the same three trees as the plan. It knows no transforms, and a squash leaves its base older. */
export async function hasGitsOwnSides(repo: Repository, { commits, trees }: Plan): Promise<boolean> {
  const [gitBase] = await findMergeBases(repo, commits.theirs, [commits.ours]);
  const [base, theirs] = await Promise.all([treeOf(repo, commits.base), treeOf(repo, commits.theirs)]);
  return gitBase === commits.base && trees.base === base && trees.theirs === theirs;
}

/**
 * The files to hand back to git. If the user may have given `git merge` options, that is every file that they could
 * affect and that no rule or the engine decides. Otherwise it is done only for speed: in a clone without its own
 * `info/attributes`, and where git is sure to merge them as planned.
 */
export async function listBypassed(
  { repo, manifestFile }: Project,
  plan: Plan,
  mayHaveOptions: boolean,
): Promise<string[]> {
  const paths = plan.files
    .filter(
      ({ outcome, strategy }) =>
        outcome === 'merged' || (mayHaveOptions && outcome === 'conflict' && strategy === 'merge'),
    )
    .filter((file) => isEditedByBoth(file) && !file.dropped)
    // The plan keeps upstream's edits to a manifest in `package.json` out, and git would not.
    .filter((file) => mayHaveOptions || file.path !== manifestFile)
    .map((file) => file.path);
  const existing = statIfPresent(locate(repo));
  const isWanted = mayHaveOptions
    ? paths.length > 0
    : paths.length >= LEAST_FILES && !existing && (await hasGitsOwnSides(repo, plan));
  if (!isWanted || existing?.isSymbolicLink()) return [];
  const isDefault = (await readConfig(repo, 'merge.default')) === DRIVER_NAME;
  const driven = isDefault ? [DRIVER_NAME, 'unspecified'] : [DRIVER_NAME];
  const fields = await repo.git.fields(['check-attr', '-z', '--stdin', 'merge'], { input: joinFields(paths) });
  return paths.filter((_, i) => driven.includes(fields[i * 3 + 2] ?? ''));
}

export function bypassDriver(repo: Repository, paths: string[]): void {
  if (paths.length === 0) return;
  const own = (readTextIfPresent(locate(repo)) ?? '').replace(/[^\n]$/, '$&\n');
  writeAtomically(locate(repo), `${own}${HEADER}${paths.map(toLine).join('\n')}\n`);
}

/** The user's own lines stay, and so do any that somebody has added since. */
export function endDriverBypass(repo: Repository): void {
  const [before, after] = (readTextIfPresent(locate(repo)) ?? '').split(HEADER);
  if (after === undefined) return;
  const added = after.split('\n').filter((line) => !LINE.test(line));
  const rest = before + added.join('\n');
  if (rest.trim() === '') rmSync(locate(repo), { force: true });
  else writeAtomically(locate(repo), rest);
}
