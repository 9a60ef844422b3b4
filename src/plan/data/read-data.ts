import { findFormatName, loadFormat } from '../../engine/formats/load-format.js';
import { explainLimit } from '../../engine/limits.js';
import { findChild, findField, isComment, isMember, type Node, shapeOf, textOf } from '../../engine/tree/node.js';
import { type DecodedText, decodeText, encodeText } from '../../system/text/decode.js';

/** The names that lead to a key, joined by `NAME_SEPARATOR`. A dot would not do, because a name may hold dots. */
export type KeyPath = string;
export const NAME_SEPARATOR = '\0';

/** The value of a key that holds other keys. */
export const HOLDS_KEYS = '{}';

/** A key with its value, or a TOML table. */
export interface DataKey {
  path: KeyPath;
  /** Tells apart the tables of a TOML array, which share a path. */
  id: string;
  node: Node;
  /** Missing for a list or a plain value. */
  inner?: DataObject;
}

export interface DataObject {
  node: Node;
  keys: DataKey[];
}

/** A JSON, YAML or TOML file, with the place of each key in its text. */
export interface DataFile {
  path: string;
  /** Its text has bare line feeds, whatever the file has. */
  decoded: DecodedText;
  crlf: boolean;
  /** Missing when the file is empty, or holds a list. */
  top?: DataObject;
  /** Every key at any depth. Two values are equal when they differ in layout alone. */
  values: Map<KeyPath, string>;
}

export function isDataFile(path: string): boolean {
  return ['json', 'yaml', 'toml'].includes(findFormatName(path) ?? '');
}

/** Undefined when it does not parse, or holds several YAML documents, in which a key would not name one place. */
export async function readData(path: string, content: Uint8Array): Promise<DataFile | undefined> {
  const [format, decoded] = [await loadFormat(path), decodeText(content)];
  if (!format || !decoded) return undefined;
  const crlf = decoded.text.includes('\r\n') && !/(?<!\r)\n/.test(decoded.text);
  const text = crlf ? decoded.text.replaceAll('\r\n', '\n') : decoded.text;
  try {
    const { root, errors } = format.parse(text);
    const documents = format.name === 'toml' ? [root] : root.children.filter(isMember);
    if (errors.length > 0 || documents.length > 1 || format.findUnboundNames?.(root).size) return undefined;
    const values = new Map<KeyPath, string>();
    const top = documents[0] && holdsKeys(documents[0]) ? readObject(documents[0], [], values) : undefined;
    return { path, decoded: { ...decoded, text }, crlf, top, values };
  } catch (error) {
    explainLimit(error);
    return undefined;
  }
}

/** The bytes of `file` once it has this text. */
export function encodeData(file: DataFile, text: string): Buffer {
  return encodeText({ ...file.decoded, text: file.crlf ? text.replaceAll('\n', '\r\n') : text });
}

function holdsKeys({ kind }: Node): boolean {
  return kind === 'object' || kind === 'table' || kind === 'document';
}

function readObject(node: Node, above: string[], values: DataFile['values']): DataObject {
  const repeats = new Map<KeyPath, number>();
  const members = node.children.filter(({ kind }) => kind === 'pair' || kind === 'table');
  const keys = members.map((member): DataKey => {
    const names = [...above, ...readNames(member)];
    const path = names.join(NAME_SEPARATOR);
    repeats.set(path, (repeats.get(path) ?? 0) + 1);
    // The engine gives no key to a table in a TOML array. Like any list, it counts as one value.
    const value = member.kind === 'pair' ? findField(member, 'value') : member.key ? member : undefined;
    const isObject = value !== undefined && holdsKeys(value);
    values.set(path, (values.get(path) ?? '') + (isObject ? HOLDS_KEYS : readValue(member)));
    const inner = isObject ? readObject(value, names, values) : undefined;
    return { path, id: `${repeats.get(path)} ${path}`, node: member, inner };
  });
  return { node, keys };
}

function readValue(member: Node): string {
  const parts = member.children.filter((child) => child.field !== 'key' && !isComment(child));
  return parts.map(shapeOf).join(' ');
}

/** In TOML, one key or header can hold several names: `a."b.c"`. */
export function readNames(member: Node): string[] {
  if (member.parent?.list?.method !== 'toml-keys') return [member.key ?? ''];
  const written = textOf((findChild(member, 'header') ?? findField(member, 'key')) as Node);
  const names = written.matchAll(/"((?:\\.|[^"\\])*)"|'([^']*)'|[^\s.[\]]+/g);
  return Array.from(names, ([bare, basic, literal]) => basic ?? literal ?? bare);
}
