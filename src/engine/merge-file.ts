import { encodeText, toBuffer } from '../system/text/decode.js';
import { isLargeGenerated } from '../system/text/generated.js';
import { type DecodedSides, decodeSides, NON_ASCII } from './encodings.js';
import { loadFormat } from './formats/load-format.js';
import { explainLimit, LIMITS, LimitError } from './limits.js';
import { normalizeLineEnds, restoreLineEnds } from './line-ends.js';
import { isClean } from './lines/chunks.js';
import { mergeLines } from './lines/merge-lines.js';
import { writeMarkers } from './lines/write-markers.js';
import { type Outcome, settle, vouchForLineMerge } from './settle.js';
import { listSides, mapSides, pickChanged } from './sides.js';
import type { MergeInput, MergeOptions, MergeResult, Sides } from './types.js';
import { settleFromVirtualBase } from './virtual-base.js';

/** Merges three versions of a file. What it cannot settle and verify is left between conflict markers. */
export async function mergeFile(input: MergeInput, options: MergeOptions = {}): Promise<MergeResult> {
  const { base, ours, theirs } = mapSides(input, toBuffer);
  const taken = theirs.equals(base) || theirs.equals(ours) ? ours : ours.equals(base) ? theirs : undefined;
  if (taken) return { clean: true, content: taken, conflicts: 0, resolutions: [], notes: [] };

  const untouched = { clean: false, content: input.ours, conflicts: 1, resolutions: [] };
  if (listSides(input).some((content) => content.length > LIMITS.fileBytes)) {
    return { ...untouched, notes: [`not merged: it has over ${LIMITS.fileBytes} bytes`], declined: 'limit' };
  }
  const decoded = decodeSides(input);
  if (!decoded) {
    return { ...untouched, notes: ['not merged: it is binary, or no encoding fits both sides'], declined: 'binary' };
  }
  const texts = mapSides(decoded.texts, normalizeLineEnds);
  try {
    const merged = await mergeTexts(texts, input.path, decoded.mismatched);
    const outcome = options.hadConflict ? vouchForLineMerge(merged, texts, input.path) : merged;
    const usesCrlf = new Set(
      listSides(decoded.texts)
        .filter(Boolean)
        .map((text) => text.includes('\r\n')),
    );
    if (usesCrlf.size > 1) outcome.resolutions.push({ method: 'line-ends', detail: "kept the fork's line ends" });
    return writeResult(outcome, decoded, options);
  } catch (error) {
    const notes = [`merged by lines only: ${explainLimit(error)}`];
    return {
      ...writeResult({ chunks: mergeLines(texts), resolutions: [], notes }, decoded, options),
      declined: 'limit',
    };
  }
}

async function mergeTexts(texts: Sides<string>, path: string, mismatched: boolean): Promise<Outcome> {
  const changed = mismatched ? undefined : pickChanged(texts);
  if (changed !== undefined) return { chunks: [changed], resolutions: [], notes: [] };
  if (mismatched) {
    const isForeign = (hunk: Sides<string>): boolean => hunk.theirs !== hunk.base && NON_ASCII.test(hunk.theirs);
    const chunks = mergeLines(texts, { isConflict: isForeign });
    if (!isClean(chunks)) return { chunks, resolutions: [], notes: ['not settled: the sides use different encodings'] };
  }
  if (isLargeGenerated(path, texts.ours)) throw new LimitError('it is a large generated file');
  const format = await loadFormat(path);
  const settleTexts = (own: Sides<string>): Outcome => settle(own, mergeLines(own), path, format);
  const outcome = settleTexts(texts);
  if (isClean(outcome.chunks)) return outcome;
  return settleFromVirtualBase(texts, (own) => vouchForLineMerge(settleTexts(own), own, path)) || outcome;
}

function writeResult(outcome: Outcome, decoded: DecodedSides, options: MergeOptions): MergeResult {
  const { text, conflicts } = writeMarkers(outcome.chunks, fitLabels(options, decoded));
  const clean = conflicts === 0;
  const content = encodeText({ ...decoded, text: restoreLineEnds(text, decoded.texts, clean) });
  return { clean, content, conflicts, resolutions: outcome.resolutions, notes: outcome.notes };
}

/** In a legacy code page, labels are written as UTF-8 bytes, as git writes them. */
function fitLabels(options: MergeOptions, { encoding }: DecodedSides): MergeOptions {
  if (encoding !== 'latin1' || !options.labels) return options;
  return { ...options, labels: mapSides(options.labels, (label) => Buffer.from(label).toString('latin1')) };
}
