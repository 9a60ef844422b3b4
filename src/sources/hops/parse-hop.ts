import { conform, matchWord } from '../../project/manifest/conform.js';
import { parseData } from '../../project/manifest/parse-data.js';
import { compareVersions, parseVersion } from '../../project/versions.js';
import { ForklineError, messageOf, refuse } from '../../system/errors.js';
import { isRecord } from '../../system/text/is-record.js';
import { compileHopRegex } from './edit-text.js';
import { findPathProblem, findWriteBan } from './safe-path.js';
import { HOP_LIMITS, type Hop, hopSchema, type Operation } from './schema.js';

/**
 * A hop with only its versions checked. The rest waits until it is needed, so that a mistake in an unused hop blocks
 * nobody.
 */
export interface HopFile {
  file: string;
  from: string;
  to: string;
  data: Record<string, unknown>;
}

const OPERATIONS = ['addText', 'replaceText', 'addFile', 'replaceFile'];
const OTHER_SPELLINGS = {
  hop: { from: ['fromVersion'], to: ['toVersion'], ops: ['operations', 'steps'], description: ['notes'] },
  operation: { op: ['type', 'kind', 'action', 'operation'], description: ['notes', 'note', 'comment', '$comment'] },
};

export function describeBadHop(file: string, problem: string): ForklineError {
  return refuse('bad-hop', `${file}: ${problem}`);
}

/**
 * Hops are parsed with the manifest's readers. This relabels their error and drops its last hint, which is about the
 * manifest.
 */
function rethrowAsBadHop(error: unknown): never {
  if (!(error instanceof ForklineError) || error.code !== 'bad-manifest') throw error;
  throw refuse('bad-hop', error.message, ...error.hints.slice(0, -1));
}

export function parseHopVersion(name: string): string | undefined {
  return parseVersion(name) ?? parseVersion(`v${name.trim()}`);
}

/** Undefined for JSON that is no hop at all, such as a schema kept in the same folder. */
export async function parseHopFile(file: string, bytes: Uint8Array): Promise<HopFile | undefined> {
  const parsed = await parseData(file, bytes, 'json').catch(rethrowAsBadHop);
  if (!isRecord(parsed)) throw describeBadHop(file, 'it must be an object with "from", "to" and "ops".');
  const data = normaliseKeys(parsed, OTHER_SPELLINGS.hop);
  if (!['from', 'to', 'ops'].some((key) => key in data)) return undefined;
  const readVersion = (key: string): string => {
    const typed = data[key];
    if (typed === undefined) throw describeBadHop(file, `${key} is missing.`);
    // As a JSON number, 1.10 is 1.1.
    const version = typeof typed === 'string' && parseHopVersion(typed);
    if (!version) throw describeBadHop(file, `${key} must be a version in quotes, such as "1.2.0".`);
    return version;
  };
  const from = readVersion('from');
  const to = readVersion('to');
  if (compareVersions(from, to) >= 0) throw describeBadHop(file, `it must lead forward, not from ${from} to ${to}.`);
  return { file, from, to, data };
}

/** Checks everything that can be known from the hop alone. */
export function conformHop({ file, from, to, data }: HopFile): Hop {
  const ops = Array.isArray(data.ops) ? data.ops.map(normaliseOperation) : normaliseOperation(data.ops);
  if (Array.isArray(ops) && ops.length > HOP_LIMITS.operations) {
    throw describeBadHop(file, `it has more than ${HOP_LIMITS.operations} operations.`);
  }
  const description = Array.isArray(data.description) ? data.description.join('\n') : data.description;
  try {
    const hop = conform(file, hopSchema, { ...data, description, ops });
    const checked = hop.ops.map((op, i) =>
      checkOperation(op as Operation, (key, problem) => describeBadHop(file, `ops[${i}].${key} ${problem}.`)),
    );
    return { from, to, description: hop.description, ops: checked };
  } catch (error) {
    return rethrowAsBadHop(error);
  }
}

/**
 * Renames keys to their standard names, such as `fromVersion` to `from`. Only the first match for each name is renamed.
 */
function normaliseKeys(data: Record<string, unknown>, spellings: Record<string, string[]>): Record<string, unknown> {
  const keys = Object.keys(data);
  const found = Object.entries(spellings).map(
    ([wanted, others]) => [[wanted, ...others].map((word) => matchWord(word, keys)).find(Boolean), wanted] as const,
  );
  const renamed = new Map(found);
  return Object.fromEntries(keys.map((key) => [renamed.get(key) ?? key, data[key]]));
}

function normaliseOperation(value: unknown): unknown {
  if (!isRecord(value)) return value;
  // An operation may also be written as `{ "addText": { ... } }`.
  const entries = Object.entries(value);
  const [name, body] = entries[0] ?? [];
  const wrapped = name && entries.length === 1 && isRecord(body) && matchWord(name, OPERATIONS);
  const op = normaliseKeys(wrapped ? { op: wrapped, ...body } : value, OTHER_SPELLINGS.operation);
  const holdsPattern = typeof op.regex === 'string' && !matchWord('match', Object.keys(op));
  return holdsPattern ? { ...op, match: op.regex, regex: true } : op;
}

function checkOperation(op: Operation, describe: (key: string, problem: string) => Error): Operation {
  const checkPath = (key: string, typed: string, findProblem: typeof findPathProblem): string => {
    const path = typed.replace(/[\\/]+/g, '/').replace(/(?<=^|\/)\.\//g, '');
    const problem = findProblem(key === 'file' ? path.replace(/(?<=.)\/$/, '') : path);
    if (problem) throw describe(key, `${JSON.stringify(typed)} ${problem}`);
    return path;
  };
  if ('fromTemplate' in op) {
    const fromTemplate = checkPath('fromTemplate', op.fromTemplate.replace(/^[\\/]+/, ''), findPathProblem);
    return { ...op, fromTemplate, to: checkPath('to', op.to ?? fromTemplate, findWriteBan) };
  }
  if (op.op === 'addText' && !op.anchor && (op.position === 'before' || op.position === 'after')) {
    throw describe('anchor', `is missing, and "${op.position}" needs one`);
  }
  if (op.op === 'replaceText' && op.regex) {
    try {
      compileHopRegex(op.match);
    } catch (error) {
      throw describe('match', `is not a regular expression (${messageOf(error).split(': ').at(-1)})`);
    }
  }
  return { ...op, file: checkPath('file', op.file, findWriteBan) };
}
