import { posix } from 'node:path';
import { readModuleLinks } from '../../engine/index.js';
import { mapInBatches } from '../../system/batches.js';
import { readText } from '../../system/git/read-text.js';
import { type Change, diffTrees, type Entry, isRename } from '../../system/git/trees.js';
import { decodeText } from '../../system/text/decode.js';
import { createImportResolver, type ImportResolver } from '../resolve-import.js';
import { snapshotTree } from '../snapshots.js';
import type { Snapshot } from '../types.js';
import { guessExports, guessImports, guessLostExports, listStarExports } from './guess-links.js';
import type { Observation, Subject } from './subject.js';

const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte)$/;
/** Modules searched for one name, through `export *`. */
const MOST_MODULES = 300;

/** A tree's files, and how imports resolve among them. */
interface Modules {
  snapshot: Snapshot;
  resolve: ImportResolver;
}

/** One side, and what the result has taken away from it. */
interface Side extends Modules {
  /** Who took it away. */
  blame: string;
  /** The result's path to this side's, for files that moved. */
  formerPaths: Map<string, string>;
  gone: Set<string>;
}

function openModules({ repo }: Subject, tree: string): Modules {
  const snapshot = snapshotTree(repo, tree);
  return { snapshot, resolve: createImportResolver(snapshot) };
}

/** What an import of this file ends in: `index` files go by their folder. */
function listStems(path: string): string[] {
  const stem = posix.basename(path).replace(/\..*$/s, '');
  return stem === 'index' || stem === '' ? [stem, posix.basename(posix.dirname(path))] : [stem];
}

/** Imports that work on the side they came from, and name a file or an export that the result lacks. */
export async function findBrokenImports(subject: Subject): Promise<Observation[]> {
  const { repo, plan, tree, changes } = subject;
  if (!changes.some(({ from, to }) => SCRIPT.test((to ?? from)?.path ?? '') || !to || isRename({ from, to }))) {
    return [];
  }
  const fromTheirs = await diffTrees(repo, plan.trees.theirs, tree, { renames: true });
  const result = openModules(subject, tree);
  // Files that differ from one side hold something of the other's.
  const found = await Promise.all([
    auditSide(subject, result, { tree: plan.trees.ours, losses: changes, importers: fromTheirs, blame: 'upstream' }),
    auditSide(subject, result, { tree: plan.trees.theirs, losses: fromTheirs, importers: changes, blame: 'the fork' }),
  ]);
  return [
    ...new Map(found.flat().map((one) => [`${one.path}:${one.line}:${one.message.split(',')[0]}`, one])).values(),
  ];
}

async function auditSide(
  subject: Subject,
  result: Modules,
  { tree, losses, importers, blame }: { tree: string; losses: Change[]; importers: Change[]; blame: string },
): Promise<Observation[]> {
  const { repo, unresolved } = subject;
  const isReadable = (entry: Entry | undefined): entry is Entry =>
    entry !== undefined && SCRIPT.test(entry.path) && !unresolved.has(entry.path);
  const scripts = importers.map(({ to }) => to).filter(isReadable);
  if (scripts.length === 0) return [];

  // Parsing is slow. Regular expressions first find the few files in which something could be wrong.
  const gone = new Set(losses.flatMap(({ from, to }) => (from && from.path !== to?.path ? from.path : [])));
  const stems = new Set([...gone].flatMap(listStems));
  const names = new Set<string>();
  await mapInBatches(losses, async ({ from, to }) => {
    if (!isReadable(from) || (to && (to.oid === from.oid || unresolved.has(to.path)))) return;
    const [before, after] = await Promise.all([readText(repo, from), readText(repo, to)]);
    for (const name of guessLostExports(before, after)) {
      if (name === 'default' || name.startsWith('*')) for (const stem of listStems(from.path)) stems.add(stem);
      else names.add(name);
    }
  });
  if (stems.size + names.size === 0) return [];

  const formerPaths = new Map(losses.filter(isRename).map(({ from, to }) => [to.path, from.path]));
  const side = { ...openModules(subject, tree), blame, formerPaths, gone };
  const found = await mapInBatches(scripts, async (script) => {
    const text = await readText(repo, script);
    const suspects = guessImports(text).filter(
      ({ specifier, words }) =>
        words.some((word) => names.has(word)) ||
        listStems(specifier).some((stem) => stems.has(stem)) ||
        formerPaths.has(script.path),
    );
    return suspects.length > 0
      ? confirmBroken(script.path, text, new Set(suspects.map((one) => one.specifier)), side, result)
      : [];
  });
  return found.flat();
}

/** Of the suspect `specifiers` in one file, reports those that are really broken. */
async function confirmBroken(
  path: string,
  text: string,
  specifiers: Set<string>,
  side: Side,
  result: Modules,
): Promise<Observation[]> {
  const found: Observation[] = [];
  let links: ReturnType<typeof readModuleLinks> | undefined;
  for (const specifier of specifiers) {
    const [before, after] = await Promise.all([
      side.resolve(side.formerPaths.get(path) ?? path, specifier),
      result.resolve(path, specifier),
    ]);
    if (before.kind !== 'file') continue;
    const isFileGone = after.kind === 'missing' || (after.kind === 'package' && side.gone.has(before.path));
    const lost: string[] = [];
    if (after.kind === 'file') {
      const words = guessImports(text).flatMap((one) => (one.specifier === specifier ? one.words : []));
      for (const word of new Set([...words, 'default'])) {
        if ((await hasExport(result, after.path, word)) === false && (await hasExport(side, before.path, word)))
          lost.push(word);
      }
    }
    if (!isFileGone && lost.length === 0) continue;

    // Only a parser can tell an import from a comment or a string that looks like one.
    links ??= readModuleLinks(path, text);
    for (const { names, line } of (await links)?.imports.filter((one) => one.specifier === specifier) ?? []) {
      const report = (message: string): number => found.push({ kind: 'broken-import', path, line, message });
      if (isFileGone)
        report(`imports "${specifier}", which no longer leads to a file; ${side.blame} has no ${before.path} there`);
      for (const name of names.filter((one) => lost.includes(one))) {
        const target =
          after.kind === 'file'
            ? await readModuleLinks(after.path, (await result.snapshot.read(after.path)) ?? '')
            : undefined;
        if (target?.exports.names.includes(name)) continue;
        report(`imports ${name} from "${specifier}", which ${side.blame}'s version does not export`);
      }
    }
  }
  return found;
}

interface Exports {
  names: Set<string>;
  /** The specifiers of its `export *` lines. */
  stars: string[];
  /** It may export more than we can read, as CommonJS does. */
  open: boolean;
}

const exportsByPath = new WeakMap<Snapshot, Map<string, Promise<Exports>>>();

/** Follows `export *`. Undefined where that leaves the project, or meets CommonJS. */
async function hasExport({ snapshot, resolve }: Modules, start: string, name: string): Promise<boolean | undefined> {
  const known = exportsByPath.get(snapshot) ?? new Map();
  exportsByPath.set(snapshot, known);
  const describe = async (path: string): Promise<Exports> => {
    const text = decodeText((await snapshot.read(path)) ?? Buffer.of())?.text ?? '';
    const open = !/\.[cm]?[jt]sx?$/.test(path) || /\bmodule\.exports\b|\bexports\.\w|^export\s*=/m.test(text);
    return { names: guessExports(text), stars: listStarExports(text), open };
  };
  const paths = new Set([start]);
  let unsure = false;
  for (const path of paths) {
    if (paths.size > MOST_MODULES) return undefined;
    if (!known.has(path)) known.set(path, describe(path));
    const { names, stars, open } = await known.get(path);
    if (names.has(name)) return true;
    unsure ||= open;
    for (const star of name === 'default' ? [] : stars) {
      const target = await resolve(path, star);
      if (target.kind === 'file') paths.add(target.path);
      else unsure = true;
    }
  }
  return unsure ? undefined : false;
}
