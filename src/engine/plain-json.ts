import { isRecord } from '../system/text/is-record.js';
import { findKeyOrder } from './key-order.js';
import { findLineRegions } from './lines/merge-lines.js';
import { sliceRegion } from './lines/regions.js';
import type { Settled } from './lines/settle-hunks.js';
import { hasAllSides, listSides, mapSides, pickChanged } from './sides.js';
import type { Resolution, Sides } from './types.js';

// Most JSON is laid out just as `JSON.stringify` writes it, so it has nothing but its values to keep, and needs no
// syntax tree. Whatever takes judgement is left to the tree merge, which settles these files in the same way.

type Table = Record<string, unknown>;

interface Job {
  indent: string;
  resolutions: Resolution[];
}

/** Settles sides that added, removed or changed different keys. Undefined for any other conflict, or any other layout. */
export function mergePlainJson(texts: Sides<string>): Settled | undefined {
  const indent = texts.base.slice('{\n'.length, texts.base.indexOf('"'));
  const tables = mapSides(texts, (text) => readPlain(text, indent));
  const job: Job = { indent, resolutions: [] };
  const merged = hasAllSides(tables) && mergeTables(tables, [], job);
  if (!merged) return undefined;
  const { resolutions } = job;
  return {
    chunks: [`${merged}\n`],
    resolutions: resolutions.length > 0 ? resolutions : [{ method: 'separate-parts' }],
  };
}

/** Writing the value must give the text back, which rules out repeated keys, comments, and numbers that would be rounded. */
function readPlain(text: string, indent: string): Table | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isRecord(value) && `${JSON.stringify(value, null, indent)}\n` === text ? value : undefined;
  } catch {
    return undefined;
  }
}

function mergeTables(tables: Sides<Table>, path: string[], job: Job): string | undefined {
  // Node tries the conditions under these keys from first to last.
  if (path[0] === 'exports' || path[0] === 'imports') return undefined;
  const keys = mapSides(tables, Object.keys);
  const order = orderKeys(keys);
  if (!order) return undefined;
  if (order !== keys.base)
    job.resolutions.push({ method: 'json-keys', ...(path.length > 0 && { detail: `in ${path.join(' > ')}` }) });

  const margin = `\n${job.indent.repeat(path.length)}`;
  const lead = margin + job.indent;
  const write = (table: Table, key: string): string =>
    Object.hasOwn(table, key) ? JSON.stringify(table[key], null, job.indent).replaceAll('\n', lead) : '';
  const members: string[] = [];
  for (const key of order) {
    const { base, ours, theirs } = tables;
    const isUntouched = ours[key] === base[key] && theirs[key] === base[key];
    const text = isUntouched ? write(base, key) : mergeMember(key);
    if (text === undefined) return undefined;
    if (text !== '') members.push(`${lead}${JSON.stringify(key)}: ${text}`);
  }
  return members.length > 0 ? `{${members.join(',')}${margin}}` : undefined;

  /** Empty for a key that was removed. */
  function mergeMember(key: string): string | undefined {
    const texts = mapSides(tables, (table) => write(table, key));
    // What both sides removed or added, one of them may have renamed or moved.
    if (texts.ours !== texts.base && texts.theirs !== texts.base) {
      const values = mapSides(tables, (table, side) => (texts[side] ? table[key] : undefined));
      return listSides(values).every(isRecord) && texts.ours !== texts.theirs
        ? mergeTables(values as Sides<Table>, [...path, key], job)
        : undefined;
    }
    return pickChanged(texts);
  }
}

/** Every key that any version has, in the merged order: the base's own list if no side changed it. Undefined if a key moved. */
function orderKeys(keys: Sides<string[]>): string[] | undefined {
  if (listSides(keys).some((own) => own.length === 0)) return undefined;
  const regions = findLineRegions(keys, 'separate');
  if (regions.length === 0) return keys.base;
  const order: string[][] = [];
  let done = 0;
  for (const region of regions) {
    const runs = sliceRegion(keys, region);
    if (region.changers.size > 1 && runs.base.length > 0) return undefined;
    const added = [region.changers.has('ours') ? runs.ours : [], region.changers.has('theirs') ? runs.theirs : []];
    order.push(keys.base.slice(done, region.end.base), ...added);
    done = region.end.base;
  }
  const all = [...order.flat(), ...keys.base.slice(done)];
  if (new Set(all).size < all.length) return undefined;
  const comparison = findKeyOrder(keys, true);
  return comparison ? all.sort(comparison) : all;
}
