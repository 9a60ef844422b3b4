import { remember } from '../remember.js';
import { findChild, findField, isMember, type Node, shapeOf, textOf, walk } from '../tree/node.js';
import type { Problem } from '../types.js';
import { readNumber } from './read-number.js';
import { omitsField, omitsVariant } from './rust-members.js';

/** A rule that a compiler enforces and a grammar does not. */
interface Rule {
  /** The kinds of node that can break it, with spaces between them. */
  kinds: string;
  isBroken(node: Node): boolean;
  message: string;
  /** Default: `syntax`. */
  problem?: Problem['kind'];
}

export interface Breach {
  node: Node;
  kind: Problem['kind'];
  message: string;
}

const FUNCTION =
  /^(\w*function(_(declaration|definition|expression|item|statement))?|method_(definition|declaration)|lambda(_expression)?|anonymous_method_expression|closure_expression|async_block)$/;
const LOOP = /^(for|for_in|while|do|switch|labeled)_statement$/;

const AWAIT: Rule = {
  kinds: 'await_expression',
  isBroken(node) {
    const holder = findAround(node, FUNCTION);
    const isAsync = (part: Node): boolean =>
      /^(function_)?modifiers?$|^async$/.test(part.kind) && /\basync\b/.test(textOf(part));
    return holder !== undefined && !holder.children.some(isAsync) && !findAround(node, /^generator_expression$/);
  },
  message: 'awaits in a function that is not async',
};

const JUMP: Rule = {
  kinds: 'break_statement continue_statement',
  isBroken: (node) => !findAround(node, LOOP),
  message: 'has a "break" or "continue" outside any loop',
};

const JAVASCRIPT: Rule[] = [
  AWAIT,
  JUMP,
  {
    kinds: 'assignment_expression augmented_assignment_expression update_expression',
    isBroken: assignsConstant,
    message: 'assigns to a constant',
  },
  {
    kinds: 'call_expression new_expression member_expression jsx_opening_element jsx_self_closing_element',
    isBroken: usesTypeAsValue,
    message: 'uses as a value something that it imports only as a type',
  },
  {
    kinds: 'switch_default',
    isBroken: (node) => listEarlier(node).some(({ kind }) => kind === node.kind),
    message: 'has two default cases in one switch',
    problem: 'duplicate',
  },
  {
    kinds: 'formal_parameters object_pattern array_pattern',
    isBroken: ({ children }) =>
      children
        .filter(isMember)
        .slice(0, -1)
        .some((member) => textOf(member).startsWith('...')),
    message: 'has something after a "..." that must come last',
  },
];

/** By the name of the format. */
const RULES: Record<string, Rule[]> = {
  javascript: JAVASCRIPT,
  component: JAVASCRIPT,
  python: [
    { ...AWAIT, kinds: 'await' },
    JUMP,
    {
      kinds: 'future_import_statement',
      isBroken: (node) =>
        listEarlier(node).some((other) => other.kind !== node.kind && !/^\w?["']/.test(textOf(other))),
      message: 'has code above "from __future__"',
    },
    {
      kinds: 'parameters',
      isBroken({ children }) {
        const spelt = children
          .filter(isMember)
          .map((member) => (member.kind.endsWith('default_parameter') ? '=' : textOf(member)[0]));
        return /^[^*]*=\/?[^*=/]/.test(spelt.join(''));
      },
      message: 'has a parameter without a default after one that has a default',
    },
    {
      kinds: 'argument_list',
      isBroken({ children }) {
        const members = children.filter(isMember).filter(({ kind }) => !kind.endsWith('_splat'));
        return members.some(
          ({ kind }, at) => kind !== 'keyword_argument' && members[at - 1]?.kind === 'keyword_argument',
        );
      },
      message: 'has a positional argument after a keyword argument',
    },
  ],
  php: [
    {
      kinds: 'method_declaration function_definition class_declaration',
      isBroken: (node) =>
        repeats(node, (own) => readField(own, 'name')?.toLowerCase()) &&
        !repeats(node, (own) => readField(own, 'name')),
      message: 'declares one name twice, in different case',
      problem: 'duplicate',
    },
    {
      kinds: 'enum_case',
      isBroken: (node) => repeats(node, readValue),
      message: 'gives two cases of an enum the same value',
      problem: 'duplicate',
    },
    {
      kinds: 'declare_statement',
      isBroken: (node) =>
        textOf(node).includes('strict_types') &&
        listEarlier(node).some(({ kind }) => !/^(php_tag|text|declare_statement)$/.test(kind)),
      message: 'has code above "declare(strict_types)"',
    },
  ],
  rust: [
    AWAIT,
    { kinds: 'struct_expression', isBroken: omitsField, message: 'builds a struct without one of its fields' },
    { kinds: 'match_block', isBroken: omitsVariant, message: 'has a match that leaves out a variant of its enum' },
    {
      kinds: 'enum_variant',
      isBroken: (node) => repeats(node, readValue) && !textOf(node.parent ?? node).includes('#[cfg'),
      message: 'gives two variants of an enum the same value',
      problem: 'duplicate',
    },
  ],
  'c-sharp': [AWAIT],
  java: [
    {
      kinds: 'return_statement throw_statement break_statement continue_statement',
      isBroken: (node) => node.parent?.kind === 'block' && node.parent.children.findLast(isMember) !== node,
      message: 'has code that can never run',
    },
  ],
  go: [
    { kinds: 'import_spec', isBroken: isUnusedImport, message: 'imports a package that it no longer uses' },
    { kinds: 'short_var_declaration', isBroken: declaresUnused, message: 'declares a variable that it no longer uses' },
  ],
};

/** Where a tree breaks a rule of its language. */
export function findBreaches(root: Node, language: string): Breach[] {
  const byKind = new Map<string, Rule[]>();
  for (const rule of RULES[language] ?? []) {
    for (const kind of rule.kinds.split(' ')) byKind.set(kind, [...(byKind.get(kind) ?? []), rule]);
  }
  const breaches: Breach[] = [];
  if (byKind.size === 0) return breaches;
  walk(root, (node) => {
    for (const { isBroken, message, problem = 'syntax' } of byKind.get(node.kind) ?? []) {
      if (isMember(node) && isBroken(node)) breaches.push({ node, kind: problem, message });
    }
  });
  return breaches;
}

function findAround({ parent }: Node, kinds: RegExp): Node | undefined {
  return !parent || kinds.test(parent.kind) ? parent : findAround(parent, kinds);
}

function listEarlier(node: Node): Node[] {
  const siblings = node.parent?.children ?? [];
  return siblings.slice(0, siblings.indexOf(node)).filter(isMember);
}

function readField(node: Node, field: string): string | undefined {
  const child = findField(node, field);
  return child && textOf(child);
}

function repeats(node: Node, read: (node: Node) => string | number | undefined): boolean {
  const own = read(node);
  return own !== undefined && listEarlier(node).some((other) => other.kind === node.kind && read(other) === own);
}

function readValue(member: Node): string | number | undefined {
  const value = findChild(member, '=') && member.children.findLast(isMember);
  return value && (readNumber(textOf(value)) ?? shapeOf(value));
}

/** Follows the name outwards, and gives up wherever something else might declare it. */
function assignsConstant(assignment: Node): boolean {
  const target = assignment.children.find(isMember);
  if (target?.kind !== 'identifier') return false;
  const name = textOf(target);
  for (let inner = assignment; inner.parent; inner = inner.parent) {
    const { kind, children, start, source } = inner.parent;
    const declaration = children.find((child) => child.declares?.includes(name));
    if (declaration && /^(program|statement_block|switch_case)$/.test(kind))
      return /^(export )?const /.test(textOf(declaration));
    const hasHead = FUNCTION.test(kind) || /^(for_|catch_|switch_body)/.test(kind);
    if (
      hasHead &&
      source.text
        .slice(start, inner.start)
        .split(/[^\w$]+/)
        .includes(name)
    )
      return false;
    if (FUNCTION.test(kind) && /\bvar\s/.test(textOf(inner))) return false;
  }
  return false;
}

const listTypeImports = remember((program: Node): string[] => {
  const imports = program.children.filter(({ early }) => early);
  return imports.flatMap((statement) => {
    if (findChild(statement, 'type')) return statement.declares ?? [];
    return textOf(statement).match(/(?<=[{,]\s*type (?:\w+ as )?)\w+(?=\s*[,}])/g) ?? [];
  });
}, new WeakMap());

/** Only a name with a capital counts, since a variable may well hide one without. */
function usesTypeAsValue(node: Node): boolean {
  const head = node.children.find(isMember);
  if (head?.kind !== 'identifier' || !/[A-Z]/.test(node.source.text[head.start] ?? '')) return false;
  const program = findAround(node, /^program$/);
  if (!program || !listTypeImports(program).includes(textOf(head))) return false;
  return !findAround(node, /^(type_query|computed_property_name|ambient_declaration)$/);
}

/** A variable whose name is nowhere else in its function. */
function declaresUnused(declaration: Node): boolean {
  const code = textOf(findAround(declaration, /^(function|method)_declaration$|^source_file$/) ?? declaration);
  const names = findField(declaration, 'left')?.children.filter(isMember).map(textOf) ?? [];
  return names.some((name) => /^[a-z]\w*$/i.test(name) && code.split(new RegExp(`\\b${name}\\b`), 3).length < 3);
}

/** The name is a guess from the path. A wrong guess is just as wrong on the side that has the import, and so is not reported. */
function isUnusedImport(spec: Node): boolean {
  const name = readField(spec, 'name') ?? /(\w+)"$/.exec(textOf(spec))?.[1] ?? '_';
  return /^[a-z]\w*$/.test(name) && !new RegExp(`\\b${name}\\.\\s*[^\\sa-z]`).test(spec.source.text.slice(spec.end));
}
