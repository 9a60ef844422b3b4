import { parseStrictJson } from '../../system/text/strict-json.js';
import { findFormatName } from '../formats/load-format.js';
import type { Sides } from '../types.js';
import { areEditsApart } from './edits-apart.js';

/** True when a merged text can be seen to have no new problem without loading a parser. */
export function isPlainlySound(path: string, texts: Sides<string>, result: string): boolean {
  switch (findFormatName(path)) {
    case 'json':
      return parseStrictJson(result) !== undefined;
    case 'markdown':
      return !hasRepeats(result.match(/^#.*|^.+(?=\n[=-]+[ \t]*$)/gm)?.map((heading) => heading.trim()));
    case 'env':
      return !hasRepeats(result.match(/[\w.-]+(?=[ \t]*=)/g) ?? undefined);
    case 'yaml':
    case 'toml':
    case 'python':
    case 'requirements':
      return false;
    case 'ignore':
    case undefined:
      return true;
    default:
      return areEditsApart(texts, result, /\.[cm]?[jt]sx?$/i.test(path));
  }
}

function hasRepeats(names: string[] = []): boolean {
  return new Set(names).size < names.length;
}
