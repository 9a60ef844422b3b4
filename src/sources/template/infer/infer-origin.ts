import { compileTransforms } from '../../../plan/transforms/transformer.js';
import type { Transforms } from '../../../project/manifest/sections/template.js';
import type { Project } from '../../../project/project.js';
import { type Entry, listTree } from '../../../system/git/trees.js';
import type { Notice } from '../../../system/notice.js';
import { count, listSome, shortId } from '../../../system/text/words.js';
import { addLeftOut, type Copy, proposeRename } from '../detect/propose-transforms.js';
import { describeKnownOrigin, type Origin } from '../origin.js';
import { doubtBranch } from './doubt-branch.js';
import { explainMatch, listCandidates } from './explain.js';
import { type Commit, listAncestors } from './history.js';
import { Contents } from './lines.js';
import { locateMarker, type MarkerCommits, type Upstream } from './locate-marker.js';
import { readMarkers } from './markers.js';
import { compareAges, type Match, matchFiles, NEAR } from './match.js';
import type { Ranked } from './rank.js';
import { readUpstream } from './read-upstream.js';
import { findOriginal } from './snapshots.js';
import { chooseVariant } from './variant.js';

export interface OriginRequest {
  /** The project's commit, or the tree of its files when it has none. */
  present: { commit?: string; tree: string };
  /** The branch that is followed unless the files say otherwise. */
  followed?: string;
  /** Upstream's URL. */
  source: string;
  /** The base, when the user has named it. The variant and the transforms are still found. */
  base?: string;
}

type Choice = Pick<Origin, 'confidence' | 'reasons' | 'deferred'> & { commit: Commit };

/** The share of upstream's later changes that a project must have, to count as updated by hand. */
const CAUGHT_UP = 0.8;

/** Finds the upstream commit that a project with no shared history came from. Upstream has been fetched. */
export async function inferOrigin(project: Project, request: OriginRequest): Promise<Origin> {
  const { repo } = project;
  const { present, source } = request;
  const contents = new Contents(repo);
  const notices: Notice[] = [];
  const [upstream, entries] = await Promise.all([
    readUpstream(project, request.followed, contents),
    listTree(repo, present.tree),
  ]);
  const { history, branches } = upstream;
  const copy: Copy = { project, entries, contents, source, markers: await readMarkers(repo, entries, notices) };
  const conclude = async (origin: Origin & { base: string }, rename: Transforms | undefined): Promise<Origin> => {
    const commit = history.byId.get(origin.base);
    const preferred = branches.filter(({ name }) => copy.markers.some(({ variant }) => variant === name));
    const branch = commit && chooseVariant(history, [...new Set([...preferred, ...branches])], commit);
    return { ...origin, branch, transforms: await addLeftOut(copy, origin.base, rename), notices };
  };
  if (request.base) {
    const origin = { ...describeKnownOrigin(request.base, 'You named it.'), base: request.base };
    return conclude(origin, await proposeRename(copy, request.base));
  }

  const fromMarker = await findMarkerCommits(copy, upstream, notices);
  const original = present.commit ? await findOriginal(repo, history, { head: present.commit, entries }) : undefined;
  const searchSpace = { history, tips: branches.map(({ tip }) => tip), named: fromMarker?.commits.slice(0, 100) };
  const match = (files: Entry[], rename?: Transforms): Promise<Match> =>
    matchFiles(searchSpace, {
      entries: files,
      contents,
      transformer: compileTransforms({ ...project.manifest.transforms, ...rename }),
    });

  let firstMatch = await match(original ?? entries);
  // If the project's name is in every file, nothing matches until we know the rename. So after a weak match, also look
  // for the rename against the marker's commit and the branch's tip.
  const renameSources = isConfident(firstMatch)
    ? [firstMatch.best]
    : [firstMatch.best, ...(searchSpace.named ?? []).slice(0, 1), ...searchSpace.tips.slice(0, 1)];
  let rename: Transforms | undefined;
  for (const renameSource of new Set(renameSources)) rename ??= await proposeRename(copy, renameSource.oid);
  const renamed = rename !== undefined && firstMatch.confidence !== 'certain';
  if (renamed) firstMatch = await match(original ?? entries, rename);
  const presentMatch = original ? await match(entries, rename) : firstMatch;

  const useFirstMatch =
    original !== undefined && (isConfident(firstMatch) || !isConfident(presentMatch) || !!firstMatch.lookalike);
  const used = useFirstMatch ? firstMatch : presentMatch;
  const reasons = explainMatch(
    used,
    useFirstMatch ? 'your first commit' : 'your files',
    useFirstMatch ? renamed : !!rename,
  );
  let choice: Choice = { commit: used.best, confidence: used.confidence, reasons };
  if (useFirstMatch && isConfident(firstMatch)) choice = await detectManualUpdate(choice, presentMatch, upstream);
  if (fromMarker) choice = await applyMarker(choice, fromMarker, presentMatch);
  if (!fromMarker?.exact) choice = lowerConfidenceIfAmbiguous(choice, [used, presentMatch]);
  const isNamed =
    fromMarker?.commits.includes(choice.commit) ||
    copy.markers.some(({ variant }) => variant === chooseVariant(history, branches, used.best));
  const doubt = isConfident(choice) && !isNamed ? doubtBranch(upstream, used, useFirstMatch) : undefined;
  if (doubt) choice = { commit: used.best, confidence: 'unsure', reasons: [...reasons.slice(0, 1), doubt.reason] };

  const { commit, ...conclusion } = choice;
  if (!isConfident(choice)) {
    const shown = useFirstMatch ? await match(original, rename) : presentMatch;
    return {
      ...conclusion,
      base: null,
      candidates: await listCandidates(repo, upstream, shown, doubt?.onDefault),
      notices,
    };
  }
  // The rename was found against a guessed commit. Find it again against the base, which shows exactly which files kept
  // the old name.
  if (rename && (commit !== renameSources[0] || renameSources.length > 1))
    rename = (await proposeRename(copy, commit.oid)) ?? rename;
  return conclude({ ...conclusion, base: commit.oid, candidates: [], notices }, rename);
}

function isConfident({ confidence }: Pick<Origin, 'confidence'>): boolean {
  return confidence === 'certain' || confidence === 'likely';
}

/**
 * If a later commit cannot be ruled out, lowers `certain` to `likely`. The base stays, since the older commit is the
 * safer one.
 */
function lowerConfidenceIfAmbiguous(choice: Choice, matches: Match[]): Choice {
  const unseen = choice.confidence === 'certain' && matches.find(({ best }) => best === choice.commit)?.unseen;
  if (!unseen) return choice;
  const id = shortId(unseen.commit.oid);
  const reason = `${unseen.theirs} came later. If one of your files began as that, run this again with --base ${id}.`;
  return { ...choice, confidence: 'likely', reasons: [...choice.reasons, reason] };
}

async function findMarkerCommits(
  { markers }: Copy,
  upstream: Upstream,
  notices: Notice[],
): Promise<MarkerCommits | undefined> {
  const readings = (await Promise.all(markers.map((marker) => locateMarker(marker, upstream)))).flatMap((p) => p ?? []);
  for (const { says } of readings.filter(({ commits }) => commits.length === 0)) {
    notices.push({
      code: 'marker-unused',
      message: `${says}, which matches no commit of upstream's. It was not used.`,
    });
  }
  const usable = readings.filter(({ commits }) => commits.length > 0);
  return usable.find(({ exact }) => exact) ?? usable[0];
}

/** Files that lag behind the base merge from the older commit, so that no change of upstream's is passed over. */
function deferTo(older: Commit, lagging: string[]): Pick<Choice, 'deferred' | 'reasons'> {
  if (lagging.length === 0) return { reasons: [] };
  return {
    deferred: Object.fromEntries(lagging.map((path) => [path, older.oid])),
    reasons: [
      `For ${count(lagging.length, 'file')} that you did not update, the base stays ${shortId(older.oid)}, so the next upgrade offers their changes: ${listSome(lagging, 10)}.`,
    ],
  };
}

/** Moves the base forward if the user has since copied in upstream's newer files, by hand or with another tool. */
async function detectManualUpdate(
  start: Choice,
  presentMatch: Match,
  { history, branches }: Upstream,
): Promise<Choice> {
  // Later edits never move a project to another branch, unless they made it an exact copy of that branch.
  const followed = chooseVariant(history, branches, start.commit);
  const onBranch = listAncestors(branches.find(({ name }) => name === followed)?.tip);
  const isExact = presentMatch.confidence === 'certain' && presentMatch.tally.missing === 0;
  const later =
    isExact || !followed ? presentMatch.best : presentMatch.ranked.find(({ commit }) => onBranch.has(commit))?.commit;
  if (!later || later.tree === start.commit.tree || !listAncestors(later).has(start.commit)) return start;
  const isCertain = later === presentMatch.best && presentMatch.confidence === 'certain';
  const { taken, lagging } = await compareAges(start.commit, later, presentMatch.evidence);
  const enough = taken >= NEAR && taken >= CAUGHT_UP * (taken + lagging.length);
  if (!enough && !isCertain) return start;
  const { deferred, reasons } = deferTo(start.commit, lagging);
  const since = `Since then you have taken upstream's changes to ${count(taken, 'file')}, up to ${shortId(later.oid)}.`;
  return {
    commit: later,
    confidence: isCertain ? 'certain' : 'likely',
    deferred,
    reasons: [...start.reasons.slice(0, 1), since, ...reasons],
  };
}

/**
 * Combines a marker with the match by files. A marker that names an exact commit wins. A date or an untagged version
 * wins only if the files do not contradict it.
 */
async function applyMarker(
  byFiles: Choice,
  { commits, exact, says }: MarkerCommits,
  presentMatch: Match,
): Promise<Choice> {
  const { commit, behind } = presentMatch.ranked.find((one) => commits.includes(one.commit)) as Ranked;
  const agrees = commit.tree === byFiles.commit.tree;
  const contradicted = !agrees && isConfident(byFiles) && behind > NEAR;
  if (!exact && presentMatch.confidence === 'unrelated') return byFiles;
  if (!exact && !agrees && (contradicted || (presentMatch.confidence === 'certain' && behind > 0.5))) {
    return { ...byFiles, reasons: [...byFiles.reasons, `${says}, but your files say otherwise.`] };
  }
  const sure = exact ? agrees || behind < 1 : agrees && byFiles.confidence === 'certain';
  const confidence = sure ? 'certain' : 'likely';
  if (agrees) return { ...byFiles, commit, confidence, reasons: [`${says}.`, ...byFiles.reasons.slice(0, 1)] };
  const lags = behind >= 1 && isConfident(byFiles) && listAncestors(commit).has(byFiles.commit);
  const { lagging } = lags ? await compareAges(byFiles.commit, commit, presentMatch.evidence) : { lagging: [] };
  const { deferred, reasons } = deferTo(byFiles.commit, lagging);
  const doubt = behind >= 1 ? [`Your files alone are nearer to ${shortId(presentMatch.best.oid)}.`] : [];
  return { commit, confidence, deferred, reasons: [`${says}.`, ...doubt, ...reasons] };
}
