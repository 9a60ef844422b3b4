import { posix } from 'node:path';
import { readModuleLinks } from '../../engine/index.js';
import { mapInBatches } from '../../system/batches.js';
import { readText } from '../../system/git/read-text.js';
import type { Repository } from '../../system/git/repository.js';
import { type Change, diffTrees, type Entry, isRename } from '../../system/git/trees.js';
import { guessImports, guessLostExports } from '../imports/guess-links.js';
import { hasExport, type Modules, openModules, SCRIPT } from '../imports/modules.js';
import { ROUTING_FILE, spellRoutes } from '../imports/read-config.js';
import { findNewDeadImports } from './new-imports.js';
import type { Observation, Subject } from './subject.js';

/** One side, and what the result has taken away from it. */
interface Side extends Modules {
  /** Who took it away. */
  blame: string;
  /** The result's path to this side's, for files that moved. */
  formerPaths: Map<string, string>;
  gone: Set<string>;
}

/** What an import of this file ends in: `index` files go by their folder. */
function listStems(path: string): string[] {
  const stem = posix.basename(path).replace(/\..*$/s, '');
  return stem === 'index' || stem === '' ? [stem, posix.basename(posix.dirname(path))] : [stem];
}

/** Imports that name a file or an export which the result lacks, unless they were broken on the side they came from. */
export async function findBrokenImports(subject: Subject): Promise<Observation[]> {
  const { repo, plan, tree, changes } = subject;
  const mayBreak = (change: Change): boolean =>
    !change.to || isRename(change) || SCRIPT.test(change.to.path) || ROUTING_FILE.test(change.to.path);
  if (!changes.some(mayBreak)) return [];
  const fromTheirs = await diffTrees(repo, plan.trees.theirs, tree, { renames: true });
  const result = openModules(repo, tree);
  // Files that differ from one side hold something of the other's.
  const found = await Promise.all([
    findNewDeadImports(subject, result, fromTheirs),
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
  let isRerouted = false;
  await mapInBatches(losses, async ({ from, to }) => {
    if (from && ROUTING_FILE.test(from.path) && (await changesRoutes(repo, from, to))) isRerouted = true;
    if (!isReadable(from) || (to && (to.oid === from.oid || unresolved.has(to.path)))) return;
    const [before, after] = await Promise.all([readText(repo, from), readText(repo, to)]);
    for (const name of guessLostExports(before, after)) {
      if (name === 'default' || name.startsWith('*')) for (const stem of listStems(from.path)) stems.add(stem);
      else names.add(name);
    }
  });
  if (stems.size + names.size === 0 && !isRerouted) return [];

  const formerPaths = new Map(losses.filter(isRename).map(({ from, to }) => [to.path, from.path]));
  const side = { ...openModules(repo, tree), blame, formerPaths, gone };
  // An alias need not resemble the name of the file that it leads to.
  const isAliasSuspect = async (importer: string, specifier: string): Promise<boolean> => {
    const target = await result.resolve(importer, specifier);
    if (target.kind === 'file') return listStems(target.path).some((stem) => stems.has(stem));
    return target.kind === 'missing' || !target.installed;
  };
  const found = await mapInBatches(scripts, async (script) => {
    const text = await readText(repo, script);
    const suspects = new Set<string>();
    for (const { specifier, words } of guessImports(text)) {
      const isSuspect =
        words.some((word) => names.has(word)) ||
        listStems(specifier).some((stem) => stems.has(stem)) ||
        formerPaths.has(script.path) ||
        (!specifier.startsWith('.') && (await isAliasSuspect(script.path, specifier)));
      if (isSuspect) suspects.add(specifier);
    }
    return confirmBroken(script.path, text, suspects, side, result);
  });
  return found.flat();
}

/** Most edits to a `package.json` are to its dependencies, and lead no import elsewhere. */
async function changesRoutes(repo: Repository, from: Entry, to: Entry | undefined): Promise<boolean> {
  const [before, after] = await Promise.all([readText(repo, from), readText(repo, to)]);
  return from.path !== to?.path || spellRoutes(before) !== spellRoutes(after);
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
    const isFileGone =
      after.kind === 'missing' || (after.kind === 'package' && !after.installed && side.gone.has(before.path));
    const lost: string[] = [];
    if (after.kind === 'file') {
      const words = guessImports(text).flatMap((one) => (one.specifier === specifier ? one.words : []));
      for (const word of new Set([...words, 'default'])) {
        if ((await hasExport(result, after.path, word)) === false && (await hasExport(side, before.path, word)))
          lost.push(word);
      }
    }
    if (!isFileGone && lost.length === 0) continue;

    const isSameFileThere = !side.gone.has(before.path) && !specifier.startsWith('.');
    const cause = `${side.blame} has no ${isSameFileThere ? `such route to ${before.path}` : `${before.path} there`}`;
    // Only a parser can tell an import from a comment or a string that looks like one.
    links ??= readModuleLinks(path, text);
    for (const { names, line } of (await links)?.imports.filter((one) => one.specifier === specifier) ?? []) {
      const report = (message: string): number => found.push({ kind: 'broken-import', path, line, message });
      if (isFileGone) report(`imports "${specifier}", which no longer leads to a file; ${cause}`);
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
