/** Where a manifest is looked for, on disk and in commits alike. The first one found governs. */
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
  '.config/forklinerc',
  '.config/forklinerc.json',
  '.config/forklinerc.yaml',
  '.config/forklinerc.yml',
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

// A manifest carries the paths that `--config` named, so that any rules made from it, or from a copy of it, protect
// them. The key is a symbol, because no file can set one and JSON leaves it out.
const NAMED_FILES = Symbol('named manifests');

function foldPath(path: string): string {
  return path.normalize().toLowerCase();
}

/** The same manifest, for which `isNamedManifest` is true of these files. */
export function withNamedFiles<Manifest extends object>(manifest: Manifest, files: string[]): Manifest {
  // In package.json only the "forkline" key is protected, and the rest merges.
  return { ...manifest, [NAMED_FILES]: files.filter((file) => file !== 'package.json').map(foldPath) };
}

/** True of a file that `--config` named. It must be treated as `isProtectedFile` and `isOwnFile` treat the usual ones. */
export function isNamedManifest(manifest: object, path: string): boolean {
  return (manifest as { [NAMED_FILES]?: string[] })[NAMED_FILES]?.includes(foldPath(path)) ?? false;
}
