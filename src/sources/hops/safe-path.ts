import { isProtectedFile } from '../../project/manifest/own-files.js';

/** Normalises a file name the way Windows and macOS file systems do, so that `.GIT.` is recognised as `.git`. */
function foldName(name: string): string {
  return name
    .replace(/[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g, '')
    .replace(/:.*$/, '')
    .replace(/[. ]+$/, '')
    .toLowerCase();
}

/** Says why `path` is not a safe path inside a project, or returns undefined if it is. */
export function findPathProblem(path: string): string | undefined {
  const names = path.split('/');
  if (/^(\/|~\/|[a-z]:)/i.test(path) || names.some((name) => /^\.\.[. ]*$/.test(name))) return 'is outside the project';
  if (/\p{Cc}/u.test(path)) return 'has a control character';
  if (names.some((name) => foldName(name) === '')) return 'is not the name of a file';
  return names.some((name) => /^(\.git|git~\d+)$/.test(foldName(name))) ? 'is inside .git' : undefined;
}

/** Says why a hop may not write to `path`, or returns undefined if it may. */
export function findWriteBan(path: string): string | undefined {
  const top = foldName(path.split('/')[0] ?? '');
  const folded = path.split('/').map(foldName).join('/');
  const own = isProtectedFile(top) || isProtectedFile(folded) || top === '.forkline' || /^(forkli|merge_)~\d/.test(top);
  return findPathProblem(path) ?? (own ? "is the manifest or another of forkline's own files" : undefined);
}
