import type { Changer } from '../lines/regions.js';
import type { Node, Tree } from '../tree/node.js';
import type { Resolution } from '../types.js';

/** What the engine knows about one kind of file. The merge itself is shared: a format only describes. */
export interface Format {
  name: string;
  parse(text: string): Tree;
  /** Whether a text over the usual limit on length can still be parsed in reasonable time and memory. */
  allowsLong?(text: string): boolean;
  /** True for a programming language, where a side can wrap code in other code. Data is matched by its keys. */
  isCode?: boolean;
  /** Whether two members that the sides added at one place, not both free, may come in either order. */
  commutes?(a: Node, b: Node): boolean;
  /** Whether a member under a new key is an old one, renamed. */
  isRename?(before: Node, after: Node, similarity: number): boolean;
  /** Lets one side's deletion stand although `keeper` changed the member. `remover` is the other side's root. */
  excuseDeletion?(before: Node, after: Node, keeper: Changer, remover: Node): Resolution | undefined;
  /** Settles a value that both sides changed. */
  mergeValues?(nodes: { base: Node | undefined; ours: Node; theirs: Node }): MergedValue | undefined;
  /** The names that are used where nothing declares them, each with its first use. */
  findUnboundNames?(root: Node): Map<string, Node>;
}

export interface MergedValue {
  text: string;
  resolution: Resolution;
}
