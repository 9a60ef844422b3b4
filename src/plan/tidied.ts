import { isOnlyReformatted } from '../engine/read-source.js';
import { decodeText } from '../system/text/decode.js';

/** An import of names. One that only runs a module, `import './setup'`, is code like any other. */
const SCRIPT_IMPORT = /^import\b([\w$*\s,{}]+?)\bfrom\s*['"]([^'"\n]+)['"];?/gm;
const PHP_IMPORT = /^use ([\w\\]+(?: as \w+)?);/gm;
const STRICT_TYPES = /^declare\(strict_types ?= ?1\);/m;

interface Parts {
  /** Each imported name with its source, spelt one way. */
  imports: string[];
  rest: string;
}

/**
 * Whether `after` differs from `before` only in what formatters and linters change by themselves: layout, the order and
 * spelling of imports, imports that were dropped, and PHP's `strict_types`.
 */
export async function isOnlyTidied(path: string, before: Uint8Array, after: Uint8Array): Promise<boolean> {
  const [old, next] = [before, after].map((content) => decodeText(content)?.text);
  if (old === undefined || next === undefined) return false;
  const [was, now] = [takeImportsOut(path, old), takeImportsOut(path, next)];
  if (now.imports.some((name) => !was.imports.includes(name))) return false;
  return isOnlyReformatted(path, Buffer.from(was.rest), Buffer.from(now.rest));
}

function takeImportsOut(path: string, text: string): Parts {
  if (path.endsWith('.php')) {
    const imports = Array.from(text.matchAll(PHP_IMPORT), ([, name = '']) => name);
    return { imports, rest: text.replace(PHP_IMPORT, '').replace(STRICT_TYPES, '') };
  }
  if (!/\.([cm]?[jt]sx?|vue|svelte)$/.test(path)) return { imports: [], rest: text };
  const imports = Array.from(text.matchAll(SCRIPT_IMPORT)).flatMap(([, names = '', module = '']) =>
    listImportedNames(names).map((name) => `${name} from ${module.replace(/^node:/, '')}`),
  );
  return { imports, rest: text.replace(SCRIPT_IMPORT, '') };
}

/** For `React, { type Node, use }`: `React`, `{Node}` and `{use}`. */
function listImportedNames(clause: string): string[] {
  const split = (list: string): string[] =>
    list
      .split(',')
      .map((name) => name.replace(/^\s*type\s+/, '').trim())
      .filter(Boolean);
  const [outside = '', inBraces = ''] = clause.replace(/^\s*type\b/, '').split(/[{}]/);
  return [...split(outside), ...split(inBraces).map((name) => `{${name}}`)];
}
