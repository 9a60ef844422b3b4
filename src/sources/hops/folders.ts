/** Where upstream keeps its hops, in order of precedence. */
export const HOP_FOLDERS = ['.forkline/hops', '.blakeupgrade'] as const;

export function isInHopFolder(path: string): boolean {
  return HOP_FOLDERS.some((folder) => path.startsWith(`${folder}/`));
}

export function isHopFileName(path: string): boolean {
  return /\.jsonc?$/i.test(path);
}
