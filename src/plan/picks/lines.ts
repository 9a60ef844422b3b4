import { readText } from '../../system/git/read-text.js';
import type { Repository } from '../../system/git/repository.js';
import type { Entry } from '../../system/git/trees.js';

/** The lines that say something: without their indentation, and without those that are only punctuation. */
export async function readMeaningfulLines(repo: Repository, entry: Entry | undefined): Promise<Set<string>> {
  const lines = (await readText(repo, entry)).split('\n').map((line) => line.trim().replace(/[,;]$/, ''));
  return new Set(lines.filter((line) => /[\p{L}\p{N}]/u.test(line)));
}
