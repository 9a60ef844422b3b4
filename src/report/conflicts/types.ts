import type { PlacedHunk, Sides } from '../../engine/types.js';

/** The two sides that changed something. */
export type Party = 'ours' | 'theirs';

export type ConflictKind =
  /** Both sides changed the same lines. */
  | 'content'
  | 'added-by-both'
  | 'deleted-by-upstream'
  | 'deleted-by-you'
  /** The sides disagree on where the file belongs. */
  | 'renamed'
  | 'binary'
  | 'submodule'
  /** It merged cleanly, and its rule asks for a look. */
  | 'review'
  /** Modes, links, or a file against a folder. */
  | 'other';

export interface ConflictCommit {
  commit: string;
  subject: string;
}

/** Where one side moved code that the other side edited. */
export interface Move {
  by: Party;
  to: string;
}

export interface ConflictChoice {
  /** What `resolve --take` accepts. */
  name: string;
  /** What taking it does, in a few words. */
  effect: string;
  /** Set when the whole file becomes this side's version, or is deleted as it is there. */
  side?: Party;
  /** Set on the choice `moved`, which also makes the edit again in the new place. */
  move?: Move;
}

/** What a hunk, or a file without hunks, asks of a person. */
export interface Question<Choice extends ConflictChoice = ConflictChoice> {
  /** Newest first. For a hunk, only the commits that touched its lines. */
  commits: Record<Party, ConflictCommit[]>;
  /** What else is known about it, one sentence each. */
  notes: string[];
  choices: Choice[];
  /** The name of the likely choice, and the reason for it. */
  suggested: string | null;
  why: string | null;
}

export interface ExplainedHunk extends Sides<string>, Question<ConflictChoice & { text: string }> {
  place: PlacedHunk['place'];
  /** Lines that somebody has typed between the markers. A choice that drops one is refused. */
  typed: string[];
}

/** One conflicted file. While it has hunks, its own choices are only to take one side's whole file. */
export interface ExplainedConflict extends Question {
  path: string;
  kind: ConflictKind;
  reason: string;
  intent?: string;
  /** The file's path on each side that has it. */
  paths: Partial<Sides<string>>;
  /** Whether somebody has changed the file since the merge stopped. */
  edited: boolean;
  hunks: ExplainedHunk[];
  /** For a text file that one side deleted: the text before and after the other side's edit. */
  change?: { by: Party; before: string; after: string };
}
