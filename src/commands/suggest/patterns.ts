import { findEdits, splitLines } from '../../engine/lines/align.js';
import type { ForkFile } from './fork-code.js';
import { isNodeModule, listDeclared, listImported, listUses, listWords, type Use } from './read-names.js';

/** Every pattern is one more thing that a refactor can trip over, and the audit guards the other lines by itself. */
const MOST_PER_FILE = 2;
const MOST_KEPT = 30;
const MOST_BANNED = 10;
/** A name that is wired in at more places than this is a utility, and no single use of it matters much. */
const MOST_FILES_PER_NAME = 2;
/** Guesses are offered only to a fork that would otherwise have fewer patterns than this. */
const FEW = 5;

/** How surely a use ties the fork's own code to upstream's. */
const RANK = { ownCall: 4, packageCall: 3, ownName: 2, guess: 1, localVariable: 0 };

export interface FoundPattern {
  path: string;
  pattern: string;
}

interface Candidate extends FoundPattern {
  name: string;
  rank: number;
}

/** The points at which upstream's files use what the fork introduced. `known` holds every word of upstream's code. */
export function findWiring(files: ForkFile[], known: Set<string>): FoundPattern[] {
  const homes = new Map<string, Set<string>>();
  for (const { path, code, upstream } of files) {
    // A component is named by its file.
    const component = upstream ? undefined : /([A-Z]\w+)\.(vue|svelte|astro|[jt]sx)$/.exec(path)?.[1];
    for (const name of [...listDeclared(code), ...(component ? [component] : [])])
      homes.set(name, (homes.get(name) ?? new Set()).add(path));
  }
  const candidates = files.flatMap((file) => listCandidates(file, known, homes));
  const spread = new Map<string, number>();
  for (const { name } of candidates) spread.set(name, (spread.get(name) ?? 0) + 1);
  const spreadOf = ({ name }: Candidate): number => spread.get(name) ?? 0;
  candidates.sort((a, b) => b.rank - a.rank || spreadOf(a) - spreadOf(b) || b.name.length - a.name.length);

  const chosen: Candidate[] = [];
  for (const candidate of candidates) {
    const inFile = chosen.filter(({ path }) => path === candidate.path);
    const isGuess = candidate.rank <= RANK.guess;
    if (chosen.length >= (isGuess ? FEW : MOST_KEPT)) break;
    // A second pattern in a file must be a call: files that have none yet need the room more.
    if (inFile.length >= (candidate.rank >= RANK.packageCall ? MOST_PER_FILE : 1)) continue;
    if (chosen.filter(({ name }) => name === candidate.name).length < MOST_FILES_PER_NAME) chosen.push(candidate);
  }
  return chosen;
}

/** `homes` gives the fork's files in which each name is declared. */
function listCandidates(file: ForkFile, known: Set<string>, homes: Map<string, Set<string>>): Candidate[] {
  const { path, code, upstream } = file;
  if (!upstream) return [];
  const imported = listImported(code);
  const rank = ({ name, pattern, isMember }: Use): number | undefined => {
    const isCall = pattern !== name;
    const module = imported.get(name);
    if (module && isNodeModule(module)) return undefined;
    if (homes.get(name)?.has(path)) return isCall ? RANK.guess : RANK.localVariable;
    if (homes.has(name) && isCall) return isMember ? RANK.ownName : RANK.ownCall;
    if (homes.has(name)) return module ? RANK.ownName : undefined;
    // What the fork takes from a package that upstream uses too, such as one more icon, is not a feature of its own.
    if (module) return isCall && listWords(module).some((word) => !known.has(word)) ? RANK.packageCall : undefined;
    return isCall && !isMember ? RANK.guess : undefined;
  };
  const best = new Map<string, Candidate>();
  for (const use of listUses(code).filter(({ name }) => !known.has(name))) {
    const found = rank(use);
    if (found !== undefined && found > (best.get(use.name)?.rank ?? -1))
      best.set(use.name, { ...use, path, rank: found });
  }
  // A module that registers itself is wired in by its import alone.
  for (const [, module = ''] of code.matchAll(/^import ['"](\.[^'"\n]+)['"]/gm))
    best.set(module, { path, name: module, pattern: module, rank: RANK.ownCall });
  // A pattern that upstream's version has too cannot show that the fork's change survived.
  return [...best.values()].filter(
    ({ pattern }) =>
      file.text.includes(pattern) && !upstream.base.includes(pattern) && !upstream.newest.includes(pattern),
  );
}

/** Calls and tags that the fork cut out of upstream's files, put nothing in place of, and makes nowhere else. */
export function findRemovals(files: ForkFile[]): FoundPattern[] {
  const stillUsed = new Set(files.flatMap(({ code }) => listUses(code).map(({ name }) => name)));
  const removals = files.flatMap(({ path, text, code, upstream }): FoundPattern[] => {
    if (!upstream) return [];
    const toLines = (source: string): string[] =>
      splitLines(source)
        .map((line) => line.trim())
        .filter(Boolean);
    const before = toLines(upstream.base);
    const cuts = findEdits(before, toLines(code)).filter(({ from, to }) => from === to);
    const declared = new Set(listDeclared(upstream.base));
    const imported = listImported(upstream.base);
    // A library's name may come back for an unrelated purpose, so only one from the project's own modules is banned.
    const isProjects = (name: string): boolean =>
      imported.size > 0 ? /^([.~#$]|@\/)/.test(imported.get(name) ?? '') : !declared.has(name);
    const [cut] = cuts
      .flatMap(({ start, end }) => listUses(before.slice(start, end).join('\n')))
      .filter(({ name, pattern, isMember }) => pattern !== name && !isMember && isProjects(name))
      .filter(
        ({ name, pattern }) => !stillUsed.has(name) && !text.includes(pattern) && upstream.newest.includes(pattern),
      );
    return cut ? [{ path, pattern: cut.pattern }] : [];
  });
  return removals.slice(0, MOST_BANNED);
}
