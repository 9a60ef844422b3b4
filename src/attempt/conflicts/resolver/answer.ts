import { refuse } from '../../../system/errors.js';
import { count } from '../../../system/text/words.js';
import { type Conflict, type ConflictText, findHunks } from './conflict.js';

/** How to resolve one file. Exactly one of these is given. */
export interface Answer {
  /** What replaces each conflict, markers included, in order. */
  hunks?: string[];
  /** The whole file. */
  content?: string;
  /** One side's file, or its absence; the merged text as it stands; or no file. */
  take?: 'ours' | 'theirs' | 'merged' | 'delete';
}

/** The side that is taken whole, or the bytes to write. With neither, the file is deleted. */
export function composeAnswer(
  { hunks, content, take }: Answer,
  conflict: Conflict | undefined,
  text: ConflictText | undefined,
): { side?: 'ours' | 'theirs'; content?: Uint8Array } {
  const badAnswer = (message: string, ...hints: string[]): Error =>
    refuse('bad-answer', `${message} Nothing was changed.`, ...hints);
  if ([hunks, content, take].filter((one) => one !== undefined).length !== 1)
    throw badAnswer('Give exactly one of hunks, content and take.');
  if (take === 'delete') return {};
  if (take === 'ours' || take === 'theirs') return { side: take };
  if (!conflict || !text) throw badAnswer('This conflict is not in a text file.', 'Take ours or theirs, or delete it.');
  if (take) return { content: conflict.contents.merged };

  const lines = text.merged.split(/(?<=\n)/);
  const found = findHunks(text.merged);
  if (hunks && (hunks.length !== found.length || found.length === 0))
    throw badAnswer(
      `The file has ${count(found.length, 'hunk')}, and ${hunks.length} came.`,
      'Give one text for each, or use content or take.',
    );
  for (const [position, { start, end }] of found.entries()) {
    // Empty the hunk's lines rather than remove them, so that the line numbers of later hunks stay right.
    lines.fill('', start - 1, end);
    const replacement = hunks?.[position] ?? '';
    lines[start - 1] = replacement === '' || replacement.endsWith('\n') ? replacement : `${replacement}\n`;
  }
  const encoded = text.encode(content ?? lines.join(''));
  if (encoded) return { content: encoded };
  throw badAnswer("The answer has characters that the file's code page lacks.");
}
