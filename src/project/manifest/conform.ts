import * as v from 'valibot';
import { isRecord } from '../../system/text/is-record.js';
import { findNearest } from '../../system/text/words.js';
import { describeBadFile } from './parse-data.js';

/** The parts of a valibot schema that `walk` reads. */
interface Shape {
  type: string;
  wrapped?: Shape;
  entries?: Record<string, Shape>;
  item?: Shape;
  value?: Shape;
  options?: (Shape | string)[];
  /** The key that tells the options of a variant apart. */
  key?: unknown;
}

interface Place {
  file: string;
  path: string;
}

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  strict_object: 'an object',
  record: 'an object',
};

/**
 * Reads data as its author meant it (`Keep-Ours`, `must_preserve`, one value for a list) and validates it.
 * An error names the file, the key and the nearest valid word.
 */
export function conform<Schema extends v.GenericSchema>(
  file: string,
  schema: Schema,
  data: unknown,
): v.InferOutput<Schema> {
  return walk(schema as Shape, data, { file, path: '' }) as v.InferOutput<Schema>;
}

function fail(place: Place, problem: string, ...hints: string[]): never {
  throw describeBadFile(place.file, `${place.path || 'the file'} ${problem}`, ...hints);
}

function enter(place: Place, key: string): Place {
  const step = /^[\w$]+$/.test(key) ? `${place.path && '.'}${key}` : `[${JSON.stringify(key)}]`;
  return { ...place, path: place.path + step };
}

/** Drops case, dashes, underscores and spaces, so that `must_preserve` equals `mustPreserve`. */
export function squeezeWord(word: string): string {
  return word.toLowerCase().replace(/[-_\s]/g, '');
}

export function matchWord(word: string, valid: readonly string[]): string | undefined {
  return valid.includes(word) ? word : valid.find((candidate) => squeezeWord(candidate) === squeezeWord(word));
}

function requireWord(word: string, valid: string[], place: Place, problem: string): string {
  const hint = `Valid here: ${valid.join(', ')}.`;
  return (
    matchWord(word, valid) ?? fail(place, `${problem} "${word}". Did you mean "${findNearest(word, valid)}"?`, hint)
  );
}

function walk(shape: Shape, value: unknown, place: Place): unknown {
  if (shape.wrapped) return value === undefined || value === null ? undefined : walk(shape.wrapped, value, place);
  if (value === undefined) return fail(place, 'is missing.');
  if (shape.type === 'union') return walk(chooseOption(shape, value), value, place);
  if (shape.type === 'picklist') return requireWord(String(value), shape.options as string[], place, 'cannot be');
  if (shape.item) {
    const items: unknown[] = Array.isArray(value) ? value : [value];
    return items.map((item, i) => walk(shape.item as Shape, item, { ...place, path: `${place.path}[${i}]` }));
  }
  if (shape.type === 'variant' || shape.entries || shape.value) {
    if (!isRecord(value)) return fail(place, 'must be an object.');
    if (shape.type === 'variant') return walkObject(chooseVariant(shape, value, place), value, place);
    if (shape.entries) return walkObject(shape, value, place);
    const entries = Object.entries(value);
    return Object.fromEntries(entries.map(([key, item]) => [key, walk(shape.value as Shape, item, enter(place, key))]));
  }
  const result = v.safeParse(shape as v.GenericSchema, coerce(shape.type, value));
  if (result.success) return result.output;
  const [issue] = result.issues;
  return fail(place, issue.kind === 'schema' ? `must be ${KINDS[issue.type] ?? issue.expected}.` : `${issue.message}.`);
}

function walkObject(shape: Shape, value: Record<string, unknown>, place: Place): Record<string, unknown> {
  const entries = shape.entries ?? {};
  const given = new Map<string, unknown>();
  for (const [key, item] of Object.entries(value)) {
    // Objects that other tools define may hold keys of their own.
    if (shape.type !== 'strict_object' && !matchWord(key, Object.keys(entries))) continue;
    const name = requireWord(key, Object.keys(entries), place, 'has the unknown key');
    if (given.has(name)) fail(place, `has "${name}" twice.`);
    given.set(name, item);
  }
  const walked = Object.entries(entries).map(([key, entry]) => [key, walk(entry, given.get(key), enter(place, key))]);
  return Object.fromEntries(walked.filter(([, item]) => item !== undefined));
}

function chooseOption(union: Shape, value: unknown): Shape {
  const options = union.options as Shape[];
  const fits = (option: Shape): boolean => {
    if (option.item) return Array.isArray(value);
    if (option.entries || option.value) return isRecord(value);
    return option.type === 'picklist' ? typeof value === 'string' : option.type === typeof value;
  };
  return options.find(fits) ?? (options[0] as Shape);
}

/** Each option of a variant has a one-word picklist under the variant's key. */
function chooseVariant(variant: Shape, value: Record<string, unknown>, place: Place): Shape {
  const key = String(variant.key);
  const options = variant.options as Shape[];
  const words = options.map((option) => String(option.entries?.[key]?.options?.[0]));
  const word = value[matchWord(key, Object.keys(value)) ?? key] ?? fail(enter(place, key), 'is missing.');
  return options[words.indexOf(requireWord(String(word), words, enter(place, key), 'cannot be'))] as Shape;
}

function coerce(type: string, value: unknown): unknown {
  if (type === 'string' && typeof value === 'number') return String(value);
  if (typeof value !== 'string') return value;
  if (type === 'number' && /^\s*\d+(\.\d+)?\s*$/.test(value)) return Number(value);
  if (type === 'boolean' && /^(true|yes|on|false|no|off)$/i.test(value)) return /^(true|yes|on)$/i.test(value);
  return value;
}
