import { parse } from 'jsonc-parser';
import { decodeText } from '../../system/text/decode.js';
import { isRecord } from '../../system/text/is-record.js';
import type { Snapshot } from '../types.js';

/** The files that say where an import leads. */
export const ROUTING_FILE = /(^|\/)(package\.json|[jt]sconfig[^/]*\.json)$/;
const ROUTING_KEYS = 'name workspaces imports exports source module main types extends references'.split(' ');

/** All that such a file says about imports, as a text to compare. */
export function spellRoutes(text: string): string {
  const config = parseConfig(text);
  const options = isRecord(config.compilerOptions) ? config.compilerOptions : {};
  return JSON.stringify([...ROUTING_KEYS.map((key) => config[key]), options.baseUrl, options.paths]);
}

/** A JSON file with comments. Undefined when it is not there, and empty when it holds no object. */
export async function readConfig(snapshot: Snapshot, path: string): Promise<Record<string, unknown> | undefined> {
  const content = path.startsWith('../') ? undefined : await snapshot.read(path);
  return content && parseConfig(decodeText(content)?.text ?? '');
}

function parseConfig(text: string): Record<string, unknown> {
  try {
    const data: unknown = parse(text, [], { allowTrailingComma: true });
    return isRecord(data) ? data : {};
  } catch {
    // Nested deeper than the stack allows.
    return {};
  }
}

export function listStrings(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}

export interface PatternMatch {
  /** How much of the specifier the pattern spells out. */
  rank: number;
  /** What its `*` stands for. */
  star: string;
  targets: unknown;
}

/** For `paths`, `imports` and `exports` alike: an exact pattern wins, and then the longest prefix. */
export function matchPattern(patterns: Record<string, unknown>, specifier: string): PatternMatch | undefined {
  const matches = Object.entries(patterns).flatMap(([pattern, targets]) => {
    const [prefix = '', suffix] = pattern.split('*');
    if (suffix === undefined) return pattern === specifier ? [{ rank: Infinity, star: '', targets }] : [];
    const rest = specifier.slice(prefix.length);
    const fits = specifier.startsWith(prefix) && rest.endsWith(suffix);
    return fits ? [{ rank: prefix.length, star: rest.slice(0, rest.length - suffix.length), targets }] : [];
  });
  return matches.sort((a, b) => b.rank - a.rank || a.star.length - b.star.length)[0];
}
