import { decodeText } from '../../system/text/decode.js';
import { isLargeGenerated } from '../../system/text/generated.js';
import { loadFormat } from '../formats/load-format.js';
import { normalizeLineEnds } from '../line-ends.js';
import { splitLines } from '../lines/align.js';
import type { Chunk } from '../lines/chunks.js';
import { squeeze } from '../lines/honest-conflicts.js';
import { mapSides, pickChanged } from '../sides.js';
import type { Choice, PlacedHunk, Sides } from '../types.js';
import { proposeChoices } from './choices.js';
import { locateConflicts, type Span } from './locate.js';
import { type Block, readBlocks } from './read-blocks.js';
import { suggest } from './suggest.js';
import { createClashTrial, createTrial } from './trial.js';

/** Three versions of one file, as bytes or as text. `base` is empty when both sides added the file. */
export interface HunkInput extends Sides<Uint8Array | string> {
  path: string;
}

export interface HunkOptions {
  /** Only markers of this size count. Default: any size from 3 up. */
  markerSize?: number;
}

/** Describes each marked block of a text, whether the engine or git wrote it, and however much of it is resolved. */
export async function findHunks(input: HunkInput, marked: string, options: HunkOptions = {}): Promise<PlacedHunk[]> {
  const originals = mapSides(input, (side) => (typeof side === 'string' ? side : (decodeText(side)?.text ?? '')));
  const texts = mapSides(originals, normalizeLineEnds);
  const blocks = readBlocks(marked, texts, options.markerSize);
  if (blocks.length === 0) return [];
  const chunks = toChunks(marked, blocks);
  const spans = locateConflicts(chunks, texts);
  const baseLines = splitLines(texts.base);
  const isGenerated = isLargeGenerated(input.path, texts.ours);
  const format = isGenerated ? undefined : await loadFormat(input.path);
  const fits = createTrial(chunks, texts, format);
  const isHarmless = createClashTrial(chunks, texts, input.path);
  const isOpenEnded = mapSides(originals, (text) => /[^\n]$/.test(text.slice(-1)));

  return blocks.map((block, index) => {
    const { place, ours, theirs } = block;
    const span = spans[index] as Sides<Span>;
    const isCrlf = (ours + theirs || marked.slice(place.start, place.end)).includes('\r\n');
    const withLineEnds = (text: string): string => (isCrlf ? text.replaceAll('\n', '\r\n') : text);
    const base = block.base ?? withLineEnds(baseLines.slice(span.base.start, span.base.end).join(''));
    const hunk = mapSides({ base, ours, theirs }, normalizeLineEnds);

    const choices: Choice[] = [
      { name: 'ours', text: ours },
      { name: 'theirs', text: theirs },
    ];
    for (const { name, text } of isGenerated ? [] : proposeChoices(hunk)) {
      const isNew = choices.every((choice) => choice.name !== name && squeeze(choice.text) !== squeeze(text));
      if (isNew && fits(index, text)) choices.push({ name, text: withLineEnds(text) });
    }
    // A marker needs a line of its own, so a last line that had no line end was given one.
    for (const choice of place.end === marked.length ? choices : []) {
      const { name } = choice;
      const isOpen = name === 'ours' || name === 'theirs' ? isOpenEnded[name] : pickChanged(isOpenEnded);
      if (isOpen) choice.text = choice.text.replace(/\r?\n$/, '');
    }
    const setting = {
      offered: choices.map(({ name }) => name),
      isParsed: format !== undefined,
      isNewFile: texts.base === '',
    };
    const likely = isGenerated ? undefined : suggest(hunk, setting);
    // A mix of both sides may be the very merge that the engine refused.
    const mix = choices.slice(2).find(({ name }) => name === likely?.name);
    const suggestion = !mix || isHarmless(index, normalizeLineEnds(mix.text)) ? likely : undefined;
    const lines = mapSides(span, ({ start, end }) => ({ start: start + 1, count: end - start }));
    return {
      base,
      ours,
      theirs,
      choices,
      suggested: suggestion?.name ?? null,
      why: suggestion?.why ?? null,
      place,
      lines,
    };
  });
}

function toChunks(marked: string, blocks: Block[]): Chunk[] {
  const chunks: Chunk[] = [];
  let done = 0;
  for (const { place, base = '', ours, theirs } of blocks) {
    chunks.push(
      normalizeLineEnds(marked.slice(done, place.start)),
      mapSides({ base, ours, theirs }, normalizeLineEnds),
    );
    done = place.end;
  }
  return [...chunks, normalizeLineEnds(marked.slice(done))];
}
