import { bold, dim, measureText } from '../../system/text/terminal.js';

// A command describes its output as a page of sections, and this file alone decides how much of each is shown.

/** A section that can be shown in less room. */
export interface Foldable {
  whole: string;
  /** Its shorter forms for a screen of this width, the shortest first. */
  shorten?: (width: number) => string[];
  /** Stands for the section when there is no room, as in `new dependencies (7)`. Without it, some form is always shown. */
  count?: string;
  /** It stays in its shortest form however much room there is. With no form and no count, only `--all` mentions it. */
  onRequest?: boolean;
}

/** Sections with a blank line between them. A string is always shown as it is. */
export type Page = (string | Foldable)[];

export const SCREEN = { lines: 24, columns: 100 };

/** Opens the section with the next step, which stays below the words on what was left out. */
export const NEXT_TITLE = bold('Next');

/** Hiding so few lines is not worth sending the reader to another command. */
const NOT_WORTH_HIDING = 3;

export interface Screen {
  width: number;
  /** The command that shows everything. */
  seeAll: string;
}

/** One section's forms, and the index of the one that is shown. */
interface Choice extends Pick<Foldable, 'count' | 'onRequest'> {
  forms: string[];
  shown: number;
}

export function renderWhole(page: Page): string {
  return joinBlocks(page.map((section) => (typeof section === 'string' ? section : section.whole)));
}

/** The lines that a text takes on a screen, where long ones wrap. */
export function countLines(text: string, width: number): number {
  return text.split('\n').reduce((sum, line) => sum + Math.max(1, Math.ceil(measureText(line) / width)), 0);
}

/**
 * Every section starts in its shortest form, even if that overruns the screen. The room that is left goes first to the
 * sections that are always shown, a little to each in turn, and then to those that a count can stand for.
 */
export function fitPage(page: Page, screen: Screen): { text: string; shortened: boolean } {
  const choices = page.map((section) => listForms(section, screen.width));
  const measure = (chosen: Choice[]): number => countLines(renderChoices(chosen, screen), screen.width);
  const growing = choices.filter(({ onRequest }) => !onRequest);
  const longest = choices.map((choice) => (choice.onRequest ? choice : { ...choice, shown: choice.forms.length - 1 }));
  const fits = (): boolean => measure(choices) <= SCREEN.lines;
  grow(
    growing.filter(({ count }) => !count),
    fits,
  );
  grow(
    growing.filter(({ count }) => count),
    fits,
  );
  const chosen = measure(longest) <= Math.max(SCREEN.lines, measure(choices) + NOT_WORTH_HIDING) ? longest : choices;
  return { text: renderChoices(chosen, screen), shortened: chosen.some(isShortened) };
}

function listForms(section: string | Foldable, width: number): Choice {
  if (typeof section === 'string') return { forms: [section], shown: 0 };
  const { whole, shorten, count, onRequest } = section;
  const shorter = (shorten?.(width) ?? []).filter((form) => form !== whole);
  const mayBeLeftOut = count || (onRequest && !shorten);
  return { forms: [...(mayBeLeftOut ? [''] : []), ...shorter, whole], shown: 0, count, onRequest };
}

function grow(choices: Choice[], fits: () => boolean): void {
  const growOne = (choice: Choice): boolean => {
    if (choice.shown === choice.forms.length - 1) return false;
    choice.shown++;
    if (fits()) return true;
    choice.shown--;
    return false;
  };
  for (let growing = choices; growing.length > 0; ) growing = growing.filter(growOne);
}

function isShortened({ forms, shown, count }: Choice): boolean {
  return shown < forms.length - 1 && Boolean(forms[shown] || count);
}

function renderChoices(choices: Choice[], { seeAll }: Screen): string {
  const blocks = choices.map(({ forms, shown }) => forms[shown] ?? '');
  if (!choices.some(isShortened)) return joinBlocks(blocks);
  const counts = [...new Set(choices.flatMap(({ count, shown }) => (count && shown === 0 ? count : [])))];
  const footer = [...(counts.length > 0 ? [`Not shown: ${counts.join(', ')}.`] : []), `To see everything: ${seeAll}`];
  const next = blocks.findLastIndex((block) => block.startsWith(NEXT_TITLE));
  return joinBlocks(blocks.toSpliced(next === -1 ? blocks.length : next, 0, dim(footer.join('\n'))));
}

function joinBlocks(blocks: string[]): string {
  return blocks.filter(Boolean).join('\n\n');
}
