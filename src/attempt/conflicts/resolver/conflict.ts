import type { Violation } from '../../../audit/types.js';
import type { Sides } from '../../../engine/types.js';
import type { Pattern } from '../../../project/manifest/schema.js';
import { type DecodedText, decodeText, encodeText } from '../../../system/text/decode.js';

/** A file's versions, and `merged`, which holds the conflict markers. */
export type Versions<T> = Sides<T> & { merged: T };

/** One conflicted file, as somebody who resolves it needs it. */
export interface Conflict {
  path: string;
  contents: Versions<Uint8Array>;
  intent?: string;
  /** The commits behind each hunk, and what else is known about it. It quotes no code. */
  explanation?: string;
  /** The mustPreserve patterns that the fork's version of this file holds. */
  patterns: Pattern[];
  /** The patterns that the project would lose, and the markers that would be left, with this content. */
  findViolations(content: Uint8Array): Promise<Violation[]>;
}

export interface ConflictText extends Versions<string> {
  /** A text in the fork's encoding and line ends. Undefined when that encoding cannot hold it. */
  encode(text: string): Buffer | undefined;
}

/** The versions as plain text with line feeds. Undefined when one is binary, or when their code pages differ. */
export function decodeConflict({ contents }: Conflict): ConflictText | undefined {
  const decoded = [contents.base, contents.ours, contents.theirs, contents.merged].map(decodeText);
  if (!decoded.every((version) => version !== undefined)) return undefined;
  const [base, ours, theirs, merged] = decoded as [DecodedText, DecodedText, DecodedText, DecodedText];
  const isLegacy = [ours, theirs].filter(({ text }) => /[^\0-\x7f]/.test(text)).map((one) => one.encoding === 'latin1');
  if (new Set(isLegacy).size > 1) return undefined;
  const encoding = isLegacy[0] && ours.encoding === 'utf8' && !ours.bom ? 'latin1' : ours.encoding;
  const [crlf, lf] = [ours.text.includes('\r\n'), /(?<!\r)\n/.test(ours.text)];
  // Mixed line ends could not be restored afterwards, so they are left as they are.
  const unify = (text: string): string => (crlf && lf ? text : text.replaceAll('\r\n', '\n'));
  return {
    base: unify(base.text),
    ours: unify(ours.text),
    theirs: unify(theirs.text),
    merged: unify(merged.text),
    encode(text) {
      if (encoding === 'latin1' && /[^\0-\xff]/.test(text)) return undefined;
      return encodeText({ ...ours, encoding, text: crlf && !lf ? text.replace(/\r?\n/g, '\r\n') : unify(text) });
    },
  };
}

/** Where each conflict is, from its opening marker to its closing one, in lines counted from 1. */
export function findHunks(text: string): { start: number; end: number }[] {
  const hunks: { start: number; end: number }[] = [];
  let open: { start: number; size: number } | undefined;
  for (const [index, line] of text.split('\n').entries()) {
    const run = /^(<{7,}|>{7,})(?= |\r?$)/.exec(line)?.[0];
    if (run?.[0] === '<') open = { start: index + 1, size: run.length };
    else if (open && run?.length === open.size) {
      hunks.push({ start: open.start, end: index + 1 });
      open = undefined;
    }
  }
  return hunks;
}
