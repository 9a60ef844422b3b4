import { findField, type Node, textOf } from '../../tree/node.js';
import { listKinds, type ScopeRules } from './scopes.js';

/**
 * How a language binds and uses names, as lists of kinds and places. A place is `kind.field`, or `kind.` for a child
 * without a field. A name that another file could declare without an import, such as a function of a Go package, is
 * not listed as bound: a side may only have moved it.
 */
export interface NameTable extends Pick<ScopeRules, 'importsAll'> {
  /** The kinds that open a scope. */
  scopes: string;
  /** The kinds that are a name. */
  names: string;
  /** The places where a name is bound. */
  binders: string;
  /** The kinds that may lie between such a place and its names, as in `(a, b) = pair`. */
  patterns?: string;
  /** The kinds that bind their `name` field in the scope around them. */
  declarations?: string;
  /** The places where a name is neither bound nor used, as after the dot of `a.b`. */
  labels?: string;
  /** The kinds in which no name is used, such as an import. */
  paths?: string;
  /** What the lists above cannot say: the names that a node binds, or undefined to go by the lists. */
  readBindings?(node: Node): string[] | undefined;
}

export function createScopeRules(table: NameTable): ScopeRules {
  const scopes = listKinds(table.scopes);
  const names = listKinds(table.names);
  const binders = listKinds(table.binders);
  const patterns = listKinds(table.patterns ?? '');
  const declarations = listKinds(table.declarations ?? '');
  const labels = listKinds(table.labels ?? '');
  const paths = listKinds(table.paths ?? '');
  const placeOf = (node: Node): string => `${node.parent?.kind}.${node.field ?? ''}`;
  const isBound = (node: Node): boolean =>
    binders.has(placeOf(node)) || (node.parent !== undefined && patterns.has(node.parent.kind) && isBound(node.parent));
  const isName = (node: Node): boolean => names.has(node.kind) && !labels.has(placeOf(node));
  const isInPath = ({ parent }: Node): boolean => parent !== undefined && (paths.has(parent.kind) || isInPath(parent));
  return {
    opensScope: (node) => scopes.has(node.kind),
    importsAll: table.importsAll,
    readBindings(node) {
      const own = table.readBindings?.(node);
      if (own) return own;
      const name = declarations.has(node.kind) ? findField(node, 'name') : isName(node) && isBound(node) && node;
      return name ? [textOf(name)] : [];
    },
    readUses: (node) => (isName(node) && !isBound(node) && !isInPath(node) ? [textOf(node)] : []),
  };
}
