import { SIDES } from '../compare.js';
import type { ComparedBlock, ComparedLine, ComparedSide, Comparison } from '../views.js';
import { type Content, html, type Markup } from './markup.js';

const TITLES: Record<ComparedSide, [name: string, gloss: string]> = {
  base: ['Base', 'before either change'],
  ours: ['Ours', 'your fork'],
  theirs: ['Theirs', 'upstream'],
  result: ['Result', ''],
};
const MARKER = /^(<{7}|={7}|>{7}|\|{7})( |$)/;

export function renderComparison({ hunks, absent, note }: Comparison, result: string): Markup {
  const renderSide = (hunk: ComparedBlock[], side: ComparedSide): Markup => {
    const [name, gloss] = TITLES[side];
    const body = absent.includes(side)
      ? html`<p class="absent">No such file</p>`
      : hunk.map((block) => html`<div class="block ${!block.context && 'change'}">${renderLines(block, side)}</div>`);
    return html`<div class="side side-${side}" role="group" aria-label="${name}">
      <h4>${name} <span>${gloss || result}</span></h4>${body}</div>`;
  };
  return html`${hunks.map(removeIndent).map((hunk) => html`<div class="hunk">${SIDES.map((side) => renderSide(hunk, side))}</div>`)}
    ${note && html`<p class="aside">${note}</p>`}`;
}

/** Removes the indent that all lines share, since four columns leave little room. */
function removeIndent(hunk: ComparedBlock[]): ComparedBlock[] {
  const isCode = ({ number, text }: ComparedLine): boolean => number !== undefined && !MARKER.test(text);
  const lines = hunk.flatMap((block) => SIDES.flatMap((side) => block[side])).filter(isCode);
  const depth = lines.reduce((least, { text }) => (text.trim() ? Math.min(least, text.search(/\S/)) : least), 500);
  const trim = (line: ComparedLine): ComparedLine => (isCode(line) ? { ...line, text: line.text.slice(depth) } : line);
  return hunk.map((block) => ({ ...block, ...Object.fromEntries(SIDES.map((side) => [side, block[side].map(trim)])) }));
}

function renderLines(block: ComparedBlock, side: ComparedSide): Markup[] {
  const others = (side === 'base' ? [...block.ours, ...block.theirs] : block.base).filter(({ changed }) => changed);
  return block[side].map((line) => {
    const origin = line.changed && (side === 'result' ? traceLine(block, line) : side);
    const text = origin && origin !== 'marker' ? markDifference(line.text, others) : line.text;
    return html`<div class="line ${origin && `from-${origin}`}" data-n="${line.number}"><code>${text}</code></div>`;
  });
}

/** Says which side a line of the result came from, or `result` if both or neither have it. */
function traceLine(block: ComparedBlock, { text }: ComparedLine): string {
  if (MARKER.test(text)) return 'marker';
  const inOurs = block.ours.some((line) => line.text === text);
  const inTheirs = block.theirs.some((line) => line.text === text);
  if (inOurs === inTheirs) return 'result';
  return inOurs ? 'ours' : 'theirs';
}

/** Highlights the part of a line that differs from the most similar of `others`, if the two are mostly alike. */
function markDifference(text: string, others: ComparedLine[]): Content {
  const split = (line: string): string[] => line.match(/[\p{L}\p{N}_]+|./gsu) ?? [];
  const words = split(text);
  let best = { head: '', tail: '' };
  // Never split a line that has a URL with credentials: each piece is redacted separately, so they would slip through.
  for (const other of others.length <= 20 && !/:\/\/\S*@/.test(text) ? others : []) {
    const theirs = split(other.text);
    const most = Math.min(words.length, theirs.length);
    let head = 0;
    let tail = 0;
    while (head < most && words[head] === theirs[head]) head++;
    while (head + tail < most && words.at(-1 - tail) === theirs.at(-1 - tail)) tail++;
    const shared = { head: words.slice(0, head).join(''), tail: words.slice(words.length - tail).join('') };
    if ((shared.head + shared.tail).length > (best.head + best.tail).length) best = shared;
  }
  const middle = text.slice(best.head.length, text.length - best.tail.length);
  const alike = (best.head + best.tail).trim().length >= 0.4 * text.trim().length;
  return alike && middle ? html`${best.head}<mark>${middle}</mark>${best.tail}` : text;
}
