/** In order of precedence. */
export const MANIFEST_FILES = [
  'forkline.json',
  'forkline.yaml',
  'forkline.yml',
  '.forklinerc',
  '.forklinerc.json',
  '.forklinerc.yaml',
  '.forklinerc.yml',
  'package.json',
  'MERGE_MANIFEST.json',
] as const;

export const STATE_FILE = '.forkline/state.json';

const PROTECTED = new Set<string>(
  [...MANIFEST_FILES.filter((file) => file !== 'package.json'), STATE_FILE].map((file) => file.toLowerCase()),
);

/** Files that upstream can neither change nor add, whatever the rules say. Case is ignored, as some disks do. */
export function isProtectedFile(path: string): boolean {
  return PROTECTED.has(path.toLowerCase());
}

/** Files in which a mustPreserve pattern proves nothing. */
export function isOwnFile(path: string): boolean {
  return isProtectedFile(path) || path.startsWith('.forkline/');
}
