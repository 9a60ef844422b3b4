import { bold, cyan, green, red } from '../../system/text/terminal.js';

/** Colours a unified diff. */
export function colourDiff(diff: string): string {
  return diff.replace(/\n$/, '').replace(/^[-+@d].*$/gm, (line) => {
    if (/^(diff |--- |\+\+\+ )/.test(line)) return bold(line);
    if (line.startsWith('@@')) return cyan(line);
    if (line.startsWith('+')) return green(line);
    return line.startsWith('-') ? red(line) : line;
  });
}
