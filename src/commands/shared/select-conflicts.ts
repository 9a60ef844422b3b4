import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { compileKey } from '../../project/manifest/globs.js';
import { type CommonOptions, resolveFolder } from '../../project/options.js';
import { refuse } from '../../system/errors.js';
import { showPath } from '../../system/text/terminal.js';
import { askIfMeant, listSome } from '../../system/text/words.js';
import type { Stop } from './find-stop.js';

/**
 * The open conflicts that these files, folders or globs name; all of them when none is given. A path may start at the
 * current folder or at the top, in the checkout or in the attempt's worktree.
 */
export function selectConflicts(stop: Stop, typed: string[], options: CommonOptions): string[] {
  if (typed.length === 0) return stop.open;
  const selected = new Set(typed.flatMap((path) => match(stop, path, resolveFolder(options))));
  return stop.open.filter((path) => selected.has(path));
}

function match({ open, checkout, project }: Stop, typed: string, folder: string): string[] {
  const absolute = resolve(existsSync(folder) ? realpathSync(folder) : folder, typed);
  const fromHere = [checkout.root, project.repo.root]
    .map((root) => relative(root, absolute).split(sep).join('/'))
    .filter((path) => path !== '..' && !path.startsWith('../'));
  for (const path of typed ? [...fromHere, ...(isAbsolute(typed) ? [] : [typed])] : []) {
    const matches = open.includes(path) ? [path] : open.filter(path === '' ? () => true : compileKey(path));
    if (matches.length > 0) return matches;
  }
  throw refuse(
    'not-a-conflict',
    `"${typed}" is not an open conflict.${askIfMeant(typed, open)} Nothing was changed.`,
    open.length > 0 ? `These are: ${listSome(open.map(showPath), 50)}` : 'None is left.',
  );
}
