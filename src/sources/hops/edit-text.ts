import { escapeRegex } from '../../system/text/words.js';
import { giveOwnLine, type Insertion, LINE_TAIL } from './own-line.js';
import type { AddText, ReplaceText, TextOperation } from './schema.js';

/** `present`: the text already has this change. `not-found`: it lacks the anchor or the match. */
export type TextResult = { text: string } | 'present' | 'not-found';

interface Splice {
  start: number;
  end: number;
  text: string;
}

type Splices = Splice[] | Exclude<TextResult, object>;

const GROUP = /\$(?:(\$)|(&)|(\d\d?)|\{(\w+)\}|<(\w+)>)/g;

export function toLf(text: string): string {
  return text.replaceAll('\r\n', '\n');
}

/** `text`, with the line ends that most lines of `model` have. */
export function matchLineEnds(text: string, model: string): string {
  const crlf = model.length - toLf(model).length;
  return crlf * 2 > model.split('\n').length - 1 ? toLf(text).replaceAll('\n', '\r\n') : toLf(text);
}

/** A leading `(?i)` or `(?s)` is how .NET sets flags. */
export function compileHopRegex(source: string): RegExp {
  const [prefix = '', flags = ''] = /^\(\?([ims]+)\)/.exec(source) ?? [];
  return new RegExp(source.slice(prefix.length), [...new Set(`gm${flags}`)].join(''));
}

/** Applies one operation. Line ends do not matter for matching; every byte outside the edit stays. */
export function editText(original: string, op: TextOperation): TextResult {
  const text = toLf(original);
  const splices = op.op === 'addText' ? findInsertion(text, op) : findReplacements(text, op);
  if (typeof splices === 'string') return splices;
  const newline = matchLineEnds('\n', original);
  // The splices count positions in the LF text (`seen`). `offset` follows the same position in the original.
  let seen = 0;
  let offset = 0;
  const readUpTo = (until: number): string => {
    const start = offset;
    for (; seen < until; seen++) offset += original.startsWith('\r\n', offset) ? 2 : 1;
    return original.slice(start, offset);
  };
  const pieces = splices.map((splice) => {
    const kept = readUpTo(splice.start);
    readUpTo(splice.end);
    return kept + splice.text.replaceAll('\n', newline);
  });
  return { text: pieces.join('') + original.slice(offset) };
}

function findInsertion(text: string, op: AddText): Splices {
  const added = toLf(op.text);
  if (op.ensureOnce !== false && holdsText(text, added)) return 'present';
  const position = op.position ?? (op.anchor ? 'after' : 'end');
  const wholeLines = added.endsWith('\n') && !added.startsWith('\n');
  const at = findPlace(text, position, toLf(op.anchor ?? ''), wholeLines);
  if (at === undefined) return 'not-found';
  const leads = position === 'start' || position === 'after';
  const isThere = (one: Insertion): boolean =>
    leads ? text.startsWith(one.text, one.at) : text.endsWith(one.text, one.at);
  const asWritten = { at, text: added };
  const unfinishedLine = wholeLines && at === text.length && /[^\n]/.test(text.slice(-1));
  const fitted = unfinishedLine ? { at, text: `\n${added}` } : giveOwnLine(text, asWritten);
  if (isThere(asWritten) || isThere(fitted)) return 'present';
  return [{ start: fitted.at, end: fitted.at, text: fitted.text }];
}

/** Whether the text already has these lines, however the user has indented them. */
function holdsText(text: string, wanted: string): boolean {
  const flatten = (lines: string): string =>
    `\n${lines
      .split('\n')
      .map((line) => line.trim())
      .join('\n')
      .trim()}\n`;
  return text.includes(wanted) || (wanted.trim() !== '' && flatten(text).includes(flatten(wanted)));
}

/**
 * The offset to insert at. Whole lines go above or below the anchor's line, unless more than a semicolon or a
 * comment would then come between them and the anchor.
 */
function findPlace(text: string, position: string, anchor: string, wholeLines: boolean): number | undefined {
  if (position === 'start') return 0;
  if (position === 'end') return text.length;
  const start = text.indexOf(anchor);
  if (start === -1) return undefined;
  if (position === 'before') {
    const lineStart = text.slice(0, start).lastIndexOf('\n') + 1;
    return wholeLines && text.slice(lineStart, start).trim() === '' ? lineStart : start;
  }
  const end = start + anchor.length;
  if (!wholeLines || anchor.endsWith('\n')) return end;
  const tail = LINE_TAIL.exec(text.slice(end))?.[0];
  return tail === undefined ? end : Math.min(end + tail.length + 1, text.length);
}

function findReplacements(text: string, op: ReplaceText): Splices {
  const template = toLf(op.with);
  const pattern = op.regex ? compileHopRegex(op.match) : new RegExp(escapeRegex(toLf(op.match)), 'g');
  const matches = [...text.matchAll(pattern)];
  const splices = matches
    .map((match) => ({
      start: match.index,
      end: match.index + match[0].length,
      text: op.regex ? expandGroups(template, match) : template,
    }))
    .filter((splice) => !isInsideReplacement(text, splice));
  if (splices.length > 0) return splices;
  return matches.length > 0 || holdsReplacement(text, template, op.regex) ? 'present' : 'not-found';
}

/** Fills in group references. Accepts JavaScript's forms, and .NET's `$0` and `${name}`. */
function expandGroups(template: string, match: RegExpMatchArray): string {
  return template.replace(GROUP, (whole, dollar, all, digits, braced, angled) => {
    if (dollar || all) return dollar ?? match[0];
    const name: string = digits ?? braced ?? angled;
    if (match.groups && name in match.groups) return match.groups[name] ?? '';
    if (Number(name) < match.length) return match[Number(name)] ?? '';
    // `$12` with fewer groups than that is `$1` and a 2.
    return digits && Number(name[0]) < match.length ? (match[Number(name[0])] ?? '') + name.slice(1) : whole;
  });
}

/**
 * Whether this match is part of an earlier replacement. After `a` is replaced by `a b`, `a` still matches, and must not
 * be replaced again.
 */
function isInsideReplacement(text: string, { start, end, text: replacement }: Splice): boolean {
  const matched = text.slice(start, end);
  for (let at = 0; at <= Math.min(start, replacement.length - matched.length); at++) {
    if (replacement.startsWith(matched, at) && text.startsWith(replacement, start - at)) return true;
  }
  return false;
}

function holdsReplacement(text: string, template: string, regex = false): boolean {
  if (!regex) return text.includes(template);
  const pieces = template.replace(GROUP, (_, dollar) => dollar ?? '\0').split('\0');
  if (pieces.length === 1) return text.includes(pieces.join(''));
  const fixed = pieces.filter(Boolean);
  return /\w/.test(fixed.join('')) && new RegExp(fixed.map(escapeRegex).join('.*?')).test(text);
}
