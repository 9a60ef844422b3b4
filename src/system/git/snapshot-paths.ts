import { rmSync } from 'node:fs';
import { stagePaths } from './checkout.js';
import type { Repository } from './repository.js';

/** HEAD's tree with these paths as they are on disk. It is built in `scratchIndex`, so the real index is untouched. */
export async function snapshotPaths(checkout: Repository, paths: string[], scratchIndex: string): Promise<string> {
  const env = { GIT_INDEX_FILE: scratchIndex };
  const files = paths.filter((path) => !path.endsWith('/'));
  try {
    await checkout.git.run(['read-tree', 'HEAD'], { env });
    await stagePaths(checkout, files, env);
    return await checkout.git.text(['write-tree'], { env });
  } finally {
    rmSync(scratchIndex, { force: true });
  }
}
