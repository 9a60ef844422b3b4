import { decodeEditable } from '../../plan/transforms/transformer.js';
import { parseBlakeRecord, updateBlakeRecord } from '../../project/blake-record.js';
import { compileKeys, isGlob } from '../../project/manifest/globs.js';
import { isEnvFile } from '../../project/manifest/rule-set.js';
import type { Repository } from '../../system/git/repository.js';
import { type Change, diffTrees, type Entry, isRegularFile, pathOf } from '../../system/git/trees.js';
import { isLockfile } from '../../system/packages/lockfiles.js';
import { draftEdits } from './draft-edits.js';
import { toLf } from './edit-text.js';
import { isInHopFolder } from './folders.js';
import { changesManifest } from './operation.js';
import { findWriteBan } from './safe-path.js';
import { HOP_LIMITS, type Operation } from './schema.js';
import { hashContent } from './whole-file.js';

export interface Omission {
  path: string;
  reason: string;
}

/**
 * Drafts operations for the template's changes between two commits, and lists the changes that a hop cannot express.
 */
export async function draftOperations(
  repo: Repository,
  commits: { from: string; to: string },
  only: string[] = [],
): Promise<{ ops: Operation[]; leftOut: Omission[] }> {
  const wanted = only.length > 0 ? compileKeys(only) : () => true;
  const changes = (await diffTrees(repo, commits.from, commits.to)).filter(
    (change) => wanted(pathOf(change)) && !isInHopFolder(pathOf(change)),
  );
  const drafts = await Promise.all(
    changes.map(async (change) => findReasonToOmit(change) ?? draftChange(repo, change)),
  );
  return {
    ops: drafts.flatMap((draft) => (typeof draft === 'string' ? [] : draft)),
    leftOut: drafts.flatMap((reason, i) =>
      typeof reason === 'string' ? { path: pathOf(changes[i] as Change), reason } : [],
    ),
  };
}

function findReasonToOmit(change: Change): string | undefined {
  const { from, to } = change;
  const path = pathOf(change);
  const ban = findWriteBan(path) ?? (path.includes('\\') ? 'has a backslash in its name' : undefined);
  if (ban) return `it ${ban}`;
  if (!to) return 'it was deleted or moved, and hops delete nothing';
  if (!isRegularFile(to) || (from && !isRegularFile(from))) return 'it is a symlink or a submodule';
  if (isLockfile(path) || isEnvFile(path)) return "lockfiles and .env files are each project's own";
  return from?.oid === to.oid ? 'only its mode changed' : undefined;
}

async function draftChange(repo: Repository, change: Change): Promise<Operation[]> {
  const { path, oid } = change.to as Entry;
  if (!change.from) return [{ op: 'addFile', fromTemplate: path, to: path }];
  const [before, released] = await Promise.all([repo.objects.readBlob(change.from.oid), repo.objects.readBlob(oid)]);
  // Ignore changes to the template version in a `.csproj`, since every hop updates that anyway.
  const record = /\.csproj$/i.test(path) ? parseBlakeRecord(before) : undefined;
  const after = record ? updateBlakeRecord(released, record) : released;
  const [old, now] = [before, after].map((content) => decodeEditable(content, HOP_LIMITS.editedBytes));
  const editable = old && now && ![old.encoding, now.encoding].includes('latin1') && !isGlob(path);
  const edits = editable && !changesManifest(path, before, after) && draftEdits(path, toLf(old.text), toLf(now.text));
  const guards = { expectedBaseVersionHash: hashContent(before), onMismatch: 'stash' as const };
  return edits || [{ op: 'replaceFile', fromTemplate: path, to: path, guards }];
}
