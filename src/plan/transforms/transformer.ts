import { compileKeys, type PathMatcher } from '../../project/manifest/globs.js';
import { isOwnFile } from '../../project/manifest/own-files.js';
import type { Rename, Transforms } from '../../project/manifest/sections/template.js';
import { type DecodedText, decodeText, encodeText } from '../../system/text/decode.js';
import { isLfsPointer } from '../../system/text/lfs-pointer.js';
import { replaceLinks } from './links.js';
import { stripKeys } from './strip-keys.js';
import {
  compileSubstitutions,
  listSpellings,
  type Substitute,
  type Substitution,
  toSubstitution,
} from './substitute.js';

/** Turns upstream's paths and contents into the project's. Every path that it is given is upstream's. */
export interface Transformer {
  settings: Transforms;
  /** False when only paths are left out, so no file needs reading. */
  editsContents: boolean;
  /** A path, a glob or a link's target, renamed. */
  path(path: string): string;
  excludes(path: string): boolean;
  /** A whole file or a part of one. Without `path`, what is limited to certain paths does not apply. */
  text(text: string, path?: string): string;
  /** Changes the name in links too, which `text` never does. A project may have its files in that form. */
  renameLinks(text: string, path: string): string;
  /** The same buffer when nothing changes, as for any binary file. */
  content(content: Buffer, path: string): Buffer;
}

/** Larger files are data, whatever they hold. */
const TEXT_BYTES = 32 * 1024 * 1024;

const compiled = new WeakMap<Transforms, Transformer>();

export function listRenames({ rename = [] }: Transforms): Rename[] {
  return [rename].flat();
}

export function compileTransforms(settings: Transforms): Transformer {
  const transformer = compiled.get(settings) ?? createTransformer(settings);
  compiled.set(settings, transformer);
  return transformer;
}

function createTransformer(settings: Transforms): Transformer {
  const renames = listRenames(settings);
  const renamePath = compileSubstitutions(renames.flatMap(listSpellings));
  const toPath = (path: string): string => (isOwnFile(path) ? path : renamePath(path));
  // People write a path as upstream has it or as they do.
  const compileEither = (keys: string[] | undefined): PathMatcher => {
    const matches = compileKeys(keys);
    return keys?.length ? (path) => matches(path) || matches(toPath(path)) : () => false;
  };

  const groups = [
    ...(settings.replace ?? []).map((replacement) => ({
      list: [toSubstitution(replacement)],
      applies: replacement.paths ? compileEither(replacement.paths) : () => true,
    })),
    ...renames.map((rename) => {
      const spared = compileEither(rename.except);
      return { list: listSpellings(rename), applies: (path: string) => !spared(path) };
    }),
  ];
  const strips = Object.entries(settings.stripKeys ?? {}).map(([key, keys]) => ({ keys, in: compileEither([key]) }));
  const bySelection = new Map<string, Substitute>();

  const substituteFor = (path: string): Substitute => {
    const selected = groups.map((group) => group.applies(path));
    const substitute =
      bySelection.get(selected.join()) ??
      compileSubstitutions(groups.flatMap((group, i): Substitution[] => (selected[i] ? group.list : [])));
    bySelection.set(selected.join(), substitute);
    return substitute;
  };

  const text = (original: string, path = ''): string => {
    const keys = strips.flatMap((strip) => (strip.in(path) ? strip.keys : []));
    const substitute = substituteFor(path);
    // A submodule's path is renamed with the rest, but its repository stays where it is.
    if (path === '.gitmodules') return original.replace(/^(?!\s*url\s*=).+$/gm, (line) => substitute(line, path));
    // A key may be spelt with the template's name or with the project's.
    return stripKeys(substitute(stripKeys(original, keys, path), path), keys, path);
  };

  const excluded = compileEither(settings.exclude);
  return {
    settings,
    editsContents: groups.length + strips.length > 0,
    path: toPath,
    excludes: (path) => !isOwnFile(path) && excluded(path),
    text,
    renameLinks: (text, path) => replaceLinks(text, (link) => substituteFor(path)(link, path, { inLinks: true })),
    content(content, path) {
      const decoded = isOwnFile(path) ? undefined : decodeEditable(content);
      if (!decoded) return content;
      const result = text(decoded.text, path);
      // A legacy code page cannot hold every name.
      const fits = decoded.encoding !== 'latin1' || !/[\u0100-\uffff]/.test(result);
      return result !== decoded.text && fits ? encodeText({ ...decoded, text: result }) : content;
    },
  };
}

/** Stricter than git's test for text, which looks only for an early NUL: a changed byte ruins a binary file. */
export function decodeEditable(content: Buffer, mostBytes = TEXT_BYTES): DecodedText | undefined {
  const decoded = content.length > mostBytes || isLfsPointer(content) ? undefined : decodeText(content);
  // A PDF counts its own bytes, and may hold no NUL.
  if (!decoded || decoded.text.includes('\0') || decoded.text.startsWith('%PDF-')) return undefined;
  return decoded.encoding === 'latin1' && /[^\t-\r -\xff]/.test(decoded.text) ? undefined : decoded;
}
