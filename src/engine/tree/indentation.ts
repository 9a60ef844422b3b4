import { type Chunk, isConflict } from '../lines/chunks.js';
import type { Node, Source } from './node.js';

/** The indentation of the line on which a node starts. */
export function indentOf({ source, start }: Node): string {
  const lineStart = start === 0 ? 0 : source.text.lastIndexOf('\n', start - 1) + 1;
  return readLeadingSpace(source, source.text.slice(lineStart, start));
}

/** The indentation of the line being written, which began as `indent`. */
export function indentAfter(chunks: Chunk[], indent: string, source: Source): string {
  let line = '';
  for (let index = chunks.length - 1; index >= 0; index--) {
    const chunk = chunks[index] as Chunk;
    const text = isConflict(chunk) ? chunk.ours : chunk;
    const lineStart = text.lastIndexOf('\n') + 1;
    line = text.slice(lineStart) + line;
    if (lineStart > 0) return readLeadingSpace(source, line);
  }
  return source.dashesIndent ? readLeadingSpace(source, indent + line) : indent;
}

function readLeadingSpace(source: Source, line: string): string {
  return ((source.dashesIndent ? /^(?: |-(?= ))*/ : /^[ \t]*/).exec(line)?.[0] ?? '').replaceAll('-', ' ');
}

/** A node's text, as it reads when its first line is indented by `indent`. */
export function writeNode(node: Node, indent: string): string {
  const { source, start, end } = node;
  const text = source.text.slice(start, end);
  if (!text.includes('\n')) return text;
  const from = indentOf(node);
  if (from === indent) return text;
  return text.replace(/\n([ \t]*)(?=[^\n])/g, (whole, own: string, offset: number) =>
    own.startsWith(from) && !hasVerbatim(source, start + offset, start + offset + 1)
      ? `\n${indent}${own.slice(from.length)}`
      : whole,
  );
}

function hasVerbatim(source: Source, start: number, end: number): boolean {
  return source.verbatim.some((range) => range.start < end && start < range.end);
}

/** Moves the line that some white space ends on from one indentation to another. */
export function shiftSpace(space: string, from: string, to: string): string {
  const lineStart = space.lastIndexOf('\n') + 1;
  if (lineStart === 0 || !space.startsWith(from, lineStart)) return space;
  return space.slice(0, lineStart) + to + space.slice(lineStart + from.length);
}
