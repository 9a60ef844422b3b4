import type { Sides } from '../../../engine/types.js';
import { listNames } from '../../../plan/pair-changes.js';
import type { PlanFile } from '../../../plan/types.js';
import { needsReview } from '../../../project/manifest/strategies.js';
import { asSentence } from '../../../report/conflicts/outline.js';
import type { ConflictChoice, ConflictKind, ExplainedConflict, Party } from '../../../report/conflicts/types.js';
import { mapInBatches } from '../../../system/batches.js';
import { readText } from '../../../system/git/read-text.js';
import { type Entry, isRegularFile, SUBMODULE_MODE } from '../../../system/git/trees.js';
import { decodeText } from '../../../system/text/decode.js';
import { isLfsPointer } from '../../../system/text/lfs-pointer.js';
import { readStages } from '../open-conflict.js';
import { explainHunks } from './explain-hunks.js';
import { explainWholeFile } from './explain-whole-file.js';
import { MoveFinder } from './find-move.js';
import { type EarlierMerge, listEarlierMerges } from './last-time.js';
import type { OpenFile } from './open-file.js';
import { type LoggedCommit, readSideLog } from './side-log.js';
import { type ConflictSource, findPlanFile } from './source.js';
import { nameCommits, selectFileLog } from './trace-lines.js';

/** For a file that one side has rewritten, where even the lines that merged cleanly do not fit together. */
const WHOLE_FILES: ConflictChoice[] = [
  { name: 'our-file', effect: "your whole file, with none of upstream's changes", side: 'ours' },
  { name: 'their-file', effect: "upstream's whole file, with none of your changes", side: 'theirs' },
];

/** What git knows about a merge's conflicts. It does not change while they are answered, so it is read once. */
export interface ConflictHistory {
  logs: Record<Party, LoggedCommit[]>;
  earlierMerges: EarlierMerge[];
  moves: MoveFinder;
}

export async function readHistory(source: ConflictSource, paths: string[]): Promise<ConflictHistory> {
  const { checkout, plan } = source;
  const names = [...new Set(paths.flatMap((path) => [path, ...listNames(findPlanFile(plan, path))]))];
  const [ours, theirs, earlierMerges] = await Promise.all([
    readSideLog(checkout, plan, 'ours', names),
    readSideLog(checkout, plan, 'theirs', names),
    paths.length > 0 ? listEarlierMerges(checkout, plan) : [],
  ]);
  return { logs: { ours, theirs }, earlierMerges, moves: new MoveFinder(source) };
}

/** The one explanation, which the terminal, the resolver, agents and the reports all show. */
export async function explainConflicts(source: ConflictSource, paths: string[]): Promise<ExplainedConflict[]> {
  const history = await readHistory(source, paths);
  return mapInBatches(paths, (path) => explainConflict(source, history, path));
}

export async function explainConflict(
  source: ConflictSource,
  history: ConflictHistory,
  path: string,
): Promise<ExplainedConflict> {
  const { checkout, plan } = source;
  const planned = findPlanFile(plan, path);
  const stages = readStages(plan, path);
  const [base, ours, theirs, content] = await Promise.all([
    readText(checkout, stages.base),
    readText(checkout, stages.ours),
    readText(checkout, stages.theirs),
    source.read(path),
  ]);
  const names = [...new Set([path, ...listNames(planned)])];
  const logs = { ours: selectFileLog(history.logs.ours, names), theirs: selectFileLog(history.logs.theirs, names) };
  const file: OpenFile = { ...history, source, path, planned, texts: { base, ours, theirs }, logs };
  const marked = isRegularFile(stages.ours) && isRegularFile(stages.theirs) && content && decodeText(content)?.text;
  const hunks = marked ? await explainHunks(file, marked) : [];

  const paths = listPathsBySide(planned, stages);
  const conflict: ExplainedConflict = {
    path,
    kind: await classify(file, paths, hunks.length > 0),
    reason: (plan.files.find((one) => one.path === path) ?? planned).reason,
    intent: planned.intent,
    paths,
    edited: source.edited.has(path),
    commits: { ours: nameCommits(logs.ours), theirs: nameCommits(logs.theirs) },
    notes: [...(hunks.length > 0 ? describeRenames(paths) : []), ...listPlanNotes(planned)],
    hunks,
    choices: source.edited.has(path) ? [] : WHOLE_FILES,
    suggested: null,
    why: null,
  };
  if (hunks.length === 0) await explainWholeFile(file, conflict);
  return conflict;
}

function listPathsBySide(planned: PlanFile, stages: Partial<Sides<Entry>>): ExplainedConflict['paths'] {
  // For a file that git itself moved or set aside, the plan knows no more than the index does.
  const { base, ours, theirs } = planned.upstreamChange ? planned : stages;
  return { base: base?.path, ours: ours?.path, theirs: theirs?.path };
}

function listPlanNotes({ notes = [], generated }: PlanFile): string[] {
  const advice =
    generated && `${asSentence(generated)} Take either side and generate it again, or give it a "regenerate" rule.`;
  return [...notes.map(asSentence), ...(advice ? [advice] : [])];
}

function describeRenames({ base, ours, theirs }: ExplainedConflict['paths']): string[] {
  return [
    ...(base && ours && ours !== base ? [`You renamed ${base} to ${ours}.`] : []),
    ...(base && theirs && theirs !== base ? [`Upstream renamed ${base} to ${theirs}.`] : []),
  ];
}

async function classify(file: OpenFile, paths: ExplainedConflict['paths'], hasHunks: boolean): Promise<ConflictKind> {
  const { source, path, planned } = file;
  const { base, ours, theirs } = readStages(source.plan, path);
  const entries = [base, ours, theirs].filter((entry) => entry !== undefined);
  if (hasHunks) return base ? 'content' : 'added-by-both';
  if (entries.some(({ mode }) => mode === SUBMODULE_MODE)) return 'submodule';
  if (!ours || !theirs) {
    if (describeRenames(paths).length > 0) return 'renamed';
    if (!base) return 'other';
    return ours ? 'deleted-by-upstream' : 'deleted-by-you';
  }
  if (!entries.every(isRegularFile)) return 'other';
  const contents = await Promise.all([ours, theirs].map(({ oid }) => source.checkout.objects.readBlob(oid)));
  if (planned.reason.includes('binary') || contents.some((content) => !decodeText(content) || isLfsPointer(content)))
    return 'binary';
  if (needsReview(planned.strategy)) return 'review';
  if (!source.edited.has(path)) return 'other';
  return base ? 'content' : 'added-by-both';
}
