import { refuse } from '../../system/errors.js';
import { listSome } from '../../system/text/words.js';
import { normaliseKey } from './globs.js';
import { PATTERN_LISTS } from './patterns.js';
import { type Manifest, toRuleOptions } from './schema.js';

interface Parsed {
  file: string;
  manifest: Manifest;
}

/** Only the first manifest governs. Refuses if that would leave the other's rules or patterns unheeded. */
export function requireNothingIgnored(first: Parsed, other: Parsed): void {
  const ignored = listIgnored(first.manifest, other.manifest);
  if (ignored.length === 0) return;
  const place = other.file === 'package.json' ? 'the "forkline" key of package.json' : other.file;
  throw refuse(
    'bad-manifest',
    `This project has two manifests. ${first.file} comes first, so what ${place} says about ${listSome(ignored)} would be ignored.`,
    'Move all the settings into one of them, delete the other, and commit. Each takes every key.',
    `To obey ${first.file} alone: forkline install --config ${first.file}`,
  );
}

/** The rules' keys, and the pattern lists, under which `other` has something that `governing` lacks. */
function listIgnored(governing: Manifest, other: Manifest): string[] {
  const rules = new Map(Object.entries(governing.rules ?? {}).map(([key, rule]) => [normaliseKey(key), rule]));
  const ignoredRules = Object.entries(other.rules ?? {}).filter(([key, rule]) => {
    const { intent: _, ...options } = toRuleOptions(rule);
    if (options.strategy === 'merge') delete options.strategy;
    return listLacking(toRuleOptions(rules.get(normaliseKey(key)) ?? {}), options).length > 0;
  });
  const ignoredLists = PATTERN_LISTS.filter((name) => listLacking(governing, other).includes(name));
  return [...ignoredRules.map(([key]) => key), ...ignoredLists];
}

/** The keys of `wanted` that `present` does not set, or whose list it does not hold in full. */
function listLacking(present: Record<string, unknown>, wanted: Record<string, unknown>): string[] {
  return Object.keys(wanted).filter((key) => {
    const value = wanted[key];
    if (!Array.isArray(value)) return value !== undefined && present[key] === undefined;
    const held = new Set([present[key]].flat().map((item) => JSON.stringify(item)));
    return value.some((item) => !held.has(JSON.stringify(item)));
  });
}
