import { createScanner, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { type ForklineError, messageOf, refuse } from '../../system/errors.js';
import { decodeText } from '../../system/text/decode.js';
import { parseStrictJson } from '../../system/text/strict-json.js';
import { LIMITS } from './limits.js';

export type DataFormat = 'json' | 'yaml' | 'either';

export function describeBadFile(file: string, problem: string, ...hints: string[]): ForklineError {
  // Only a file outside the repository is known by its absolute path.
  const next = /^([a-z]:)?[/\\]/i.test(file) ? `Mend ${file}.` : `Mend ${file}, and commit it.`;
  return refuse('bad-manifest', `${file}: ${problem}`, ...hints, next);
}

/** A name such as `.forklinerc` leaves the format open, and the text decides. */
export function chooseFormat(file: string): DataFormat {
  if (file.endsWith('.json')) return 'json';
  return /\.ya?ml$/.test(file) ? 'yaml' : 'either';
}

export function isJsonText(text: string, format: DataFormat): boolean {
  const startsLikeJson = /^\s*(\{|\/[/*])/.test(text);
  return format === 'json' || (format === 'either' && startsLikeJson);
}

/** Reads JSON or YAML as people save it: any BOM, CRLF, comments, trailing commas. Nothing is executed. */
export async function parseData(file: string, bytes: Uint8Array, format: DataFormat): Promise<unknown> {
  const text = decodeData(file, bytes);
  return isJsonText(text, format) ? parseJson(file, text) : parseYaml(file, text);
}

function decodeData(file: string, bytes: Uint8Array): string {
  if (bytes.length > LIMITS.fileBytes) {
    throw describeBadFile(file, `it is larger than the limit of ${LIMITS.fileBytes / 1024 / 1024} MB.`);
  }
  const decoded = decodeText(bytes);
  if (!decoded) {
    throw describeBadFile(
      file,
      'it is binary, or UTF-16 or UTF-32 without a UTF-16 byte-order mark.',
      'Save it as UTF-8.',
    );
  }
  if (decoded.encoding === 'latin1') {
    // Guessing the code page would silently change paths and patterns.
    const line = lineAt(decoded.text, Buffer.from(bytes).toString('utf8').indexOf('\ufffd'));
    throw describeBadFile(file, `line ${line} is in a legacy code page, not UTF-8.`, 'Save it as UTF-8.');
  }
  return decoded.text.replace(/\r\n?/g, '\n');
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}

function parseJson(file: string, text: string): unknown {
  const strict = parseStrictJson(text, LIMITS.nesting);
  if (strict !== undefined) return strict;
  requireShallow(file, text);
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [error] = errors;
  if (error) {
    const problem = printParseErrorCode(error.error)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    const hints = problem.includes('escape') ? ['In JSON a backslash is written twice: "\\\\".'] : [];
    throw describeBadFile(file, `line ${lineAt(text, error.offset)} is not valid JSON (${problem}).`, ...hints);
  }
  const toValue = (node: Node): unknown => {
    if (node.type === 'array') return (node.children ?? []).map(toValue);
    if (node.type !== 'object') return node.value;
    const entries = new Map<string, unknown>();
    for (const { children, offset } of node.children ?? []) {
      const [key, value] = children as [Node, Node];
      if (entries.has(key.value)) throw describeBadFile(file, `line ${lineAt(text, offset)} repeats "${key.value}".`);
      entries.set(key.value, toValue(value));
    }
    return Object.fromEntries(entries);
  };
  return root && toValue(root);
}

function requireShallow(file: string, text: string): void {
  const scanner = createScanner(text, true);
  for (let depth = 0; scanner.getPosition() < text.length; ) {
    scanner.scan();
    const first = text[scanner.getTokenOffset()];
    if (first === '}' || first === ']') depth--;
    else if ((first === '{' || first === '[') && ++depth > LIMITS.nesting) {
      throw describeBadFile(file, `it is nested more than ${LIMITS.nesting} levels deep.`);
    }
  }
}

async function parseYaml(file: string, text: string): Promise<unknown> {
  const { parseDocument, visit } = await import('yaml');
  try {
    const document = parseDocument(text, { merge: true, stringKeys: true });
    const [error] = document.errors;
    if (error) throw error;
    // `branch: 1.10` is a name, not the number 1.1. The schema turns text into a number where it wants one.
    visit(document, {
      Scalar(_, node) {
        if (typeof node.value === 'number') node.value = node.source;
      },
    });
    return document.toJS();
  } catch (error) {
    const problem = messageOf(error).split('\n')[0]?.replace(/:$/, '');
    throw describeBadFile(file, `it is not valid YAML: ${problem}.`, 'A glob that starts with * needs quotes.');
  }
}
