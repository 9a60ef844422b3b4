import { STATE_FILE } from '../project/manifest/own-files.js';
import type { PathUpdate } from '../system/git/checkout.js';
import type { Repository } from '../system/git/repository.js';
import { FILE_MODE } from '../system/git/trees.js';
import type { Plan } from './types.js';

/** What puts the plan's state file into a checkout. Undefined when it has none, or a person must merge it. */
export async function findRecordUpdate(repo: Repository, plan: Plan): Promise<PathUpdate | undefined> {
  if (plan.conflicts.includes(STATE_FILE)) return undefined;
  const record = await repo.objects.read(`${plan.tree}:${STATE_FILE}`);
  return record && { files: [{ path: STATE_FILE, entry: { path: STATE_FILE, mode: FILE_MODE, oid: record.oid } }] };
}
