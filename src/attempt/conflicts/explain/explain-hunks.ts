import { CHOICE_SUMMARIES, findHunks } from '../../../engine/index.js';
import { mapSides } from '../../../engine/sides.js';
import type { PlacedHunk, Sides } from '../../../engine/types.js';
import { describePattern, findPattern } from '../../../project/manifest/patterns.js';
import type { Pattern } from '../../../project/manifest/schema.js';
import type { ExplainedHunk, Party } from '../../../report/conflicts/types.js';
import { decodeText } from '../../../system/text/decode.js';
import { listSome } from '../../../system/text/words.js';
import { listPatternsOf } from '../open-conflict.js';
import { explainMove } from './explain-move.js';
import { describeLastTime, type EarlierHunk, findSamePlace, isSameQuestion, listEarlierHunks } from './last-time.js';
import { countLines, listLines, listLinesNotIn } from './lines.js';
import { listMissingNames } from './names.js';
import type { OpenFile } from './open-file.js';
import { findSameChange, traceLines } from './trace-lines.js';

interface MarkedFile extends OpenFile {
  marked: string;
  /** The marked text without its hunks. */
  settled: string;
  lineCounts: Sides<Map<string, number>>;
  earlier: EarlierHunk[];
  patterns: Pattern[];
  /** Every line that the merge could have written. Undefined while nobody has edited the file. */
  knownLines?: Set<string>;
}

/** The hunks that `marked`, the file as it is now, still has. */
export async function explainHunks(file: OpenFile, marked: string): Promise<ExplainedHunk[]> {
  const { source, path, texts } = file;
  const hunks = await findHunks({ path, ...texts }, marked);
  if (hunks.length === 0) return [];
  const details: MarkedFile = {
    ...file,
    marked,
    settled: hunks.reduceRight((text, hunk) => replaceHunk(text, hunk, ''), marked),
    lineCounts: mapSides(texts, countLines),
    earlier: await listEarlierHunks(source.checkout, file.earlierMerges, file.planned.ours?.path ?? path),
    patterns: listPatternsOf(source, path),
    knownLines: source.edited.has(path) ? await readKnownLines(file) : undefined,
  };
  return Promise.all(hunks.map((hunk) => explainHunk(details, hunk)));
}

export function replaceHunk(marked: string, { place }: Pick<PlacedHunk, 'place'>, text: string): string {
  return marked.slice(0, place.start) + text + marked.slice(place.end);
}

export function keepsTypedLines({ typed }: ExplainedHunk, text: string): boolean {
  return listLinesNotIn(typed.join('\n'), text).length === 0;
}

async function readKnownLines({ source, path, texts }: OpenFile): Promise<Set<string>> {
  const planned = await source.checkout.objects.readFile(source.plan.tree, path);
  return new Set([(planned && decodeText(planned)?.text) ?? '', texts.ours, texts.theirs].flatMap(listLines));
}

async function explainHunk(file: MarkedFile, placed: PlacedHunk): Promise<ExplainedHunk> {
  const { base, ours, theirs, suggested, why, place } = placed;
  const { lineCounts, knownLines } = file;
  const trace = (party: Party) =>
    traceLines(
      file.logs[party],
      { text: base, inFile: lineCounts.base },
      { text: placed[party], inFile: lineCounts[party] },
    );
  const hunk: ExplainedHunk = {
    base,
    ours,
    theirs,
    choices: placed.choices.map((choice) => ({ ...choice, effect: CHOICE_SUMMARIES[choice.name] })),
    suggested,
    why,
    commits: { ours: trace('ours'), theirs: trace('theirs') },
    notes: [],
    place,
    typed: knownLines ? listLines(ours + theirs).filter((line) => !knownLines.has(line)) : [],
  };
  // Each of these knows more than the one before, and may replace or withdraw its suggestion.
  addHistory(file, hunk);
  await addMove(file, hunk);
  addMissingNames(file, hunk);
  addPatterns(file, hunk);
  addTypedLines(hunk);
  return hunk;
}

function suggest(hunk: ExplainedHunk, name: string | null, why: string | null): void {
  hunk.suggested = name;
  hunk.why = why;
}

function withdrawSuggestionIf(hunk: ExplainedHunk, isUnfit: (text: string) => boolean): void {
  const choice = hunk.choices.find(({ name }) => name === hunk.suggested);
  if (choice && isUnfit(choice.text)) suggest(hunk, null, null);
}

function addHistory({ earlier, logs }: MarkedFile, hunk: ExplainedHunk): void {
  const lastTime = findSamePlace(earlier, hunk);
  if (lastTime) hunk.notes.push(describeLastTime(lastTime));
  const takenByUpstream = findSameChange(logs.theirs, hunk.base, hunk.ours);
  const takenByFork = findSameChange(logs.ours, hunk.base, hunk.theirs);
  if (takenByUpstream && !takenByFork) {
    suggest(
      hunk,
      'theirs',
      `Upstream made your change too, in ${takenByUpstream.commit.slice(0, 7)}, and went on from there.`,
    );
  } else if (takenByFork && !takenByUpstream) {
    suggest(
      hunk,
      'ours',
      `You made upstream's change too, in ${takenByFork.commit.slice(0, 7)}, and went on from there.`,
    );
  } else if (!hunk.suggested && lastTime && isSameQuestion(lastTime, hunk)) {
    suggest(
      hunk,
      'ours',
      'You kept these same lines last time, and upstream has only rewritten the ones that you turned down.',
    );
  }
}

async function addMove({ source, path, texts, marked, moves }: MarkedFile, hunk: ExplainedHunk): Promise<void> {
  const found = await moves.find(path, hunk, texts);
  if (!found) return;
  const text = hunk.choices.find(({ name }) => name === found.by)?.text ?? '';
  const moved = { path, part: hunk, file: texts, withoutHunk: replaceHunk(marked, hunk, text) };
  const { note, choice, why } = await explainMove(source, found, moved);
  hunk.notes.push(note);
  if (choice) hunk.choices = [...hunk.choices.slice(0, 5), { ...choice, text }];
  // Any other suggestion took the code for deleted, and would drop the edit to it.
  suggest(hunk, why ? 'moved' : null, why ?? null);
}

function addMissingNames({ path, texts, settled }: MarkedFile, hunk: ExplainedHunk): void {
  for (const [party, other] of [
    ['ours', 'theirs'],
    ['theirs', 'ours'],
  ] as const) {
    const added = listLinesNotIn(hunk[party], hunk.base);
    const missing = listMissingNames(path, added, {
      home: texts.base,
      own: hunk[party],
      elsewhere: `${texts[other]}\n${settled}`,
    });
    if (missing.length === 0) continue;
    const names = listSome(missing);
    hunk.notes.push(
      party === 'ours'
        ? `Upstream no longer has ${names} in this file, which your side uses.`
        : `You no longer have ${names} in this file, which upstream's side uses.`,
    );
    withdrawSuggestionIf(hunk, (text) => text.split(/[^\w$]+/).some((word) => missing.includes(word)));
  }
}

function addPatterns({ patterns, settled }: MarkedFile, hunk: ExplainedHunk): void {
  for (const pattern of patterns) {
    const holds = (text: string): boolean => findPattern(pattern, [text]) === 0;
    if (!holds(hunk.ours) || holds(hunk.theirs) || holds(settled)) continue;
    hunk.notes.push(`Only your side has this mustPreserve pattern: ${describePattern(pattern)}`);
    if (hunk.suggested !== 'moved') withdrawSuggestionIf(hunk, (text) => !holds(text));
  }
}

function addTypedLines(hunk: ExplainedHunk): void {
  if (hunk.typed.length === 0) return;
  hunk.notes.push('You have typed between these markers. A choice that would drop those lines is refused.');
  withdrawSuggestionIf(hunk, (text) => !keepsTypedLines(hunk, text));
}
