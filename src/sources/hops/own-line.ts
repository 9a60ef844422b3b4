// A hop's author often leaves out the line break around a statement. Inserted as written, it would run into its neighbour.

export interface Insertion {
  at: number;
  text: string;
}

/** What may follow a statement on its line and belongs to it. */
export const LINE_TAIL = /^;?[ \t]*(?:(?<=[ \t;])(?:\/\/|# )[^\n]*)?(?=\n|$)/;

/**
 * Gives an inserted statement a line of its own, indented like its neighbour. A fragment such as an argument, and any
 * text without line breaks that goes into the middle of a line, is left as it is.
 */
export function giveOwnLine(file: string, { at, text }: Insertion): Insertion {
  if (!isStatement(text)) return { at, text };
  const lineStart = file.slice(0, at).lastIndexOf('\n') + 1;
  const left = file.slice(lineStart, at);
  const [right = ''] = file.slice(at).split('\n', 1);
  const indent = /^[ \t]*/.exec(left + right)?.[0] ?? '';
  const indented = /^\s/.test(text) ? text : indent + text;
  if (left.trim() === '') return runTogether(text, right) ? { at: lineStart, text: `${indented}\n` } : { at, text };

  const tail = LINE_TAIL.exec(right)?.[0];
  if (tail !== undefined) {
    const isSeparate = text.startsWith('\n') || runTogether(left, text);
    return isSeparate ? { at: at + tail.length, text: text.startsWith('\n') ? text : `\n${indented}` } : { at, text };
  }
  if (!text.includes('\n')) return { at, text };
  return { at, text: (runTogether(left, text) ? `\n${indented}` : text) + (runTogether(text, right) ? '\n' : '') };
}

/** It starts with a word, has more to it than that word, and does not wait for more to follow. */
function isStatement(text: string): boolean {
  return /^[\p{L}_$@#].*[ \t(]/u.test(text.trim()) && !/[,(=.]$/.test(text.trim());
}

/** Whether one statement ends, and another starts, where these two meet on a line. */
function runTogether(first: string, second: string): boolean {
  if (/[;{}][ \t]*$/.test(first)) return /^[ \t]*[\p{L}_$@#]/u.test(second);
  return /[\w)\]'"]$/.test(first) && /^[\p{L}_$@#]/u.test(second);
}
