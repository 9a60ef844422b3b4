import { isDeepStrictEqual } from 'node:util';
import { isRecord } from '../../system/text/is-record.js';
import { type Collection, type DataSyntax, type Item, WIDTH } from './data-syntax.js';

// JSON and YAML libraries print a whole document afresh, or at least the lines around an edit. These edits replace
// only the characters that must change, so that the author's comments and layout stay.

type Path = (string | number)[];

/** `text`, which holds `before`, edited so that it holds `after`. */
export function rewriteData(syntax: DataSyntax, text: string, before: unknown, after: unknown): string {
  const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
  let current = text.replaceAll('\r\n', '\n');
  const find = (path: Path): Item | undefined =>
    path.reduce<Item | undefined>(
      (item, step) => item?.collection?.items.find(({ key }, i) => step === (key ?? i)),
      syntax.parse(current),
    );

  const rewrite = (path: Path, from: unknown, to: unknown): void => {
    if (isDeepStrictEqual(from, to)) return;
    const item = find(path) as Item;
    const here = (): Collection => find(path)?.collection as Collection;
    const hasItems = (item.collection?.items.length ?? 0) > 0 && Object.keys(to ?? {}).length > 0;
    const isEditable = hasItems && (syntax.hasBlocks || !outgrowsLine(current, item, to));
    const parent = path.length > 0 ? find(path.slice(0, -1))?.collection : undefined;
    // Items are added before any is removed, because a YAML block cannot be empty.
    if (isEditable && isRecord(from) && isRecord(to)) {
      for (const [key, value] of Object.entries(to)) {
        if (find([...path, key])) rewrite([...path, key], from[key], value);
        else if (!isDeepStrictEqual(from[key], value)) current = append(syntax, current, here(), key, value);
      }
      for (const key of Object.keys(from).filter((one) => !Object.hasOwn(to, one)))
        current = remove(
          current,
          here(),
          here().items.findIndex((one) => one.key === key),
        );
    } else if (isEditable && Array.isArray(from) && Array.isArray(to)) {
      const lacks = (list: unknown[], value: unknown): boolean => !list.some((one) => isDeepStrictEqual(one, value));
      for (const value of to.filter((one) => lacks(from, one)))
        current = append(syntax, current, here(), undefined, value);
      for (let i = from.length - 1; i >= 0; i--) if (lacks(to, from[i])) current = remove(current, here(), i);
    } else {
      current = replace(syntax, current, item, parent, to);
    }
  };
  rewrite([], before, after);
  return current.replaceAll('\n', lineEnd);
}

function splice(text: string, start: number, end: number, insert = ''): string {
  return text.slice(0, start) + insert + text.slice(end);
}

function startOfLine(text: string, offset: number): number {
  return text.slice(0, offset).lastIndexOf('\n') + 1;
}

function endOfLine(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end === -1 ? text.length : end;
}

/** The spaces before an item that starts its line. Undefined when it shares the line with what is before it. */
function readIndent(text: string, { start }: Item): string | undefined {
  const before = text.slice(startOfLine(text, start), start);
  return /^[ \t]*$/.test(before) ? before : undefined;
}

/** Matches what may follow an item on its line: a comma, then a comment. */
const LINE_TAIL = /^[ \t]*,?[ \t]*(\/\/.*|#.*|\/\*.*\*\/[ \t]*)?$/;

/** Whether a JSON item that has a line to itself would make it too long. It is then written afresh, on several lines. */
function outgrowsLine(text: string, item: Item, value: unknown): boolean {
  const written = text.slice(item.start, item.end);
  const isPlainLine = readIndent(text, item) !== undefined && !/\n|\/\*/.test(written.replace(/"(\\.|[^"\\])*"/g, ''));
  return isPlainLine && written.length <= WIDTH && JSON.stringify(value).length > WIDTH;
}

function replace(syntax: DataSyntax, text: string, item: Item, parent: Collection | undefined, value: unknown): string {
  const indent = parent ? readIndent(text, item) : '';
  const written = syntax.write(item.key, value, { indent, block: parent?.block ?? syntax.hasBlocks });
  // A YAML file may hold nothing but comments, and then has no value to replace.
  if (item.start === item.end && !parent) return `${text.replace(/[^\n]$/, '$&\n')}${written}\n`;
  return splice(text, item.start, item.end, written);
}

function append(syntax: DataSyntax, text: string, list: Collection, key: string | undefined, value: unknown): string {
  const last = list.items.at(-1) as Item;
  const lineEnd = endOfLine(text, last.end);
  const indent =
    readIndent(text, last) ?? (list.block ? ' '.repeat(last.start - startOfLine(text, last.start)) : undefined);
  if (list.block) {
    const written = syntax.write(key, key === undefined ? [value] : value, { indent, block: true });
    return splice(text, lineEnd, lineEnd, `\n${indent}${written}`);
  }
  const written = syntax.write(key, value, { indent, block: false });
  const tail = text.slice(last.end, lineEnd);
  if (indent === undefined || !LINE_TAIL.test(tail)) return splice(text, last.end, last.end, `, ${written}`);
  const hasComma = tail.trimStart().startsWith(',');
  return splice(text, last.end, lineEnd, `${hasComma ? '' : ','}${tail}\n${indent}${written}${hasComma ? ',' : ''}`);
}

/** A comment at the end of the item's own line goes with it. Every other comment stays. */
function remove(text: string, { items, block }: Collection, position: number): string {
  const [previous, item] = [items[position - 1], items[position]];
  if (!item) return text;
  const lineEnd = endOfLine(text, item.end);
  const hasOwnLines = readIndent(text, item) !== undefined && LINE_TAIL.test(text.slice(item.end, lineEnd));
  const comma = /^\s*,[ \t]*/.exec(text.slice(item.end))?.[0] ?? '';
  const without = hasOwnLines
    ? splice(text, startOfLine(text, item.start), lineEnd + 1)
    : splice(text, item.start, item.end + comma.length);
  if (block || comma || !previous) return without;
  // The last item is gone, so the one before it must lose its comma.
  const between = text.slice(previous.end, item.start);
  const separator = /^\s*,\s*$/.test(between) && !hasOwnLines ? between : (/^\s*,/.exec(between)?.[0] ?? '');
  return splice(without, previous.end, previous.end + separator.length);
}
