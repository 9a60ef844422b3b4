import { diffLines } from 'diff';
import { editText } from './edit-text.js';
import type { AddText, TextOperation } from './schema.js';

/** Beyond these limits, a file counts as rewritten rather than edited. */
const MOST_EDITS = 12;
const MOST_CHANGED_LINES = 200;
const MOST_CONTEXT = 6;

/** One run of changed lines, in a text that has all earlier runs applied. */
interface Hunk {
  above: string;
  removed: string;
  added: string;
  below: string;
}

/**
 * Finds operations that turn one text into the other, and checks each by applying it. Returns undefined if it cannot.
 */
export function draftEdits(file: string, before: string, after: string): TextOperation[] | undefined {
  const parts = diffLines(before, after, { maxEditLength: MOST_CHANGED_LINES });
  if (!parts) return undefined;
  const ops: TextOperation[] = [];
  for (let i = 0, above = '', offset = 0; i < parts.length; ) {
    const changed = { removed: '', added: '' };
    for (let part = parts[i]; part?.added || part?.removed; part = parts[++i]) {
      changed[part.added ? 'added' : 'removed'] += part.value;
    }
    offset += changed.removed.length;
    if (changed.removed || changed.added) {
      const op = draftEdit(file, { above, ...changed, below: before.slice(offset) });
      if (!op || ops.length >= MOST_EDITS) return undefined;
      ops.push(op);
    }
    const kept = parts[i++]?.value ?? '';
    above += changed.added + kept;
    offset += kept.length;
  }
  return ops;
}

/** Uses as few surrounding lines as will identify the place, since users may have changed any of them. */
function draftEdit(file: string, hunk: Hunk): TextOperation | undefined {
  const { above, removed, added, below } = hunk;
  const text = above + removed + below;
  const wanted = above + added + below;
  const linesAbove = above.split(/(?<=\n)/);
  const linesBelow = below.split(/(?<=\n)/);
  const isUnique = (searchText: string): boolean =>
    /\w/.test(searchText) && text.indexOf(searchText) === text.lastIndexOf(searchText);
  const works = (op: TextOperation): boolean => {
    const searchText = op.op === 'addText' ? op.anchor : op.match;
    const result = (searchText === undefined || isUnique(searchText)) && editText(text, op);
    return typeof result === 'object' && result.text === wanted && editText(wanted, op) === 'present';
  };
  for (let lines = removed ? 0 : 1; lines <= MOST_CONTEXT; lines++) {
    const up = lines > 0 ? linesAbove.slice(-lines).join('') : '';
    const near = { ...hunk, above: up, below: linesBelow.slice(0, lines).join('') };
    const found = (removed ? listReplacements(file, near) : listInsertions(file, near)).find(works);
    if (found) return found;
  }
  return undefined;
}

function listInsertions(file: string, { above, added, below }: Hunk): TextOperation[] {
  const places: Pick<AddText, 'anchor' | 'position'>[] = [
    ...[above.trim(), above].map((anchor) => ({ anchor, position: 'after' as const })),
    ...[below.trim(), below].map((anchor) => ({ anchor, position: 'before' as const })),
    ...(above === '' ? [{ position: 'start' as const }] : []),
    ...(below === '' ? [{ position: 'end' as const }] : []),
  ];
  const toOperations = (ensureOnce: boolean): AddText[] =>
    places.map((place) => ({ op: 'addText', file, ...place, text: added, ensureOnce }));
  // `ensureOnce` is safer, but does nothing in a file that already has the same text elsewhere.
  return [...toOperations(true), ...toOperations(false)];
}

function listReplacements(file: string, { above, removed, added, below }: Hunk): TextOperation[] {
  const surround = (start: string, end: string): TextOperation => ({
    op: 'replaceText',
    file,
    match: start + removed + end,
    with: start + added + end,
    fallback: 'skip',
  });
  return [surround(above, ''), surround('', below), surround(above, below)];
}
