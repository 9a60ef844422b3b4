import type { Repository } from '../../system/git/repository.js';
import { type Entry, SUBMODULE_MODE } from '../../system/git/trees.js';
import { decodeText } from '../../system/text/decode.js';

const LARGEST_BYTES = 4 * 2 ** 20;

/** `''` for a file that is not there. Undefined for one that is binary, huge, or no longer in the repository. */
export async function readText(repo: Repository, entry: Entry | undefined): Promise<string | undefined> {
  if (!entry) return '';
  if (entry.mode === SUBMODULE_MODE) return `Submodule at ${entry.oid}\n`;
  const content = (await repo.objects.read(entry.oid))?.content;
  return content && content.length <= LARGEST_BYTES ? decodeText(content)?.text : undefined;
}

/** Splits text into lines without their line endings, so that CRLF and LF compare equal. */
export function toLines(text: string): string[] {
  return text === '' ? [] : text.replace(/\r?\n$/, '').split(/\r?\n/);
}
