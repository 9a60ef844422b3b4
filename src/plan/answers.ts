import type { Plan } from './types.js';

/** A choice that a person made through `resolve`. What it drops was given up on purpose. */
export interface RecordedAnswer {
  path: string;
  /** Such as `ours`, `theirs` or `delete`. */
  choice: string;
  /** Set when the choice was about the whole file, so that all of a side's version may be gone. */
  wholeFile?: boolean;
  /** Each side's lines in the hunk that the choice leaves out, without their line ends. Empty with `wholeFile`. */
  dropped: { ours: string[]; theirs: string[] };
  /** The lines of the chosen text, for a choice about one hunk. */
  kept?: string[];
}

/** The answers are saved with the plan, so they last exactly as long as the merge that they belong to. */
type AnsweredPlan = Plan & { answers?: RecordedAnswer[] };

export function listAnswers(plan: AnsweredPlan): RecordedAnswer[] {
  return plan.answers ?? [];
}

export function withAnswers(plan: Plan, answers: RecordedAnswer[]): AnsweredPlan {
  return { ...plan, answers };
}
