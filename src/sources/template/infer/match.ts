import type { Transformer } from '../../../plan/transforms/transformer.js';
import { isOwnFile } from '../../../project/manifest/own-files.js';
import type { Entry } from '../../../system/git/trees.js';
import { Evidence } from './evidence.js';
import { findLookalike, findUnseenAddition, type Lookalike } from './find-lookalike.js';
import { type Commit, compareCommits, listVersions, type Version } from './history.js';
import { type Contents, countShared, toLineSet } from './lines.js';
import { type Ranked, rankCommits, type SearchSpace } from './rank.js';

export type Confidence = 'certain' | 'likely' | 'unsure' | 'unrelated';

/** How many of a commit's files the project has unchanged, has edited, or lacks. */
export interface Tally {
  files: number;
  identical: number;
  edited: number;
  missing: number;
}

/** The upstream commit that one state of the project's files resembles most. */
export interface Match {
  best: Commit;
  confidence: Confidence;
  tally: Tally;
  ranked: Ranked[];
  /** The farthest commit that fits as well, and in how many files it differs. */
  rival?: { commit: Commit; files: number };
  /** Why a copy that looks untouched may be of a later commit. */
  lookalike?: Lookalike;
  /** A later commit that even a `certain` match cannot rule out. */
  unseen?: Omit<Lookalike, 'ours'>;
  /** Valid only until the next match on the same history, which overwrites the costs. */
  evidence: Evidence;
}

/** Commits that differ in no more files than this are as good a base as each other. */
export const NEAR = 3;
/** A difference in cost smaller than this is a tie. */
const TIE = 0.1;
const MOST_RIVALS = 40;

/** The share of upstream's files, or of the project's, that the two must have in common. */
const RELATED = 0.15;
const WELL_RELATED = 0.4;

/** Unrelated projects have these in common too. */
const BOILERPLATE =
  /(^|\/)(licen[cs]e[^/]*|copying|code_of_conduct\.md|\.(git|docker|npm|prettier)\w+|\.editorconfig|\.nvmrc|\.keep)$/i;

export async function matchFiles(
  searchSpace: SearchSpace,
  project: { entries: Entry[]; contents: Contents; transformer: Transformer },
): Promise<Match> {
  const evidence = new Evidence(project.contents, project.transformer);
  await evidence.weighIds(searchSpace.history, project.entries);
  const ranked = await rankCommits(searchSpace, evidence);
  const best = (ranked[0] as Ranked).commit;
  const versions = listVersions(best).filter(({ file }) => !evidence.ignores(file));
  const tally = tallyVersions(versions, evidence);

  const close = ranked.filter(({ commit, behind }) => behind < 1 && commit.tree !== best.tree);
  // Sample from the end. Ties are sorted by age, so the last one is furthest from the best, and must be included.
  const sampled = close.filter((_, i) => (close.length - 1 - i) % Math.ceil(close.length / MOST_RIVALS) === 0);
  const rivals = sampled.map(({ commit, behind }) => {
    const pairs = compareCommits(best, commit).filter(([{ file }]) => !evidence.ignores(file));
    return { commit, behind, files: pairs.length, held: pairs.filter(([{ file }]) => evidence.own.has(file)).length };
  });
  const ties = rivals.filter(({ behind, files }) => behind < TIE && files > 0);
  const [rival] = ties.sort((a, b) => b.held - a.held || b.files - a.files);

  const share = await measureShare(versions, project.entries, evidence);
  const rateConfidence = (): Confidence => {
    if (share < RELATED) return 'unrelated';
    if (share < WELL_RELATED || (rival && rival.held > NEAR)) return 'unsure';
    const present = new Set(versions.map(({ file }) => file));
    // Only an untouched copy is proof: edits may be upstream's own later changes, taken by hand.
    if (tally.edited > 0 || [...evidence.own.keys()].some((file) => !present.has(file))) return 'likely';
    return tally.missing === 0 || (!rival && rivals.every(({ files }) => files <= NEAR)) ? 'certain' : 'likely';
  };
  const confidence = rateConfidence();
  if (confidence !== 'certain') return { best, confidence, tally, ranked, rival, evidence };
  const files = { entries: project.entries, evidence };
  const lookalike = await findLookalike(searchSpace.history, best, files);
  if (lookalike) return { best, confidence: 'unsure', tally, ranked, lookalike, evidence };
  return { best, confidence, tally, ranked, unseen: findUnseenAddition(searchSpace.history, best, files), evidence };
}

export function tallyVersions(versions: Version[], evidence: Evidence): Tally {
  const identical = versions.filter((version) => evidence.identical.has(version)).length;
  const missing = versions.filter(({ file }) => !evidence.own.has(file)).length;
  return { files: versions.length, identical, edited: versions.length - identical - missing, missing };
}

/**
 * The share of files in common, measured against the smaller side: a project may be a small part of its template, or
 * have grown far beyond it.
 */
async function measureShare(versions: Version[], entries: Entry[], evidence: Evidence): Promise<number> {
  const isDistinctive = (path: string): boolean => !BOILERPLATE.test(path) && !isOwnFile(path);
  const theirs = versions.filter(({ file }) => isDistinctive(file.path));
  const sizes = [theirs.length, entries.filter(({ path }) => isDistinctive(path)).length];
  // One or two common files may be chance, so measure those against the larger side.
  const toShare = (common: number): number => {
    const total = common < 3 ? Math.max(...sizes) : Math.min(...sizes);
    return common / Math.max(1, total);
  };
  const identical = theirs.filter((version) => evidence.identical.has(version)).length;
  if (toShare(identical) >= WELL_RELATED) return toShare(identical);
  const similar = await Promise.all(
    theirs.map(async (version) => {
      if (evidence.identical.has(version) || !evidence.own.has(version.file)) return false;
      const own = await evidence.contents.readText(evidence.own.get(version.file) as Entry);
      const a = toLineSet(own ?? '');
      const b = toLineSet((await evidence.readVersion(version)) ?? '');
      const linesWithWords = new Set([...b].filter((line) => /\p{L}/u.test(line)));
      return countShared(linesWithWords, a) > linesWithWords.size / 2;
    }),
  );
  return toShare(identical + similar.filter(Boolean).length);
}

/** Of the files that differ between two commits: how many the project has in their newer form, and those it has not. */
export async function compareAges(
  older: Commit,
  newer: Commit,
  evidence: Evidence,
): Promise<{ taken: number; lagging: string[] }> {
  const pairs = compareCommits(older, newer).filter(([{ file }]) => !evidence.ignores(file));
  await Promise.all(
    pairs.map((pair) => {
      const [{ file }] = pair;
      const versions = pair.filter(({ oid }) => oid !== '');
      return evidence.edited.has(file) ? evidence.weighLines(file, versions) : undefined;
    }),
  );
  // A file that the project deleted stays deleted from either base.
  const informative = pairs.filter(([before, after]) => evidence.own.has(before.file) || !before.oid || !after.oid);
  const lagging = informative.filter(([before, after]) => after.cost >= before.cost);
  return {
    taken: informative.length - lagging.length,
    lagging: lagging.map(([{ file }]) => evidence.transformer.path(file.path)),
  };
}
