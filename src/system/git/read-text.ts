import { decodeText } from '../text/decode.js';
import type { Repository } from './repository.js';
import { type Entry, isRegularFile } from './trees.js';

/** Empty for whatever is not a text file. */
export async function readText(repo: Repository, entry: Entry | undefined): Promise<string> {
  return entry && isRegularFile(entry) ? (decodeText(await repo.objects.readBlob(entry.oid))?.text ?? '') : '';
}
