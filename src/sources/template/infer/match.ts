import type { Transformer } from '../../../plan/transforms/transformer.js';
import { isOwnFile } from '../../../project/manifest/own-files.js';
import type { Entry } from '../../../system/git/trees.js';
import { Evidence } from './evidence.js';
import { findLookalike, findUnseenAddition, type Lookalike } from './find-lookalike.js';
import { type Commit, compareCommits, listVersions, type Version } from './history.js';
import { type Contents, countShared, toLineSet } from './lines.js';
import { type Field, type Ranked, rankCommits } from './rank.js';

export type Confidence = 'certain' | 'likely' | 'unsure' | 'unrelated';

/** How the files of one commit fare in the project. */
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
  /** Good until the next match on the same history. */
  evidence: Evidence;
}

/** Commits that differ in no more files than this are as good a base as each other. */
export const NEAR = 3;
/** Fewer votes than this decide nothing. */
const TIE = 0.1;
const RIVALS = 40;

/** The share of upstream's files, or of the project's, that the two must have in common. */
const RELATED = 0.15;
const WELL_RELATED = 0.4;

/** Unrelated projects have these in common too. */
const BOILERPLATE =
  /(^|\/)(licen[cs]e[^/]*|copying|code_of_conduct\.md|\.(git|docker|npm|prettier)\w+|\.editorconfig|\.nvmrc|\.keep)$/i;

export async function matchFiles(
  field: Field,
  project: { entries: Entry[]; contents: Contents; transformer: Transformer },
): Promise<Match> {
  const evidence = new Evidence(project.contents, project.transformer);
  await evidence.weighIds(field.history, project.entries);
  const ranked = await rankCommits(field, evidence);
  const best = (ranked[0] as Ranked).commit;
  const versions = listVersions(best).filter(({ file }) => !evidence.ignores(file));
  const tally = tallyVersions(versions, evidence);

  const close = ranked.filter(({ commit, behind }) => behind < 1 && commit.tree !== best.tree);
  // Ties are sorted by age, so the far end of a long run of them is at the end.
  const sampled = close.filter((_, i) => (close.length - 1 - i) % Math.ceil(close.length / RIVALS) === 0);
  const rivals = sampled.map(({ commit, behind }) => {
    const pairs = compareCommits(best, commit).filter(([{ file }]) => !evidence.ignores(file));
    return { commit, behind, files: pairs.length, held: pairs.filter(([{ file }]) => evidence.own.has(file)).length };
  });
  const ties = rivals.filter(({ behind, files }) => behind < TIE && files > 0);
  const [rival] = ties.sort((a, b) => b.held - a.held || b.files - a.files);

  const share = await measureShare(versions, project.entries, evidence);
  const judge = (): Confidence => {
    if (share < RELATED) return 'unrelated';
    if (share < WELL_RELATED || (rival && rival.held > NEAR)) return 'unsure';
    const present = new Set(versions.map(({ file }) => file));
    // Only an untouched copy is proof: edits may be upstream's own later changes, taken by hand.
    if (tally.edited > 0 || [...evidence.own.keys()].some((file) => !present.has(file))) return 'likely';
    return tally.missing === 0 || (!rival && rivals.every(({ files }) => files <= NEAR)) ? 'certain' : 'likely';
  };
  const confidence = judge();
  if (confidence !== 'certain') return { best, confidence, tally, ranked, rival, evidence };
  const files = { entries: project.entries, evidence };
  const lookalike = await findLookalike(field.history, best, files);
  if (lookalike) return { best, confidence: 'unsure', tally, ranked, lookalike, evidence };
  return { best, confidence, tally, ranked, unseen: findUnseenAddition(field.history, best, files), evidence };
}

export function tallyVersions(versions: Version[], evidence: Evidence): Tally {
  const identical = versions.filter((version) => evidence.identical.has(version)).length;
  const missing = versions.filter(({ file }) => !evidence.own.has(file)).length;
  return { files: versions.length, identical, edited: versions.length - identical - missing, missing };
}

/** A project may be a small part of its template, or have grown far beyond it. */
async function measureShare(versions: Version[], entries: Entry[], evidence: Evidence): Promise<number> {
  const tells = (path: string): boolean => !BOILERPLATE.test(path) && !isOwnFile(path);
  const theirs = versions.filter(({ file }) => tells(file.path));
  const sizes = [theirs.length, entries.filter(({ path }) => tells(path)).length];
  // One or two common files are chance, unless there is little else.
  const toShare = (common: number): number => common / Math.max(1, (common < 3 ? Math.max : Math.min)(...sizes));
  const identical = theirs.filter((version) => evidence.identical.has(version)).length;
  if (toShare(identical) >= WELL_RELATED) return toShare(identical);
  const similar = await Promise.all(
    theirs.map(async (version) => {
      if (evidence.identical.has(version) || !evidence.own.has(version.file)) return false;
      const own = await evidence.contents.readText(evidence.own.get(version.file) as Entry);
      const [a, b] = [toLineSet(own ?? ''), toLineSet((await evidence.readVersion(version)) ?? '')];
      const worded = new Set([...b].filter((line) => /\p{L}/u.test(line)));
      return countShared(worded, a) > worded.size / 2;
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
  const telling = pairs.filter(([before, after]) => evidence.own.has(before.file) || !before.oid || !after.oid);
  const lagging = telling.filter(([before, after]) => after.cost >= before.cost);
  return {
    taken: telling.length - lagging.length,
    lagging: lagging.map(([{ file }]) => evidence.transformer.path(file.path)),
  };
}
