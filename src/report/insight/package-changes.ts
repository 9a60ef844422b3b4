import { parse } from 'jsonc-parser';
import { isRecord } from '../../system/text/is-record.js';
import type { DependencyChange, InstallScript } from './types.js';

const SECTIONS = ['peerDependencies', 'optionalDependencies', 'devDependencies', 'dependencies'];
/** What npm runs by itself during `npm install`. */
const INSTALL_SCRIPTS = ['preinstall', 'install', 'postinstall', 'prepublish', 'preprepare', 'prepare', 'postprepare'];
const CONFLICT_MARKER = /^([<|=>])\1{6}.*/gm;
const VERSION = /^(?:npm:.+@|workspace:)?[\s^~>=v]*(\d+)(?:\.(\d+))?(?:\.(\d+))?/;

/** The major, minor and patch numbers that a range starts from. */
function parseRange(range: string): number[] | undefined {
  const match = VERSION.exec(range);
  if (!match) return undefined;
  const [, major, minor = '0', patch = '0'] = match;
  return [Number(major), Number(minor), Number(patch)];
}

export function classifyBump(from: string, to: string): DependencyChange['change'] {
  const a = parseRange(from);
  const b = parseRange(to);
  if (!a || !b) return 'other';
  const first = a.findIndex((part, i) => part !== b[i]);
  if (first === 0 || (first === 1 && a[0] === 0)) return 'major';
  return first === 1 ? 'minor' : 'patch';
}

function readStrings(document: unknown, sections: string[]): Map<string, string> {
  const tables = sections.map((name) => (isRecord(document) ? document[name] : undefined)).filter(isRecord);
  const entries = tables.flatMap((table) => Object.entries(table));
  return new Map(entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'));
}

export function readDependencies(packageJson: string): Map<string, string> {
  return readStrings(parseLeniently(packageJson), SECTIONS);
}

function parseLeniently(text: string): unknown {
  try {
    return parse(text);
  } catch {
    // The parser tolerates bad syntax, but very deep nesting overflows its stack.
    return undefined;
  }
}

/** What upstream changed in one `package.json` that the fork does not have yet. `result` is the merged file. */
export function comparePackages(
  path: string,
  texts: { base: string; ours: string; theirs: string; result?: string },
): { dependencies: DependencyChange[]; installScripts: InstallScript[] } {
  const documents = [texts.base, texts.ours, texts.theirs].map(parseLeniently);
  const listChanged = (sections: string[]): { name: string; from?: string; to?: string }[] => {
    const [base, ours, theirs] = documents.map((document) => readStrings(document, sections));
    return [...new Set([...(theirs?.keys() ?? []), ...(base?.keys() ?? [])])]
      .map((name) => ({ name, from: ours?.get(name), to: theirs?.get(name) }))
      .filter(({ name, from, to }) => to !== base?.get(name) && to !== from);
  };
  // The merge may keep the fork's own choice, such as a package that it removed. In a conflict, upstream's side counts.
  const merged = texts.result ? readDependencies(texts.result.replace(CONFLICT_MARKER, '')) : undefined;
  const arriving = listChanged(SECTIONS).filter(({ name, from }) => !merged?.size || merged.get(name) !== from);
  return {
    dependencies: arriving.map(({ name, from, to }) => {
      const change = from === undefined ? 'new' : to === undefined ? 'removed' : classifyBump(from, to);
      return { path, name, from, to, change };
    }),
    installScripts: listChanged(['scripts']).flatMap(({ name, to }) =>
      to && INSTALL_SCRIPTS.includes(name) ? { path, name, run: to } : [],
    ),
  };
}
