import { mkdirSync, readdirSync, rmdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { refuse } from '../../../system/errors.js';
import { removeNow } from '../../../system/files/trash.js';

/** Runs `fill` in a new or empty folder. If that fails, the disk is left as it was. */
export async function fillNewFolder<Result>(folder: string, fill: () => Promise<Result>): Promise<Result> {
  const stats = statSync(folder, { throwIfNoEntry: false });
  if (stats && (!stats.isDirectory() || readdirSync(folder).length > 0)) {
    throw refuse(
      'folder-not-empty',
      `${folder} already exists, and is not an empty folder. Nothing was changed.`,
      'Name a new folder. For a project that exists, run `forkline init <url>` in it.',
    );
  }
  const topmost = mkdirSync(folder, { recursive: true });
  try {
    return await fill();
  } catch (error) {
    for (const name of readdirSync(folder)) removeNow(join(folder, name));
    for (let made = folder; topmost && made.length >= topmost.length; made = dirname(made)) {
      if (readdirSync(made).length === 0) rmdirSync(made);
    }
    throw error;
  }
}
