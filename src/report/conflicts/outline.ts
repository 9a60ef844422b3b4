import type { ConflictCommit, ExplainedConflict, ExplainedHunk, Party, Question } from './types.js';
import { type DiffRow, diffWords, shortenRows, writeRow } from './word-diff.js';

export const PARTIES: Party[] = ['ours', 'theirs'];
export const PARTY_NAMES: Record<Party, string> = { ours: 'You', theirs: 'Upstream' };

const SHOWN_COMMITS = 3;

/** What one side did, ready for any format to print. */
export interface PartyOutline {
  party: Party;
  /** Such as `You changed` or `Upstream deleted the file`. */
  title: string;
  /** Each as a short id and a subject. The last may say how many more there are. */
  commits: string[];
  rows: DiffRow[];
}

/** The hunks of a file, or the file itself when it has none. */
export function listQuestions(conflict: ExplainedConflict): (ExplainedHunk | ExplainedConflict)[] {
  return conflict.hunks.length > 0 ? conflict.hunks : [conflict];
}

export function isHunk(question: Question): question is ExplainedHunk {
  return 'place' in question;
}

export function isSuggestedThroughout(conflict: ExplainedConflict): boolean {
  return listQuestions(conflict).every(({ suggested }) => suggested !== null);
}

/** `mostRows` limits each side's diff. */
export function outlineParties(question: ExplainedHunk | ExplainedConflict, mostRows: number): PartyOutline[] {
  return PARTIES.map((party) => {
    const { did, rows } = isHunk(question) ? outlineHunk(question, party) : outlineFile(question, party);
    return {
      party,
      title: `${PARTY_NAMES[party]} ${did}`,
      commits: listCommits(question.commits[party]),
      rows: mostRows > 0 ? shortenRows(rows, mostRows) : [],
    };
  });
}

function outlineHunk(hunk: ExplainedHunk, party: Party): { did: string; rows: DiffRow[] } {
  const rows = diffWords(hunk.base, hunk[party]);
  if (rows.length === 0) return { did: hunk[party] === hunk.base ? 'left it as it was' : 'changed only spacing', rows };
  if (hunk[party].trim() === '') return { did: 'removed', rows };
  return { did: rows.every(({ sign }) => sign === '+') ? 'added' : 'changed', rows };
}

function outlineFile({ paths, change }: ExplainedConflict, party: Party): { did: string; rows: DiffRow[] } {
  const rows = change?.by === party ? diffWords(change.before, change.after) : [];
  const path = paths[party];
  if (!paths.base) return { did: path ? `added ${path}` : 'had no such file', rows };
  if (!path) return { did: 'deleted the file', rows };
  return { did: path === paths.base ? 'changed the file' : `renamed ${paths.base} to ${path}`, rows };
}

function listCommits(commits: ConflictCommit[]): string[] {
  const lines = commits.map(({ commit, subject }) => `${commit.slice(0, 7)} ${subject}`);
  if (lines.length <= SHOWN_COMMITS) return lines;
  return [...lines.slice(0, SHOWN_COMMITS - 1), `and ${lines.length - SHOWN_COMMITS + 1} earlier commits`];
}

export function describeSuggestion({ suggested, why }: Question): string | undefined {
  return suggested ? `Suggested: ${suggested}. ${asSentence(why ?? '')}` : undefined;
}

export function asSentence(text: string): string {
  return text.replace(/^[a-z](?=[a-z']* )/, (letter) => letter.toUpperCase()).replace(/[^.]$/, '$&.');
}

/** The explanation without styles, for a resolver, an agent or a code block. With no rows, it quotes no code. */
export function writeExplanation(conflict: ExplainedConflict, mostRows: number): string {
  const blocks = listQuestions(conflict).map((question, position) => [
    ...(isHunk(question) ? [`Hunk ${position + 1} of ${conflict.hunks.length}, at line ${question.place.line}`] : []),
    ...outlineParties(question, mostRows).flatMap(({ title, commits, rows }) => [
      title,
      ...commits.map((commit) => `  ${commit}`),
      ...rows.map((row) => `  ${writeRow(row)}`),
    ]),
    ...question.notes,
    ...[describeSuggestion(question) ?? []].flat(),
  ]);
  const aboutFile = conflict.hunks.length > 0 && conflict.notes.length > 0 ? [conflict.notes] : [];
  return [...aboutFile, ...blocks].map((lines) => lines.join('\n')).join('\n\n');
}
