import { redactUrls } from '../../system/text/redact.js';
import { escapeControls } from '../../system/text/terminal.js';

// GitHub finds mentions and references after it has undone backslash escapes, and in the raw text when a pull
// request's body becomes a commit message. An invisible word joiner breaks them in both.
const JOINER = '\u2060';
const AUTOLINK = /@(?=\w)|#|\bGH(?=-\d)|:(?=\/\/)|\bwww(?=\.)/gi;
const CLOSING =
  /\b(c(?=los(e[sd]?|ing)\b)|f(?=ix(e[sd]|ing)?\b)|r(?=esolv(e[sd]?|ing)\b))(?=\w+:?\s+\S*(#|GH-|\/issues\/)\d)/gi;
const ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;' };

function clean(text: string): string {
  return escapeControls(redactUrls(text));
}

/**
 * Escapes upstream's text as one line of prose, so that it cannot become markup, a link, a mention or an issue
 * reference.
 */
export function escapeText(text: string): string {
  return clean(text)
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/[\\`*[\]|~$]|(?<![a-z\d])_|_(?![a-z\d])|^[-+=]|(?<=^\d+)[.)]/gi, '\\$&')
    .replace(/[<>&]/g, (character) => ENTITIES[character] ?? '')
    .replace(AUTOLINK, `$&${JOINER}`);
}

/** A run of backticks longer than any in the text. */
function chooseFence(text: string, least: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}

/**
 * A code span. GitHub links nothing in code, so the text stays fit for copying. Only phrases that would close an issue
 * are broken up.
 */
export function toCode(text: string): string {
  const line = clean(text).replaceAll('\n', '\\n').replace(CLOSING, `$&${JOINER}`) || ' ';
  const fence = chooseFence(line, 1);
  const padding = line.includes('`') ? ' ' : '';
  return `${fence}${padding}${line}${padding}${fence}`;
}

export function toCodeBlock(text: string): string {
  const block = clean(text).replace(CLOSING, `$&${JOINER}`);
  const fence = chooseFence(block, 3);
  return `${fence}text\n${block}\n${fence}`;
}
