import { mergeFile } from '../../engine/index.js';
import { collectRenames, type Renames } from '../../system/git/renames.js';
import type { Repository } from '../../system/git/repository.js';
import { type Change, diffTrees, type Entry, isRegularFile, listTree } from '../../system/git/trees.js';
import { editTree, hashBlob, type TreeEdit } from '../../system/git/write-tree.js';

/** Given the text that a tree has in a conflict and the text that the change wants there, says what to write. */
export type HunkChooser = (kept: string, wanted: string) => string;

/** Longer than any that a file holds of its own. */
const MARKER_SIZE = 41;
const HUNK = /^<{41}[^\n]*\n(.*?)^={41}\r?\n(.*?)^>{41}[^\n]*\n?/gms;

/** One side of a merge, while single changes are put into it or taken out. Nothing is written until the end. */
export class ShiftedTree {
  private readonly repo: Repository;
  private readonly tree: string;
  private readonly entries: Map<string, Entry & { content?: Uint8Array }>;
  private readonly touched = new Set<string>();
  private readonly renames = new Map<string, Renames>();

  private constructor(repo: Repository, tree: string, entries: Entry[]) {
    this.repo = repo;
    this.tree = tree;
    this.entries = new Map(entries.map((entry) => [entry.path, entry]));
  }

  static async read(repo: Repository, tree: string): Promise<ShiftedTree> {
    return new ShiftedTree(repo, tree, await listTree(repo, tree));
  }

  /** What this tree calls the file that the tree from `readOrigin` has at `path`. */
  async locate(path: string, readOrigin: () => Promise<string>): Promise<string | undefined> {
    if (this.entries.has(path)) return path;
    const origin = await readOrigin();
    const renames =
      this.renames.get(origin) ?? collectRenames(await diffTrees(this.repo, origin, this.tree, { renames: true }));
    this.renames.set(origin, renames);
    const name = renames.get(path);
    return name !== undefined && this.entries.has(name) ? name : undefined;
  }

  /** Makes one file's change to the file at `path`. False when it conflicts and `choose` is not given, or cannot help. */
  async apply({ from, to }: Change, path: string | undefined, choose?: HunkChooser): Promise<boolean> {
    const current = path === undefined ? undefined : this.entries.get(path);
    if (!from) {
      const there = this.entries.get((to as Entry).path);
      if (!there) this.put((to as Entry).path, to);
      return !there || there.oid === to?.oid;
    }
    if (!current) return !to;
    if (!to) {
      const goes = current.oid === from.oid || choose !== undefined;
      if (goes) this.put(current.path, undefined);
      return goes;
    }
    const destination = from.path === to.path ? current.path : to.path;
    if (destination !== current.path && this.entries.has(destination)) return false;
    let merged: Entry & { content?: Uint8Array } = current.oid === from.oid ? to : current;
    if (![from.oid, to.oid].includes(current.oid) && from.oid !== to.oid) {
      const content = await this.merge(current, { from, to }, choose);
      if (!content) return false;
      merged = { ...current, oid: hashBlob(content, this.tree), content };
    }
    this.put(current.path, undefined);
    this.put(destination, { ...merged, mode: from.mode === to.mode ? current.mode : to.mode });
    return true;
  }

  put(path: string, entry: Entry | undefined): void {
    this.touched.add(path);
    if (entry) this.entries.set(path, { ...entry, path });
    else this.entries.delete(path);
  }

  write(): Promise<string> {
    const edits = Array.from(this.touched, (path): TreeEdit => {
      const entry = this.entries.get(path);
      if (!entry) return { path, remove: true };
      return entry.content
        ? { path, mode: entry.mode, content: entry.content }
        : { path, mode: entry.mode, oid: entry.oid };
    });
    return editTree(this.repo, this.tree, edits);
  }

  private async merge(
    current: Entry & { content?: Uint8Array },
    { from, to }: Required<Change>,
    choose?: HunkChooser,
  ): Promise<Uint8Array | undefined> {
    if (![current, from, to].every(isRegularFile)) return undefined;
    const { objects } = this.repo;
    const [base, ours, theirs] = await Promise.all([
      objects.readBlob(from.oid),
      current.content ?? objects.readBlob(current.oid),
      objects.readBlob(to.oid),
    ]);
    const result = await mergeFile({ path: to.path, base, ours, theirs }, { markerSize: MARKER_SIZE });
    if (result.declined) return undefined;
    if (result.clean) return result.content;
    const marked = Buffer.from(result.content).toString('latin1');
    const chosen = choose && marked.replace(HUNK, (_, kept: string, wanted: string) => choose(kept, wanted));
    return chosen === undefined || chosen === marked ? undefined : Buffer.from(chosen, 'latin1');
  }
}
