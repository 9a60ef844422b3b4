import { type Node, parseTree } from 'jsonc-parser';
import { isRecord } from '../../system/text/is-record.js';

/** An entry of an object, an element of a list, or the whole document, with its place in the text. */
export interface Item {
  key?: string;
  start: number;
  end: number;
  /** Present when its value is an object or a list. */
  collection?: Collection;
}

export interface Collection {
  /** True in YAML when the items are set apart by lines, and not by commas. */
  block: boolean;
  items: Item[];
}

export interface Layout {
  /** The indentation of the item's first line. Without it, the item must fit on one line. */
  indent?: string;
  block: boolean;
}

/** What `rewriteData` needs to know about JSON or YAML. */
export interface DataSyntax {
  hasBlocks: boolean;
  parse(text: string): Item;
  write(key: string | undefined, value: unknown, layout: Layout): string;
}

/** A longer object is written on several lines. */
export const WIDTH = 100;

/** New lines are indented as `sample` is. */
export function describeJson(sample: string): DataSyntax {
  const step = /^[ \t]+(?=")/m.exec(sample)?.[0] ?? '  ';
  const toItem = (node: Node): Item => {
    const [name, value = node] = node.type === 'property' ? (node.children ?? []) : [];
    const collection = value.children && { block: false, items: value.children.map(toItem) };
    return { key: name?.value, start: node.offset, end: node.offset + node.length, collection };
  };
  const write = (key: string | undefined, value: unknown, indent?: string): string => {
    const name = key === undefined ? '' : `${JSON.stringify(key)}: `;
    if (!isRecord(value) && !Array.isArray(value)) return name + JSON.stringify(value);
    const writeItems = (inner?: string): string[] =>
      Object.entries(value).map(([one, item]) => write(isRecord(value) ? one : undefined, item, inner));
    const inline = writeItems().join(', ');
    const line = name + (isRecord(value) ? `{${inline && ` ${inline} `}}` : `[${inline}]`);
    const isFlat = !Object.values(value).some(isRecord);
    if (indent === undefined || (isFlat && indent.length + line.length <= WIDTH)) return line;
    const [open, close] = isRecord(value) ? '{}' : '[]';
    const rows = writeItems(indent + step).map((row) => indent + step + row);
    return `${name}${open}\n${rows.join(',\n')}\n${indent}${close}`;
  };
  return {
    hasBlocks: false,
    parse: (text) => toItem(parseTree(text, [], { allowTrailingComma: true }) as Node),
    write: (key, value, { indent }) => write(key, value, indent),
  };
}

export async function describeYaml(): Promise<DataSyntax> {
  const { isCollection, isNode, isPair, isScalar, parseDocument, stringify } = await import('yaml');
  const toItem = (text: string, node: unknown, isAfterDash = false): Item => {
    const [name, value] = isPair(node) ? [node.key, node.value] : [undefined, node];
    const [valueStart = 0, valueEnd = 0] = (isNode(value) && value.range) || [];
    const block = isCollection(value) && !value.flow;
    const collection = isCollection(value)
      ? { block, items: value.items.map((item) => toItem(text, item, block && !isPair(item))) }
      : undefined;
    const start = (isNode(name) ? name.range?.[0] : undefined) ?? valueStart;
    // A block's own range takes in the comments and the line end that follow it.
    const end = (block && collection?.items.at(-1)?.end) || text.slice(0, valueEnd).trimEnd().length;
    const key = isScalar(name) ? String(name.value) : undefined;
    return {
      key,
      start: isAfterDash ? text.lastIndexOf('-', start - 1) : start,
      end: Math.max(start, end),
      collection,
    };
  };
  return {
    hasBlocks: true,
    parse: (text) => toItem(text, parseDocument(text, { stringKeys: true }).contents),
    write(key, value, { indent = '', block }) {
      const data = key === undefined ? value : { [key]: value };
      if (block) return stringify(data, { lineWidth: 0 }).trimEnd().replaceAll('\n', `\n${indent}`);
      // A value is quoted differently between brackets, so it is written between a pair, which is then cut off.
      const options = { lineWidth: 0, collectionStyle: 'flow', doubleQuotedMinMultiLineLength: Infinity } as const;
      return stringify(key === undefined ? [value] : data, options)
        .trim()
        .slice(1, -1)
        .trim();
    },
  };
}
