import { decodeEditable } from '../../../plan/transforms/transformer.js';
import type { Repository } from '../../../system/git/repository.js';
import { type Entry, isRegularFile, listTree } from '../../../system/git/trees.js';
import { isLockfile } from '../../../system/packages/lockfiles.js';
import type { DecodedText } from '../../../system/text/decode.js';

/** Larger files are generated, and slow to compare. */
const COMPARED_LENGTH = 128 * 1024;

/** Reads each blob and each tree once. */
export class Contents {
  private readonly repo: Repository;
  private readonly texts = new Map<string, Promise<DecodedText | undefined>>();
  private readonly trees = new Map<string, Promise<Entry[]>>();

  constructor(repo: Repository) {
    this.repo = repo;
  }

  list(treeish: string): Promise<Entry[]> {
    const pending = this.trees.get(treeish) ?? listTree(this.repo, treeish);
    this.trees.set(treeish, pending);
    return pending;
  }

  /** Undefined for what is not worth comparing line by line, unless `generated` files are asked for too. */
  async readText(entry: Entry, { generated = false } = {}): Promise<string | undefined> {
    if (!isRegularFile(entry) || (!generated && isLockfile(entry.path))) return undefined;
    const pending = this.texts.get(entry.oid) ?? this.repo.objects.readBlob(entry.oid).then(decodeEditable);
    this.texts.set(entry.oid, pending);
    const text = (await pending)?.text;
    return generated || (text?.length ?? 0) <= COMPARED_LENGTH ? text : undefined;
  }
}

/** A text's distinct lines, without their indentation and line ends. */
export function toLineSet(text: string): Set<string> {
  const lines = new Set<string>();
  for (const line of text.split('\n')) lines.add(line.trim());
  lines.delete('');
  return lines;
}

export function countShared(a: Set<string>, b: Set<string>): number {
  let shared = 0;
  for (const line of a) if (b.has(line)) shared++;
  return shared;
}
