import { Script } from 'node:vm';
import { errnoOf, refuse } from '../../system/errors.js';
import { escapeRegex } from '../../system/text/words.js';
import { LIMITS } from './limits.js';
import type { Pattern } from './schema.js';

/** The manifest's lists of patterns, at the top level and in each rule. */
export const PATTERN_LISTS = ['mustPreserve', 'mustNotAppear'] as const;
export type PatternList = (typeof PATTERN_LISTS)[number];

/** The pattern as the manifest spells it. */
export function describePattern(pattern: Pattern): string {
  return typeof pattern === 'string' ? pattern : pattern.regex;
}

export function compileRegex(pattern: Exclude<Pattern, string>): RegExp {
  return new RegExp(pattern.regex, [...new Set(`m${pattern.flags ?? ''}`)].join(''));
}

const WORK = Symbol.for('forkline.timedWork');
let runner: Script | undefined;

/** Runs work that uses somebody's regular expression. Undefined means that it ran away and was stopped. */
export function runWithTimeLimit<T>(work: () => T): { value: T } | undefined {
  // Only a vm script can be interrupted in the middle of a match.
  runner ??= new Script(`globalThis[Symbol.for('${WORK.description}')]()`);
  Reflect.set(globalThis, WORK, work);
  try {
    return { value: runner.runInThisContext({ timeout: LIMITS.regexMs }) as T };
  } catch (error) {
    if (errnoOf(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  } finally {
    Reflect.deleteProperty(globalThis, WORK);
  }
}

/** The position of the first of `texts` that holds the pattern, or -1. Line ends do not matter, nor how a literal's accents are composed. */
export function findPattern(pattern: Pattern, texts: readonly string[]): number {
  if (typeof pattern === 'string') {
    if (/^[\t -~]*$/.test(pattern)) return texts.findIndex((text) => text.includes(pattern));
    return texts.findIndex((text) => text.includes(pattern) || unify(text).includes(unify(pattern)));
  }
  const regex = compileRegex(pattern);
  return runRegex(pattern, () => texts.findIndex((text) => regex.test(text.replaceAll('\r\n', '\n'))));
}

/** The line on which each occurrence of the pattern starts. */
export function listMatchLines(pattern: Pattern, text: string): number[] {
  const isLiteral = typeof pattern === 'string';
  const written = isLiteral ? { regex: escapeRegex(unify(pattern)) } : pattern;
  const { source, flags } = compileRegex(written);
  const searched = isLiteral ? unify(text) : text.replaceAll('\r\n', '\n');
  const matches = runRegex(written, () => [...searched.matchAll(new RegExp(source, `${flags}g`))]);
  let [line, counted] = [1, 0];
  return matches.map(({ index }) => {
    for (; counted < index; counted++) if (searched[counted] === '\n') line++;
    return line;
  });
}

function unify(text: string): string {
  return text.replaceAll('\r\n', '\n').normalize();
}

function runRegex<T>({ regex }: { regex: string }, search: () => T): T {
  const found = runWithTimeLimit(search);
  if (found) return found.value;
  throw refuse(
    'regex-too-slow',
    `The manifest's regex ${regex} ran for over ${LIMITS.regexMs / 1000} seconds and was stopped.`,
    'Remove nested repetition such as (a+)+ from it, or use a literal string.',
  );
}
