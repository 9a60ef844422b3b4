import { mapSides } from '../sides.js';
import type { Sides } from '../types.js';
import type { Edit } from './align.js';

export type Changer = 'ours' | 'theirs';
export const CHANGERS: readonly Changer[] = ['ours', 'theirs'];

export function otherSide(side: Changer): Changer {
  return side === 'ours' ? 'theirs' : 'ours';
}

/** A stretch of the base that one side or both changed, and where that stretch lies on each side. */
export interface Region {
  start: Sides<number>;
  end: Sides<number>;
  changers: Set<Changer>;
}

/** Gathers edits that overlap, or insert at one point. With `touching: 'join'`, neighbouring edits too. */
export function findRegions(edits: Record<Changer, Edit[]>, touching: 'join' | 'separate'): Region[] {
  const queue = CHANGERS.flatMap((side) => edits[side].map((edit) => ({ ...edit, side }))).sort(
    (a, b) => a.start - b.start || a.end - b.end,
  );
  const regions: Region[] = [];
  const growth = { base: 0, ours: 0, theirs: 0 };
  for (const edit of queue) {
    let region = regions.at(-1);
    const reach = region?.end.base ?? -1;
    const joins = touching === 'join' ? edit.start <= reach : edit.start < reach || edit.end === region?.start.base;
    if (!region || !joins) {
      const start = mapSides(growth, (by) => edit.start + by);
      region = { start, end: start, changers: new Set() };
      regions.push(region);
    }
    growth[edit.side] = edit.to - edit.end;
    region.end = mapSides(growth, (by) => Math.max(reach, edit.end) + by);
    region.changers.add(edit.side);
  }
  return regions;
}

export function sliceRegion<T>(lists: Sides<T[]>, { start, end }: Region): Sides<T[]> {
  return mapSides(lists, (list, side) => list.slice(start[side], end[side]));
}
