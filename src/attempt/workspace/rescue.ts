import { constants, copyFileSync, mkdirSync, readlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { statIfPresent } from '../../system/files/store.js';
import { findBlockingParent, locate, readWorkFile } from '../../system/files/work-tree.js';
import type { Repository } from '../../system/git/repository.js';
import { type Change, pathOf } from '../../system/git/trees.js';
import { hashBlob } from '../../system/git/write-tree.js';
import { count, listSome } from '../../system/text/words.js';
import type { Attempt } from '../journal/types.js';

/**
 * After an interrupted move, saves each file that is neither its old nor its new version: the user may have
 * edited it.
 */
export function rescueEdits(checkout: Repository, attempt: Attempt, changes: Change[]): void {
  const unknown = changes.filter((change) => {
    const content = readWorkFile(checkout.root, pathOf(change));
    return content?.length && ![change.from?.oid, change.to?.oid].includes(hashBlob(content, attempt.start));
  });
  rescueFiles(checkout, attempt, unknown.map(pathOf));
}

/** Copies files that are about to be overwritten or removed, and says so. Unlike logs, the copies are never pruned. */
export function rescueFiles(checkout: Repository, attempt: Attempt, paths: string[]): void {
  const folder = join(checkout.dataDir, 'rescued', `${attempt.id}-${Date.now()}`);
  const saved = paths.filter((path) => {
    const file = locate(checkout.root, path);
    const stats = findBlockingParent(checkout.root, path) ? undefined : statIfPresent(file);
    if (!stats?.isFile() && !stats?.isSymbolicLink()) return false;
    mkdirSync(locate(folder, dirname(path)), { recursive: true });
    if (stats.isFile()) copyFileSync(file, locate(folder, path), constants.COPYFILE_FICLONE);
    else writeFileSync(locate(folder, path), readlinkSync(file, 'buffer'));
    return true;
  });
  if (saved.length === 0) return;
  attempt.notices.push({
    code: 'files-rescued',
    message: `Saved a copy of ${count(saved.length, 'uncommitted file')} in ${folder}: ${listSome(saved)}.`,
  });
}
