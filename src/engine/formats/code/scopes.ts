import { type Node, textOf, walk } from '../../tree/node.js';
import { countWords } from '../../tree/similarity.js';

/** How a language binds and uses names. */
export interface ScopeRules {
  opensScope(node: Node): boolean;
  /** The names that a node binds in the scope around it. */
  readBindings(node: Node): string[];
  /** The names that a node itself uses. */
  readUses(node: Node): string[];
  /** Whether a node imports names without listing them. Any name in its scope may then be one of those. */
  importsAll?(node: Node): boolean;
}

interface Scope {
  bound: Set<string>;
  used: Map<string, Node>;
}

/**
 * The names that no enclosing scope binds, globals included. This need not be exact: a merge is faulted only for
 * a name that is unbound in the result and on neither side.
 */
export function findUnbound(root: Node, rules: ScopeRules): Map<string, Node> {
  const scope: Scope = { bound: new Set(), used: new Map() };
  const use = (name: string, node: Node): void => {
    if (!scope.used.has(name)) scope.used.set(name, node);
  };
  let isOpen = false;
  for (const child of root.children) {
    walk(child, (node) => {
      for (const name of rules.readBindings(node)) scope.bound.add(name);
      for (const name of rules.readUses(node)) use(name, node);
      isOpen ||= rules.importsAll?.(node) === true;
      if (!rules.opensScope(node)) return true;
      for (const [name, user] of findUnbound(node, rules)) use(name, user);
      return false;
    });
  }
  if (isOpen) return new Map();
  for (const name of scope.bound) scope.used.delete(name);
  return scope.used;
}

export function listKinds(names: string): Set<string> {
  return new Set(names.trim().split(/\s+/));
}

/** A short member under a new name may be anything; a long one that is nearly the same is the old one. */
export function isRenamedCode(before: Node, after: Node, similarity: number): boolean {
  return countWords(before) >= 6 && countWords(after) >= 6 && similarity >= 0.7;
}

/** What an assignment assigns to, whatever its quotes and line breaks. */
export function spellTarget(target: Node): string {
  return textOf(target)
    .replaceAll("'", '"')
    .replace(/\s*\n\s*/g, '');
}
