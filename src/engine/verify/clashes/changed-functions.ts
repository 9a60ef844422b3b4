import { CHANGERS, otherSide } from '../../lines/regions.js';
import { lineOf } from '../../tree/node.js';
import type { Clash } from '../../types.js';
import { type Comparison, SIDE_NAMES } from './comparison.js';
import { isType } from './definitions.js';
import type { Line } from './read-lines.js';

/** A call, or the head of the function itself. */
interface Call {
  name: string;
  offset: number;
  isDefinition: boolean;
  /** A call that is awaited, or a function that is async. */
  isAsync: boolean;
  /** How many arguments or parameters it has. Undefined if some are optional, named or spread. */
  count: number | undefined;
}

const CALL = /(?<![\w$.])((?:[\w$]+(?:\??\.|::|->))*[\w$]+)( = (?:async )?)?\(/g;
const KEYWORD = /^(if|for|while|switch|catch|return|function|func|async|await|not|and|or|in|import|super)$/;
/** Arguments that run on for longer are not counted. */
const LONGEST_ARGUMENTS = 2000;

/** One side changed how a function must be called, and the other side added a call in the old way. */
export function findChangedFunctions({ kind, path, lines, merged, added }: Comparison): Clash[] {
  if (kind !== 'code') return [];
  const text = joinCode(merged);
  return CHANGERS.flatMap((changer) => {
    const fresh = added[otherSide(changer)];
    const names = new Set(readCalls(joinCode(fresh)).keys());
    if (names.size === 0) return [];
    const [before, after] = [lines.base, lines[changer]].map((own) => readCalls(joinCode(own), names));
    return [...readCalls(text, names)].flatMap(([name, calls]) => {
      for (const call of calls.filter(({ isDefinition }) => !isDefinition)) {
        const change = describeChange(before?.get(name) ?? [], after?.get(name) ?? [], call, path);
        if (!change) continue;
        const line = lineOf(text, call.offset);
        if (fresh.some(({ at }) => at === line - 1))
          return { name, line, message: `calls "${name}" in the old way, though ${SIDE_NAMES[changer]} ${change}` };
      }
      return [];
    });
  });
}

function describeChange(before: Call[], after: Call[], call: Call, path: string): string | undefined {
  const [old, next] = [before, after].map((calls) => calls.find(({ isDefinition }) => isDefinition));
  const isLeftBehind = (property: 'isAsync' | 'count'): boolean => {
    const agrees = (other: Call): boolean => other[property] === call[property];
    if (old && next) return agrees(old) && !agrees(next);
    return before.length > 0 && after.length > 0 && before.every(agrees) && !after.some(agrees);
  };
  if (isLeftBehind('isAsync')) {
    if (!call.isAsync) return 'made it async';
    // JavaScript lets any value be awaited.
    if (/\.(py|rs|cs)$/.test(path)) return 'made it synchronous';
  }
  if (!old || !next || [old, next, call].some(({ count }) => count === undefined)) return undefined;
  return isLeftBehind('count') ? 'changed its parameters' : undefined;
}

function joinCode(lines: Line[]): string {
  return lines.map(({ code }) => code).join('\n');
}

/** The calls of a text by name: all of them, or those of the `wanted` names. */
function readCalls(text: string, wanted?: Set<string>): Map<string, Call[]> {
  const calls = new Map<string, Call[]>();
  for (const { 0: head, 1: callee = '', 2: assignment, index } of text.matchAll(CALL)) {
    const name = callee.replace(/^\$?(this|self|cls)(\.|->|::)/i, '');
    if (KEYWORD.test(name) || wanted?.has(name) === false) continue;
    const before = text.slice(Math.max(0, index - 80), index).replace(/^.*\n/s, '');
    const { parts, end } = splitArguments(text, index + head.length);
    const after = text.slice(end, end + 80).replace(/\n.*/s, '');
    const isDefinition = assignment
      ? /^(:.*)? =>/.test(after)
      : /\b(def|fn|fun|func|function) $/.test(before) ||
        isType(before) ||
        (/^(?!if|while|for|switch|match|return)[\w <>[\]]*$/.test(before) && /^(:.*)? \{$/.test(after));
    if (assignment && !isDefinition) continue;
    const isAsync = isDefinition
      ? /\b(async|suspend)\b/.test(before + (assignment ?? ''))
      : /\b(await|void) \(?$/.test(before) || /^(\.await|\.then\b)/.test(after);
    const given = parts.filter((part) => !isDefinition || !/^(&?(mut )?self|cls)$/.test(part));
    const count = given.some((part) => /=(?!>)|\?|\.\.\.|^\*/.test(part)) ? undefined : given.length;
    const call = { name, offset: index, isDefinition, isAsync, count };
    if (!calls.get(name)?.push(call)) calls.set(name, [call]);
  }
  return calls;
}

/** The arguments that begin at `start`, without what they hold in brackets and quotes, and where their list ends. */
function splitArguments(text: string, start: number): { parts: string[]; end: number } {
  const tokens = /"[^"\n]*"|'[^'\n]*'|<[\w, ]+>|[()[\]{}]|[^()[\]{}"'<]+|./gsy;
  tokens.lastIndex = start;
  let outer = '';
  let depth = 0;
  for (let found = tokens.exec(text); found && found.index < start + LONGEST_ARGUMENTS; found = tokens.exec(text)) {
    const [token] = found;
    if (/^[([{]/.test(token)) depth++;
    else if (/^[)\]}]/.test(token)) depth--;
    if (depth < 0) return { parts: outer.split(',').flatMap((part) => part.trim() || []), end: tokens.lastIndex };
    if (depth === 0) outer += /^["'<]/.test(token) ? 'x' : token;
  }
  return { parts: ['...'], end: start };
}
