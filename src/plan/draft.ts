import type { Problem, Resolution } from '../engine/types.js';
import type { Stage, TreeMerge } from '../system/git/merge-tree.js';
import type { Change, Entry } from '../system/git/trees.js';
import { pathOf } from '../system/git/trees.js';
import { hashBlob, placeAt, type TreeEdit } from '../system/git/write-tree.js';
import type { DroppedChange } from './types.js';

export interface Conflict {
  stages: Stage[];
  /** git's names for what is wrong, such as `contents` or `modify/delete`. */
  kinds: string[];
}

/** The kinds of conflict that concern one path alone. In the others, a side is not one version of one file. */
const ANSWERABLE = ['contents', 'binary', 'file modes', 'modify/delete', 'rename/delete', 'submodule'];

/** True when taking one side's version settles the conflict. */
export function isAnswerable({ kinds }: Conflict): boolean {
  return kinds.length > 0 && kinds.every((kind) => ANSWERABLE.includes(kind));
}

/** git's merge while the plan corrects it. Nothing is written until the end. */
export class MergeDraft {
  readonly tree: string;
  readonly conflicts = new Map<string, Conflict>();
  readonly edits = new Map<string, TreeEdit>();
  readonly resolutions = new Map<string, Resolution[]>();
  /** What the engine found wrong, for each file whose final content it has verified. */
  readonly problems = new Map<string, Problem[]>();
  readonly notes = new Map<string, string[]>();
  /** What `onConflict` dropped. */
  readonly dropped = new Map<string, DroppedChange>();
  /** Why a file looks generated. */
  readonly generated = new Map<string, string>();
  /** Old path to new path, for the fork's own files that git moved along with their folder. */
  readonly carried = new Map<string, string>();
  /** How git's merge differs from the fork's tree. */
  readonly changes: Map<string, Change>;
  private readonly entries = new Map<string, Entry | undefined>();

  constructor(merged: TreeMerge, changes: Change[]) {
    this.tree = merged.tree;
    this.changes = new Map(changes.map((change) => [pathOf(change), change]));
    for (const stage of merged.stages) {
      const conflict = this.conflicts.get(stage.path) ?? { stages: [], kinds: [] };
      conflict.stages.push(stage);
      this.conflicts.set(stage.path, conflict);
    }
    for (const { type, paths } of merged.messages) {
      const kind = /^CONFLICT ?\((.+)\)$/.exec(type)?.[1];
      if (kind) for (const path of paths) this.conflicts.get(path)?.kinds.push(kind);
    }
  }

  /** What the result holds at `path`. `ours` is the fork's entry there, which stands unless the merge changed it. */
  entryAt(path: string, ours: Entry | undefined): Entry | undefined {
    if (this.entries.has(path)) return this.entries.get(path);
    const change = this.changes.get(path);
    return change ? change.to : ours?.path === path ? ours : undefined;
  }

  place(path: string, entry: Entry | undefined): void {
    this.edits.set(path, placeAt(path, entry));
    this.entries.set(path, entry && { ...entry, path });
  }

  write(path: string, mode: string, content: Uint8Array): void {
    this.edits.set(path, { path, mode, content });
    this.entries.set(path, { path, mode, oid: hashBlob(content, this.tree) });
  }

  /** Puts back whatever the fork has at `path`. */
  restore(path: string): void {
    const change = this.changes.get(path);
    if (change) this.place(path, change.from);
    this.conflicts.delete(path);
  }
}
