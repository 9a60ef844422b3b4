import { isNamedManifest, isOwnFile } from '../project/manifest/own-files.js';
import { replacePackageKey } from '../project/manifest/package-key.js';
import type { Manifest } from '../project/manifest/schema.js';
import { decodeText, toBuffer } from '../system/text/decode.js';
import type { Snapshot } from './types.js';

/** Files in memory at once. */
export const BATCH = 128;

export interface SearchedFile {
  path: string;
  text: string;
  /** True when the manifest was cut out of the text, so that its line numbers are not the file's. */
  isCut: boolean;
}

/** A file as patterns are searched in it. A binary file counts byte for byte. */
export function toSearchedText(content: Uint8Array): string {
  return decodeText(content)?.text ?? toBuffer(content).toString('latin1');
}

/** The manifest spells out every pattern, so it is never searched, and nor are forkline's other files. */
export function isSearched(manifest: Manifest, path: string): boolean {
  return !isOwnFile(path) && !isNamedManifest(manifest, path);
}

/** Those of these files that exist. A manifest inside package.json is left out of its text. */
export async function readSearchedFiles(snapshot: Snapshot, paths: string[]): Promise<SearchedFile[]> {
  const contents = await Promise.all(paths.map((path) => snapshot.read(path)));
  return paths.flatMap((path, i) => {
    const content = contents[i];
    if (!content) return [];
    const cut = path === 'package.json' ? replacePackageKey(content, undefined) : undefined;
    return [{ path, text: toSearchedText(cut ?? content), isCut: cut !== undefined }];
  });
}
