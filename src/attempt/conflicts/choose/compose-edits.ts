import { findHunks } from '../../../engine/index.js';
import type { RecordedAnswer } from '../../../plan/answers.js';
import type { ConflictChoice, ExplainedConflict, ExplainedHunk, Move, Party } from '../../../report/conflicts/types.js';
import { refuse } from '../../../system/errors.js';
import { readText } from '../../../system/git/read-text.js';
import type { Entry } from '../../../system/git/trees.js';
import { type DecodedText, decodeText, encodeText } from '../../../system/text/decode.js';
import { keepsTypedLines, replaceHunk } from '../explain/explain-hunks.js';
import { otherParty } from '../explain/explain-move.js';
import { reapplyEdit } from '../explain/reapply-edit.js';
import { type ConflictSource, findPlanFile } from '../explain/source.js';
import { readStages, storeResolution } from '../open-conflict.js';

/** One answer: to a hunk, or to a file that has none. */
export interface Picked {
  conflict: ExplainedConflict;
  hunk?: ExplainedHunk;
  choice: ConflictChoice;
}

/** What some answers do to the files. Nothing is written yet. */
export interface Edits {
  /** New contents, as they should be on disk. */
  contents: Map<string, Buffer>;
  /** Paths that become one side's version, or are deleted. */
  entries: Map<string, Entry | undefined>;
  /** The conflicts that have no question left. */
  finished: string[];
  answers: RecordedAnswer[];
}

/** The texts that are being edited, each read once. */
type Drafts = Map<string, DecodedText>;

export async function composeEdits(source: ConflictSource, picks: Picked[]): Promise<Edits> {
  const drafts: Drafts = new Map();
  const entries: Edits['entries'] = new Map();
  const finished = new Set<string>();
  // The last hunk goes first, so that the places of the others stay right.
  for (const pick of picks.toSorted((a, b) => (b.hunk?.place.start ?? 0) - (a.hunk?.place.start ?? 0))) {
    const { conflict, hunk, choice } = pick;
    if (hunk) {
      const draft = await openDraft(source, drafts, conflict.path);
      draft.text = replaceHunk(draft.text, hunk, requireText(pick, hunk));
    } else if (choice.side) {
      for (const path of listLinkedPaths(source, conflict))
        entries.set(path, await findVersion(source, path, choice.side));
    }
    if (picks.filter((other) => other.conflict === conflict).length >= conflict.hunks.length)
      finished.add(conflict.path);
  }
  for (const pick of picks) if (pick.choice.move) await followMove(source, drafts, pick, pick.choice.move);
  return {
    contents: new Map(Array.from(drafts, ([path, draft]) => [path, encode(path, draft)])),
    entries,
    finished: [...new Set([...finished, ...entries.keys()])],
    answers: picks.flatMap((pick) => record(source, pick)),
  };
}

async function openDraft(source: ConflictSource, drafts: Drafts, path: string): Promise<DecodedText> {
  const draft = drafts.get(path) ?? (decodeText((await source.read(path)) ?? Buffer.of()) as DecodedText);
  drafts.set(path, draft);
  return draft;
}

function encode(path: string, draft: DecodedText): Buffer {
  if (draft.encoding !== 'latin1' || !/[^\0-\xff]/.test(draft.text)) return encodeText(draft);
  throw refuse('bad-choice', `That choice has characters that the code page of ${path} lacks. Nothing was changed.`);
}

function requireText({ conflict, choice }: Picked, hunk: ExplainedHunk): string {
  const { text } = hunk.choices.find(({ name }) => name === choice.name) as ExplainedHunk['choices'][number];
  if (keepsTypedLines(hunk, text)) return text;
  throw refuse(
    'conflict-edited',
    `"${choice.name}" would drop what you typed at ${conflict.path}:${hunk.place.line}. Nothing was changed.`,
    'Finish that hunk in your editor, or take a choice that keeps your lines.',
  );
}

/** A file that the sides renamed differently is three conflicts to git, and one question to a person. */
export function listLinkedPaths({ plan, edited }: ConflictSource, { path, kind, paths }: ExplainedConflict): string[] {
  const isLinked = (other: string): boolean =>
    plan.conflicts.includes(other) && !edited.has(other) && findPlanFile(plan, other) === findPlanFile(plan, path);
  const others = kind === 'renamed' ? Object.values(paths).filter((other) => other && isLinked(other)) : [];
  return [...new Set([path, ...others])];
}

/** One side's version. After two renames git keeps the merged text under each name, and that may hold markers. */
async function findVersion(source: ConflictSource, path: string, party: Party): Promise<Entry | undefined> {
  const { checkout, plan } = source;
  const entry = readStages(plan, path)[party];
  const planned = findPlanFile(plan, path);
  if (!entry || !planned.ours || !planned.theirs || entry.oid === planned[party]?.oid) return entry;
  const [base, ours, theirs] = await Promise.all(
    [planned.base, planned.ours, planned.theirs].map((one) => readText(checkout, one)),
  );
  const decoded = decodeText(await checkout.objects.readBlob(entry.oid));
  const hunks = await findHunks(
    { path, base: base ?? '', ours: ours ?? '', theirs: theirs ?? '' },
    decoded?.text ?? '',
  );
  if (!decoded || hunks.length === 0) return entry;
  const text = hunks.reduceRight((marked, hunk) => replaceHunk(marked, hunk, hunk[party]), decoded.text);
  return storeResolution(source, path, encodeText({ ...decoded, text }));
}

async function followMove(
  source: ConflictSource,
  drafts: Drafts,
  { conflict, hunk }: Picked,
  move: Move,
): Promise<void> {
  const draft = await openDraft(source, drafts, move.to);
  const change = hunk ? { before: hunk.base, after: hunk[otherParty(move.by)] } : conflict.change;
  const text = change && reapplyEdit(change, draft.text);
  if (text === undefined) {
    throw refuse(
      'bad-choice',
      `The edit from ${conflict.path} does not fit in ${move.to} together with the other answers. Nothing was changed.`,
      'Answer that file by itself first.',
    );
  }
  draft.text = text;
}

function record(source: ConflictSource, pick: Picked): RecordedAnswer[] {
  const { conflict, hunk, choice } = pick;
  // `merged` is the user's own text, so what it lacks was not dropped by a choice.
  if (choice.name === 'merged') return [];
  if (!hunk) {
    const answer = { choice: choice.side ?? choice.name, wholeFile: true, dropped: { ours: [], theirs: [] } };
    return listLinkedPaths(source, conflict).map((path) => ({ path, ...answer }));
  }
  const split = (text: string): string[] => text.split(/\r?\n/).filter(Boolean);
  const kept = split(requireText(pick, hunk));
  const listDropped = (party: Party): string[] => split(hunk[party]).filter((line) => !kept.includes(line));
  const dropped = { ours: listDropped('ours'), theirs: listDropped('theirs') };
  return [{ path: conflict.path, choice: choice.name, dropped, kept }];
}
