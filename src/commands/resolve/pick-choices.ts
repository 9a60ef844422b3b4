import type { Picked } from '../../attempt/conflicts/choose/compose-edits.js';
import { isHunk, listQuestions } from '../../report/conflicts/outline.js';
import type { ExplainedConflict, ExplainedHunk } from '../../report/conflicts/types.js';
import { type ForklineError, refuse } from '../../system/errors.js';
import { count, quoteForShell } from '../../system/text/words.js';

export const SUGGESTED = 'suggested';

type Asked = ExplainedHunk | ExplainedConflict;

/** Undefined when the question has no such choice. */
export function pickChoice(conflict: ExplainedConflict, question: Asked, take: string): Picked | undefined {
  const name = take === SUGGESTED ? question.suggested : take;
  const choice = question.choices.find((one) => one.name === name);
  return choice && { conflict, hunk: isHunk(question) ? question : undefined, choice };
}

/** The answers that `--take` stands for. Only `suggested` may leave a question out. */
export function pickChoices(conflicts: ExplainedConflict[], take: string, hunk: number | undefined): Picked[] {
  const listAsked = (conflict: ExplainedConflict): Asked[] => {
    if (hunk !== undefined) return [requireHunk(conflicts, hunk)];
    return conflict.choices.some(({ name }) => name === take) ? [conflict] : listQuestions(conflict);
  };
  const asked = conflicts.flatMap((conflict) =>
    listAsked(conflict).map((question) => ({
      conflict,
      question,
      picked: pickChoice(conflict, question, take),
    })),
  );
  const lacking = take === SUGGESTED ? [] : asked.filter(({ picked }) => !picked);
  if (lacking.length > 0) throw describeBadChoice(take, lacking);
  return asked.flatMap(({ picked }) => picked ?? []);
}

function requireHunk(conflicts: ExplainedConflict[], number: number): ExplainedHunk {
  const [conflict, second] = conflicts;
  if (!conflict || second) {
    const paths = conflicts.map(({ path }) => path).join(', ');
    throw refuse('bad-hunk', '--hunk needs exactly one file. Nothing was changed.', `Name one of: ${paths}`);
  }
  const { path, hunks } = conflict;
  const hunk = hunks[number - 1];
  if (hunk) return hunk;
  const valid = hunks.map(({ place }, index) => `${index + 1} (line ${place.line})`);
  throw refuse(
    'bad-hunk',
    `${path} has ${count(hunks.length, 'hunk')}, and no hunk ${number}. Nothing was changed.`,
    hunks.length > 0 ? `These are: ${valid.join(', ')}` : 'Leave out --hunk, and answer the whole file.',
  );
}

function describeBadChoice(take: string, lacking: { conflict: ExplainedConflict; question: Asked }[]): ForklineError {
  const edited = lacking.find(({ conflict }) => conflict.edited)?.conflict;
  if (edited && /^(ours|theirs|(our|their)-file)$/.test(take)) {
    return refuse(
      'conflict-edited',
      `You have edited ${edited.path}, and "${take}" would overwrite that. Nothing was changed.`,
      edited.hunks.length > 0
        ? 'Answer its hunks instead.'
        : `To keep it as it is now: forkline resolve ${quoteForShell(edited.path)} --take merged`,
    );
  }
  const hints = lacking.slice(0, 10).map(({ conflict, question }) => {
    const place = isHunk(question) ? `${conflict.path}, hunk ${conflict.hunks.indexOf(question) + 1}` : conflict.path;
    const names = [...new Set([...question.choices, ...conflict.choices])].map(({ name }) => name);
    return `${place}: ${[...names, ...(question.suggested ? [SUGGESTED] : [])].join(', ')}`;
  });
  return refuse('bad-choice', `"${take}" is not a choice everywhere. Nothing was changed. The choices are:`, ...hints);
}
