// Styles travel as a marker that no other text can predict. `toTerminal` then escapes every control character
// in one place, so nothing that upstream wrote can move the cursor or colour the screen.
const MARKER = `\ue000${Math.random().toString(36).slice(2)}\ue001`;
const STYLE = new RegExp(`${MARKER}(\\d+)m`, 'g');
/** Control characters, and those that reverse the direction of text. Naming a Unicode class would slow every start. */
const UNPRINTABLE = /[^\n\t -~\u00a0-\u2029\u202f-\u2065\u206a-\uffff]/g;

function styled(open: number, close: number): (text: string) => string {
  return (text) => `${MARKER}${open}m${text}${MARKER}${close}m`;
}

export const bold = styled(1, 22);
export const dim = styled(2, 22);
export const red = styled(31, 39);
export const green = styled(32, 39);
export const yellow = styled(33, 39);
export const cyan = styled(36, 39);

export function isStyled(text: string): boolean {
  return text.includes(MARKER);
}

/** Shows control characters, other than newline and tab, as `\x1b`. */
export function escapeControls(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, '0')}`;
  });
}

/** Styled text, ready to print. */
export function toTerminal(text: string, colour: boolean): string {
  const escaped = escapeControls(text);
  return isStyled(text) ? escaped.replace(STYLE, colour ? '\x1b[$1m' : '') : escaped;
}

/** The columns that one line of styled text takes, counting each character as one. */
export function measureText(line: string): number {
  return line.replace(STYLE, '').length;
}

/** Cuts one line of styled text to a width. The styles in the part that is cut off stay, so that each is closed. */
export function clipText(line: string, width: number): string {
  if (measureText(line) <= width) return line;
  let room = width - 1;
  // `split` puts each style's number between the pieces of text.
  const pieces = line.split(STYLE).map((piece, i) => {
    if (i % 2 === 1) return `${MARKER}${piece}m`;
    const kept = [...piece].slice(0, room);
    room -= kept.length;
    return kept.join('');
  });
  return `${pieces.join('')}…`;
}

/** A path on one line. */
export function showPath(path: string): string {
  return /[\n\t]/.test(path) ? JSON.stringify(path) : path;
}
