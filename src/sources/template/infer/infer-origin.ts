import { compileTransforms } from '../../../plan/transforms/transformer.js';
import type { Transforms } from '../../../project/manifest/sections/template.js';
import type { Project } from '../../../project/project.js';
import { type Entry, listTree } from '../../../system/git/trees.js';
import type { Notice } from '../../../system/notice.js';
import { count, shortId } from '../../../system/text/words.js';
import { addLeftOut, type Copy, proposeRename } from '../detect/propose-transforms.js';
import { knowOrigin, type Origin } from '../origin.js';
import { explainMatch, listCandidates } from './explain.js';
import { type Commit, listAncestors } from './history.js';
import { Contents } from './lines.js';
import { locateMarker, type Pointer, type Upstream } from './locate-marker.js';
import { readMarkers } from './markers.js';
import { compareAges, type Match, matchFiles, NEAR } from './match.js';
import type { Ranked } from './rank.js';
import { readUpstream } from './read-upstream.js';
import { chooseOriginal, listFirstFiles } from './snapshots.js';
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
  const [upstream, entries, first] = await Promise.all([
    readUpstream(project, request.followed, contents),
    listTree(repo, present.tree),
    present.commit && !request.base ? listFirstFiles(repo, present.commit) : [],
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
    const origin = { ...knowOrigin(request.base, 'You named it.'), base: request.base };
    return conclude(origin, await proposeRename(copy, request.base));
  }

  const pointer = await findPointer(copy, upstream, notices);
  const original = chooseOriginal(history, first, entries);
  const field = { history, tips: branches.map(({ tip }) => tip), named: pointer?.commits.slice(0, 100) };
  const match = (files: Entry[], rename?: Transforms): Promise<Match> =>
    matchFiles(field, {
      entries: files,
      contents,
      transformer: compileTransforms({ ...project.manifest.transforms, ...rename }),
    });

  let early = await match(original ?? entries);
  // A name that is in every file hides the resemblance, so the best match says nothing yet.
  const guides = isSettled(early)
    ? [early.best]
    : [early.best, ...(field.named ?? []).slice(0, 1), ...field.tips.slice(0, 1)];
  let rename: Transforms | undefined;
  for (const guide of new Set(guides)) rename ??= await proposeRename(copy, guide.oid);
  const renamed = rename !== undefined && early.confidence !== 'certain';
  if (renamed) early = await match(original ?? entries, rename);
  const now = original ? await match(entries, rename) : early;

  const useEarly = original !== undefined && (isSettled(early) || !isSettled(now) || !!early.lookalike);
  const used = useEarly ? early : now;
  const reasons = explainMatch(used, useEarly ? 'your first commit' : 'your files', useEarly ? renamed : !!rename);
  let choice: Choice = { commit: used.best, confidence: used.confidence, reasons };
  if (useEarly && isSettled(early)) choice = await followCatchUp(choice, now);
  if (pointer) choice = await followPointer(choice, pointer, now);
  if (!pointer?.exact) choice = admitDoubt(choice, [used, now]);

  const { commit, ...verdict } = choice;
  if (!isSettled(choice)) {
    const shown = useEarly ? await match(original, rename) : now;
    return { ...verdict, base: null, candidates: await listCandidates(repo, upstream, shown), notices };
  }
  // The rename was fitted to a guess. What it spares is clear only from the base itself.
  if (rename && (commit !== guides[0] || guides.length > 1)) rename = (await proposeRename(copy, commit.oid)) ?? rename;
  return conclude({ ...verdict, base: commit.oid, candidates: [], notices }, rename);
}

function isSettled({ confidence }: Pick<Origin, 'confidence'>): boolean {
  return confidence === 'certain' || confidence === 'likely';
}

/** The base stands, since the older commit is the safer, but it is no longer called certain. */
function admitDoubt(choice: Choice, matches: Match[]): Choice {
  const unseen = choice.confidence === 'certain' && matches.find(({ best }) => best === choice.commit)?.unseen;
  if (!unseen) return choice;
  const id = shortId(unseen.commit.oid);
  const reason = `${unseen.theirs} came later. If one of your files began as that, run this again with --base ${id}.`;
  return { ...choice, confidence: 'likely', reasons: [...choice.reasons, reason] };
}

async function findPointer({ markers }: Copy, upstream: Upstream, notices: Notice[]): Promise<Pointer | undefined> {
  const pointers = (await Promise.all(markers.map((marker) => locateMarker(marker, upstream)))).flatMap((p) => p ?? []);
  for (const { says } of pointers.filter(({ commits }) => commits.length === 0)) {
    notices.push({
      code: 'marker-unused',
      message: `${says}, which matches no commit of upstream's. It was not used.`,
    });
  }
  const usable = pointers.filter(({ commits }) => commits.length > 0);
  return usable.find(({ exact }) => exact) ?? usable[0];
}

/** Files that lag behind the base merge from the older commit, so that no change of upstream's is passed over. */
function deferTo(older: Commit, lagging: string[]): Pick<Choice, 'deferred' | 'reasons'> {
  if (lagging.length === 0) return { reasons: [] };
  return {
    deferred: Object.fromEntries(lagging.map((path) => [path, older.oid])),
    reasons: [`For ${count(lagging.length, 'file')} that you did not update, the base stays ${shortId(older.oid)}.`],
  };
}

/** A project may since have copied upstream's newer files by hand, or with another tool. */
async function followCatchUp(start: Choice, now: Match): Promise<Choice> {
  if (now.best.tree === start.commit.tree || !listAncestors(now.best).has(start.commit)) return start;
  const { taken, lagging } = await compareAges(start.commit, now.best, now.evidence);
  const enough = taken >= NEAR && taken >= CAUGHT_UP * (taken + lagging.length);
  if (!enough && now.confidence !== 'certain') return start;
  const { deferred, reasons } = deferTo(start.commit, lagging);
  const since = `Since then you have taken upstream's changes to ${count(taken, 'file')}, up to ${shortId(now.best.oid)}.`;
  const confidence = now.confidence === 'certain' ? 'certain' : 'likely';
  return { commit: now.best, confidence, deferred, reasons: [...start.reasons.slice(0, 1), since, ...reasons] };
}

/** A recorded commit beats the files. A date or a version beats them only where they leave room for it. */
async function followPointer(byFiles: Choice, { commits, exact, says }: Pointer, now: Match): Promise<Choice> {
  const { commit, behind } = now.ranked.find((one) => commits.includes(one.commit)) as Ranked;
  const agrees = commit.tree === byFiles.commit.tree;
  const contradicted = !agrees && isSettled(byFiles) && behind > NEAR;
  if (!exact && now.confidence === 'unrelated') return byFiles;
  if (!exact && !agrees && (contradicted || (now.confidence === 'certain' && behind > 0.5))) {
    return { ...byFiles, reasons: [...byFiles.reasons, `${says}, but your files say otherwise.`] };
  }
  const sure = exact ? agrees || behind < 1 : agrees && byFiles.confidence === 'certain';
  const confidence = sure ? 'certain' : 'likely';
  if (agrees) return { ...byFiles, commit, confidence, reasons: [`${says}.`, ...byFiles.reasons.slice(0, 1)] };
  const lags = behind >= 1 && isSettled(byFiles) && listAncestors(commit).has(byFiles.commit);
  const { lagging } = lags ? await compareAges(byFiles.commit, commit, now.evidence) : { lagging: [] };
  const { deferred, reasons } = deferTo(byFiles.commit, lagging);
  const doubt = behind >= 1 ? [`Your files alone are nearer to ${shortId(now.best.oid)}.`] : [];
  return { commit, confidence, deferred, reasons: [`${says}.`, ...doubt, ...reasons] };
}
