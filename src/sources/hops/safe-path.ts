import { isProtectedFile } from '../../project/manifest/own-files.js';

/** The name that a Windows or macOS disk would take this one for. */
function foldName(name: string): string {
  return name
    .replace(/[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g, '')
    .replace(/:.*$/, '')
    .replace(/[. ]+$/, '')
    .toLowerCase();
}

/** Why `path` names nothing inside a project, if so. */
export function findEscape(path: string): string | undefined {
  const names = path.split('/');
  if (/^(\/|~\/|[a-z]:)/i.test(path) || names.some((name) => /^\.\.[. ]*$/.test(name))) return 'is outside the project';
  if (/\p{Cc}/u.test(path)) return 'has a control character';
  if (names.some((name) => foldName(name) === '')) return 'is not the name of a file';
  return names.some((name) => /^(\.git|git~\d+)$/.test(foldName(name))) ? 'is inside .git' : undefined;
}

/** Why no hop may write to `path`, if so. */
export function findWriteBan(path: string): string | undefined {
  const top = foldName(path.split('/')[0] ?? '');
  const own = isProtectedFile(top) || top === '.forkline' || /^(forkli|merge_)~\d/.test(top);
  return findEscape(path) ?? (own ? "is the manifest or another of forkline's own files" : undefined);
}
