import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readTextIfPresent, writeAtomically } from '../system/files/store.js';
import { readConfig } from '../system/git/config.js';
import { DRIVER_NAME } from '../system/git/merge-tree.js';
import type { Repository } from '../system/git/repository.js';
import { joinFields } from '../system/text/path-bytes.js';
import { isEditedByBoth } from './decide.js';
import type { Plan } from './types.js';

// Calling a driver costs git three temporary files and a shell, several times the merge itself. git reads attributes
// only after the hook that plans the merge, so files that its own merge gets right can be handed back to it. Left
// behind, the list does no harm: it asks for git's own merge, and the hooks still hold the result to the plan.

const HEADER = '# forkline wrote this for one merge, and removes it again.\n';
const LINE = /^\/[\w./@+-]+ merge=text$/;
/** Fewer driver calls cost less than arranging this. */
const LEAST_FILES = 25;

function toLine(path: string): string {
  return `/${path} merge=text`;
}

function locate(repo: Repository): string {
  return join(repo.commonDir, 'info', 'attributes');
}

/** The files to hand back to git. None where the user has an `info/attributes` of their own. */
export async function listBypassed(repo: Repository, plan: Plan): Promise<string[]> {
  const merged = plan.files.filter((file) => file.outcome === 'merged' && isEditedByBoth(file));
  const paths = merged.map((file) => file.path).filter((path) => LINE.test(toLine(path)));
  if (paths.length < LEAST_FILES || readTextIfPresent(locate(repo)) !== undefined) return [];
  if ((await readConfig(repo, 'merge.default')) !== DRIVER_NAME) return [];
  const fields = await repo.git.fields(['check-attr', '-z', '--stdin', 'merge'], { input: joinFields(paths) });
  return paths.filter((_, i) => fields[i * 3 + 2] === 'unspecified');
}

export function bypassDriver(repo: Repository, paths: string[]): void {
  if (paths.length > 0) writeAtomically(locate(repo), `${HEADER}${paths.map(toLine).join('\n')}\n`);
}

/** Lines that somebody has added since stay. */
export function endDriverBypass(repo: Repository): void {
  const text = readTextIfPresent(locate(repo));
  if (!text?.startsWith(HEADER)) return;
  const others = text
    .slice(HEADER.length)
    .split('\n')
    .filter((line) => !LINE.test(line))
    .join('\n');
  if (others.trim() === '') rmSync(locate(repo), { force: true });
  else writeAtomically(locate(repo), others);
}
