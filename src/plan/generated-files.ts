import type { Repository } from '../system/git/repository.js';
import { isRegularFile } from '../system/git/trees.js';
import { explainGenerated, PARSED_GENERATED_LENGTH } from '../system/text/generated.js';
import type { FileVersions } from './types.js';

export interface Generated {
  why: string;
  /** Too large to be worth parsing. */
  large: boolean;
}

/** Whether a program wrote this file. `declared` is its `linguist-generated` attribute, which has the last word. */
export async function recogniseGenerated(
  repo: Repository,
  path: string,
  { ours, theirs }: FileVersions,
  declared: boolean | undefined,
): Promise<Generated | undefined> {
  const entry = ours ?? theirs;
  if (declared === false || !entry || !isRegularFile(entry)) return undefined;
  const content = await repo.objects.readBlob(entry.oid);
  const why = declared ? '.gitattributes marks it as generated' : explainGenerated(path, content);
  return why ? { why, large: content.length > PARSED_GENERATED_LENGTH } : undefined;
}
