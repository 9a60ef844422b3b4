import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readTextIfPresent, statIfPresent, writeAtomically } from '../system/files/store.js';
import { readConfig } from '../system/git/config.js';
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
const LEAST_FILES = 25;

/** The path is escaped twice: first as a glob, then as a quoted string. */
function toLine(path: string): string {
  return `${JSON.stringify(`/${path.replace(/[*?[\\]/g, '\\$&')}`)} merge=text`;
}

function locate(repo: Repository): string {
  return join(repo.commonDir, 'info', 'attributes');
}

/**
 * The files to hand back to git. If the user may have given `git merge` options, that is every file that they could
 * affect and that no rule or the engine decides. Otherwise it is done only for speed, in a clone without its own
 * `info/attributes`.
 */
export async function listBypassed(repo: Repository, plan: Plan, mayHaveOptions = false): Promise<string[]> {
  const paths = plan.files
    .filter(
      ({ outcome, strategy }) =>
        outcome === 'merged' || (mayHaveOptions && outcome === 'conflict' && strategy === 'merge'),
    )
    .filter((file) => isEditedByBoth(file) && !file.dropped)
    .map((file) => file.path);
  const existing = statIfPresent(locate(repo));
  const isWanted = mayHaveOptions ? paths.length > 0 : paths.length >= LEAST_FILES && !existing;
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
