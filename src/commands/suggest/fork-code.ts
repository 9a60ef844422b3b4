import { stripComments } from '../../engine/index.js';
import { mapInBatches } from '../../system/batches.js';
import { readText } from '../../system/git/read-text.js';
import type { Repository } from '../../system/git/repository.js';
import { type Change, type Entry, isRegularFile, listTree } from '../../system/git/trees.js';
import { isCode, isGuardable, listWords } from './read-names.js';

const LONGEST_FILE = 500_000;

/** A source file that the fork added or edited. */
export interface ForkFile {
  path: string;
  /** The fork's version as it is written, and without its comments. */
  text: string;
  code: string;
  /** For a file of upstream's: its base without comments, and upstream's newest version. */
  upstream?: { base: string; newest: string };
}

export async function readForkFiles(repo: Repository, changes: Change[], theirs: string): Promise<ForkFile[]> {
  const files = await mapInBatches(changes, async ({ from, to }): Promise<ForkFile[]> => {
    if (!to || !isRegularFile(to) || from?.oid === to.oid || !isGuardable(to.path)) return [];
    const { path } = to;
    const text = await readText(repo, to);
    if (text.length > LONGEST_FILE) return [];
    if (!from) return [{ path, text, code: text }];
    const strip = async (source: string): Promise<string> => (await stripComments(path, source)) ?? stripSimply(source);
    const newest = (await repo.objects.readFile(theirs, from.path))?.toString('utf8') ?? '';
    return [
      { path, text, code: await strip(text), upstream: { base: await strip(await readText(repo, from)), newest } },
    ];
  });
  return files.flat();
}

/** For a language that the engine cannot parse: removes the comments that have their lines to themselves. */
function stripSimply(source: string): string {
  return source.replace(/^[ \t]*(?:\/\*[\s\S]*?\*\/|(?:\/\/|#).*)/gm, '');
}

/** Every word in the source files of these trees. A name among them is not one that the fork introduced. */
export async function readVocabulary(repo: Repository, trees: string[]): Promise<Set<string>> {
  const entries = (await Promise.all(trees.map((tree) => listTree(repo, tree)))).flat();
  const sources = new Map<string, Entry>();
  for (const entry of entries) if (isRegularFile(entry) && isCode(entry.path)) sources.set(entry.oid, entry);
  const words = new Set<string>();
  await mapInBatches([...sources.values()], async (entry) => {
    const text = await readText(repo, entry);
    if (text.length <= LONGEST_FILE) for (const word of listWords(text)) words.add(word);
  });
  return words;
}
