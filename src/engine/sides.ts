import type { Sides } from './types.js';

export type Side = keyof Sides<unknown>;

export function mapSides<T, U>(sides: Sides<T>, convert: (value: T, side: Side) => U): Sides<U> {
  return {
    base: convert(sides.base, 'base'),
    ours: convert(sides.ours, 'ours'),
    theirs: convert(sides.theirs, 'theirs'),
  };
}

export function listSides<T>({ base, ours, theirs }: Sides<T>): T[] {
  return [base, ours, theirs];
}

export function hasAllSides<T>(sides: Sides<T | undefined>): sides is Sides<T> {
  return sides.base !== undefined && sides.ours !== undefined && sides.theirs !== undefined;
}

/** The three-way rule for one value: the side that changed it wins. Undefined when they disagree. */
export function pickChanged<T>({ base, ours, theirs }: Sides<T>): T | undefined {
  if (theirs === base || theirs === ours) return ours;
  return ours === base ? theirs : undefined;
}
