import { LIMITS } from '../../limits.js';
import type { Clash, Sides } from '../../types.js';
import { findBrokenReferences } from '../references.js';
import { findChangedFunctions } from './changed-functions.js';
import { findChangedVariables } from './changed-variables.js';
import { type Comparison, prepareComparison } from './comparison.js';
import { findDeletedSteps } from './deleted-steps.js';
import { findMisplacedLines } from './misplaced-lines.js';
import { findMovedImports } from './moved-imports.js';
import { findRemovedNames } from './removed-names.js';
import { findSameNumbers } from './same-numbers.js';
import { findUnchosenOrder } from './unchosen-order.js';

const FINDERS = [
  findRemovedNames,
  findChangedVariables,
  findChangedFunctions,
  findMovedImports,
  findSameNumbers,
  findMisplacedLines,
  findUnchosenOrder,
  findDeletedSteps,
];

/**
 * Returns a function that gives where the two sides' edits probably do not work together in a merged text. It needs no
 * parser, so it serves all text.
 */
export function createClashFinder(path: string, texts: Sides<string>): (result: string) => Clash[] {
  let compare: ((result: string) => Comparison) | undefined;
  return (result) => {
    if (result === texts.ours || result === texts.theirs || result.length > LIMITS.parsedLength) return [];
    compare ??= prepareComparison(path, texts);
    const comparison = compare(result);
    const clashes = [
      ...FINDERS.flatMap((find) => find(comparison)),
      ...findBrokenReferences(path, texts, result, 'likely'),
    ];
    // The first clash over a name says all that the others would.
    const seen = new Set<string>();
    return clashes.filter(({ name, message }) => !seen.has(name ?? message) && seen.add(name ?? message));
  };
}
