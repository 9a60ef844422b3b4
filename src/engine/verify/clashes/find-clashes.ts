import { LIMITS } from '../../limits.js';
import type { Clash, Sides } from '../../types.js';
import { findBrokenReferences } from '../references.js';
import { findChangedFunctions } from './changed-functions.js';
import { findChangedVariables } from './changed-variables.js';
import { compare } from './comparison.js';
import { findDeletedSteps } from './deleted-steps.js';
import { findMisplacedLines } from './misplaced-lines.js';
import { findRemovedNames } from './removed-names.js';
import { findSameNumbers } from './same-numbers.js';
import { findUnchosenOrder } from './unchosen-order.js';

const FINDERS = [
  findRemovedNames,
  findChangedVariables,
  findChangedFunctions,
  findSameNumbers,
  findMisplacedLines,
  findUnchosenOrder,
  findDeletedSteps,
];

/** Where the two sides' edits probably do not work together. It needs no parser, so it serves all text. */
export function findClashes(path: string, texts: Sides<string>, result: string): Clash[] {
  if (result === texts.ours || result === texts.theirs || result.length > LIMITS.parsedLength) return [];
  const comparison = compare(path, texts, result);
  const clashes = [
    ...FINDERS.flatMap((find) => find(comparison)),
    ...findBrokenReferences(path, texts, result, 'likely'),
  ];
  // The first clash over a name says all that the others would.
  const seen = new Set<string>();
  return clashes.filter(({ name, message }) => !seen.has(name ?? message) && seen.add(name ?? message));
}
