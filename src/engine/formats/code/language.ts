import { isMember, type ListStyle, type Node, type Tree } from '../../tree/node.js';
import type { Format } from '../format.js';
import type { Grammar } from './load-parser.js';
import { createVersionParser } from './reuse.js';
import { findUnbound, isRenamedCode, listKinds, type ScopeRules } from './scopes.js';
import { loadGrammar, markLiteral } from './tree-sitter.js';

/** What a member of a list is known by, and whether its place matters. */
export type Identity = Pick<Node, 'key' | 'free' | 'early' | 'declares'>;

export type Identify = (member: Node, list: Node) => Identity | undefined;

/** A table by kind of node. One entry can name several kinds, with spaces between them. */
export type ByKind<T> = Record<string, T>;

/** All that the engine knows about a programming language. The kinds and fields in it are those of its grammar. */
export interface Language extends Pick<Format, 'name' | 'commutes' | 'isRename' | 'excuseDeletion' | 'mergeValues'> {
  grammar: Grammar;
  /** Whether the tree of a file with a few small errors is still used. Otherwise such a file is merged as plain text. */
  toleratesErrors?: boolean;
  /** Hides syntax that the grammar does not know behind text of the same length. Only the parser sees the result. */
  disguise?(text: string): string;
  /** The nodes whose children are a list. A function can decide by the node's members, which it gets identified. */
  lists?: ByKind<ListStyle | ((list: Node) => ListStyle)>;
  /** What identifies a member of a list. The kind `*` stands for all others. Without an identity, it keeps its place. */
  members?: ByKind<Identify>;
  /** Strings and the like, whose inside is never re-spaced. */
  literals?: string;
  /** What declares a name and what uses one. */
  names?: ScopeRules;
  /** Mends the grammar's tree where it is not what a merge needs. It sees each node after that node's children. */
  adjust?(node: Node): void;
  /** The errors that the grammar lets pass. */
  findErrors?(root: Node): Node[];
  /** The kinds of list whose members parse alike wherever they stand, so that versions of a file can share them. */
  reusable?: Set<string>;
}

export type NodeTable = Pick<Language, 'lists' | 'members' | 'literals' | 'adjust'>;

export const DECLARATIONS: ListStyle = { method: 'declarations', stacked: true };
export const STATEMENTS: ListStyle = { method: 'statements', stacked: true };
export const MEMBERS: ListStyle = { method: 'members', stacked: true };
export const CASES: ListStyle = { method: 'switch-cases', stacked: true };
export const FIELDS: ListStyle = { method: 'members', separator: ',' };
export const KEYS: ListStyle = { method: 'object-keys', separator: ',' };
export const ITEMS: ListStyle = { method: 'array-items', separator: ',' };
export const ARGUMENTS: ListStyle = { method: 'arguments', separator: ',', positional: true };

/** Loads a language's grammar, and makes a format of its table. */
export async function loadLanguage(language: Language): Promise<Format> {
  const parse = await loadGrammar(language.grammar, {
    allOrNothing: !language.toleratesErrors,
    disguise: language.disguise,
  });
  const describe = createDescriber(language);
  const parseText = language.reusable
    ? createVersionParser(parse, describe, language.reusable)
    : (text: string): Tree => parse({ text, verbatim: [] }, describe);
  return {
    ...readRules(language),
    parse(text) {
      const { root, errors } = parseText(text);
      return { root, errors: [...errors, ...(language.findErrors?.(root) ?? [])] };
    },
  };
}

/** The part of a format that needs no grammar. */
export function readRules(language: Language): Omit<Format, 'parse'> {
  const { name, names, commutes, excuseDeletion, mergeValues } = language;
  return {
    name,
    isCode: true,
    commutes,
    excuseDeletion,
    mergeValues,
    isRename: language.isRename ?? ((before, after, alike) => !before.early && isRenamedCode(before, after, alike)),
    findUnboundNames: names && ((root) => findUnbound(root, names)),
  };
}

/** Makes the function that marks a parsed node as the table says. */
export function createDescriber(language: NodeTable): (node: Node) => void {
  const lists = spreadKinds(language.lists ?? {});
  const members = spreadKinds(language.members ?? {});
  const literals = listKinds(language.literals ?? '');
  return (node) => {
    if (literals.has(node.kind) && node.role !== 'token') markLiteral(node);
    language.adjust?.(node);
    const style = lists.get(node.kind);
    // A keyword can have the same kind as the construct that it opens.
    if (!style || node.role === 'token') return;
    for (const member of node.children.filter(isMember))
      Object.assign(member, (members.get(member.kind) ?? members.get('*'))?.(member, node));
    node.list = typeof style === 'function' ? style(node) : style;
  };
}

function spreadKinds<T>(table: ByKind<T>): Map<string, T> {
  return new Map(Object.entries(table).flatMap(([kinds, entry]) => kinds.split(/\s+/).map((kind) => [kind, entry])));
}
