import * as v from 'valibot';
import { described } from './tool.js';

/** Characters on a page: a few thousand tokens. */
const PAGE = 16_000;
/** Items of a list that only accompanies an answer. */
const SHORT_LIST = 20;

export const offset = described(
  'The nextOffset of the page before.',
  v.optional(v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(Number.MAX_SAFE_INTEGER)), 0),
);

/** As many items from `start` as fit a page, and always at least one. */
export function pageItems<T>(items: T[], start: number): { total: number; items: T[]; nextOffset?: number } {
  let [end, size] = [start, 0];
  for (; end < items.length; end++) {
    size += JSON.stringify(items[end]).length + 1;
    if (size > PAGE && end > start) break;
  }
  return { total: items.length, items: items.slice(start, end), nextOffset: end < items.length ? end : undefined };
}

/** A page of text, which ends with a line unless one line fills it. */
export function pageText(text: string, start: number): { text: string; nextOffset?: number } {
  const limit = start + PAGE;
  if (text.length <= limit) return { text: text.slice(start) };
  const lineEnd = text.lastIndexOf('\n', limit - 1) + 1;
  const end = lineEnd > start ? lineEnd : limit - Number(/[\udc00-\udfff]/.test(text[limit] ?? ''));
  return { text: text.slice(start, end), nextOffset: end };
}

/** The start of a list, and how much more there is. Undefined for an empty one, which is then left out. */
export function shorten<T>(items: T[]): (T | string)[] | undefined {
  if (items.length === 0) return undefined;
  return items.length > SHORT_LIST ? [...items.slice(0, SHORT_LIST), `and ${items.length - SHORT_LIST} more`] : items;
}

/** How many items have each value. */
export function countByValue(values: string[]): Record<string, number> {
  const totals: Record<string, number> = {};
  for (const value of values) totals[value] = (totals[value] ?? 0) + 1;
  return totals;
}
