import { CHANGERS, otherSide } from '../../lines/regions.js';
import { mapSides } from '../../sides.js';
import { lineOf } from '../../tree/node.js';
import type { Clash } from '../../types.js';
import { type Comparison, SIDE_NAMES } from './comparison.js';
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
  const calls = mapSides(lines, (own) => readCalls(joinCode(own)));
  const text = joinCode(merged);
  const clashes: Clash[] = [];
  for (const [name, results] of readCalls(text)) {
    for (const changer of CHANGERS) {
      const [before, after] = [calls.base.get(name), calls[changer].get(name)];
      if (!before || !after) continue;
      for (const call of results) {
        const change = call.isDefinition ? undefined : describeChange(before, after, call, path);
        if (!change) continue;
        const line = lineOf(text, call.offset);
        if (!added[otherSide(changer)].some(({ at }) => at === line - 1)) continue;
        clashes.push({
          name,
          line,
          message: `calls "${name}" in the old way, though ${SIDE_NAMES[changer]} ${change}`,
        });
      }
    }
  }
  return clashes;
}

function describeChange(before: Call[], after: Call[], call: Call, path: string): string | undefined {
  const [old, next] = [before, after].map((calls) => calls.find(({ isDefinition }) => isDefinition));
  const isLeftBehind = (property: 'isAsync' | 'count'): boolean => {
    const agrees = (other: Call): boolean => other[property] === call[property];
    return before.every(agrees) && !after.some(agrees);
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

function readCalls(text: string): Map<string, Call[]> {
  const calls = new Map<string, Call[]>();
  for (const { 0: head, 1: callee = '', 2: assignment, index } of text.matchAll(CALL)) {
    if (KEYWORD.test(callee)) continue;
    const name = callee.replace(/^\$?(this|self|cls)(\.|->|::)/i, '');
    const before = text.slice(Math.max(0, index - 80), index).replace(/^.*\n/s, '');
    const { parts, end } = splitArguments(text, index + head.length);
    const after = text.slice(end, end + 80).replace(/\n.*/s, '');
    const isDefinition = assignment
      ? /^(:.*)? =>/.test(after)
      : /\b(def|fn|fun|func|function) $/.test(before) ||
        (/^(?!if|while|for|switch|match|return)[\w <>[\]]*$/.test(before) && /^(:.*)? \{$/.test(after));
    if (assignment && !isDefinition) continue;
    const isAsync = isDefinition
      ? /\basync\b/.test(before + (assignment ?? ''))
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
