import { chmod, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { readIfPresent } from '../files/store.js';

/** Remembers these files, present or not, and returns the function that puts them back. */
export function snapshotFiles(paths: string[]): () => Promise<void> {
  const contents = paths.map(readIfPresent);
  return async () => {
    for (const [index, path] of paths.entries()) {
      const before = contents[index];
      const now = readIfPresent(path);
      if (before && !now?.equals(before)) await replaceFile(path, before);
      else if (!before && now) await rm(path);
    }
  };
}

/** Unlike `writeAtomically`, this keeps the file's exact mode, and a link to it. */
export async function replaceFile(path: string, content: Buffer): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const mode = (await stat(target).catch(() => undefined))?.mode;
  const draft = `${target}.forkline-new`;
  try {
    await rm(draft, { force: true });
    await writeFile(draft, content, { flag: 'wx' });
    if (mode !== undefined) await chmod(draft, mode);
    await rename(draft, target);
  } finally {
    await rm(draft, { force: true });
  }
}
