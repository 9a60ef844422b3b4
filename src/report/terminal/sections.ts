import type { Notice } from '../../system/notice.js';
import { bold, clipText, dim, red, yellow } from '../../system/text/terminal.js';
import type { Problem } from '../result.js';
import { type Foldable, NEXT_TITLE, type Page, SCREEN } from './page.js';

export type Section = Page | Page[number] | undefined | false | null;

/** Makes one page of sections, and of the sections of other pages. Empty ones are left out. */
export function joinSections(...sections: Section[]): Page {
  return sections.flatMap((section) => section || []);
}

export function indent(text: string, prefix = '  '): string {
  return text.replace(/^/gm, prefix);
}

/** A title above indented rows, for a list that is never shortened. */
export function renderRows(title: string, rows: string[]): string | undefined {
  return rows.length > 0 ? [bold(title), ...rows.map((row) => indent(row))].join('\n') : undefined;
}

export interface ListOptions extends Pick<Foldable, 'count' | 'onRequest'> {
  /** The rows of its shortest form. */
  least?: number;
  /** In a shortened list, each row is cut to one line. */
  clip?: boolean;
  /** Says more about the rows from this index on than how many they are. */
  describeRest?: (from: number) => string;
}

/** A list that shows as many of its first rows as there is room for. */
export function renderList(title: string, rows: string[], options: ListOptions = {}): Foldable | undefined {
  const { count, onRequest } = options;
  const whole = renderRows(title, rows);
  const shorten = (width: number): string[] =>
    shortenRows(rows, width, options).map((shown) => renderRows(title, shown) ?? '');
  return whole ? { whole, count, onRequest, shorten: onRequest ? undefined : shorten } : undefined;
}

/** Ever longer beginnings of a list, each with a last row that counts the rest. */
export function shortenRows(rows: string[], width: number, options: ListOptions): string[][] {
  const { least = 2, clip, describeRest } = options;
  const first = rows.slice(0, SCREEN.lines).map((row) => (clip ? clipText(row.split('\n')[0] ?? '', width - 2) : row));
  const forms: string[][] = [];
  // One more row takes no more room than "and 1 more" does.
  for (let shown = least; shown < Math.min(rows.length - 1, SCREEN.lines); shown++) {
    const rest = `and ${rows.length - shown} more${describeRest?.(shown) ?? ''}`;
    forms.push([...first.slice(0, shown), dim(clipText(rest, width - 2))]);
  }
  return first.length === rows.length ? [...forms, first] : forms;
}

export function renderNext(...commands: string[]): string {
  return `${NEXT_TITLE}\n${commands.map((command) => indent(command)).join('\n')}`;
}

/** The next step, with the commands' comments in one column. */
export function renderCommands(...rows: [command: string, comment?: string][]): string | undefined {
  const width = Math.max(0, ...rows.map(([command, comment]) => (comment ? command.length : 0)));
  const lines = rows.map(([command, comment]) => {
    if (!comment) return command;
    return command ? `${command.padEnd(width)}   ${dim(`# ${comment}`)}` : dim(`# ${comment}`);
  });
  return lines.length > 0 ? renderNext(...lines) : undefined;
}

/** Notices that can come by the dozen, and that tell of no loss. Any other is always shown. */
const ROUTINE_NOTICES = [
  'exclude-unmatched',
  'hop-description',
  'pick-follows-others',
  'rule-moved',
  'rule-outside-folder',
  'rule-unmatched',
  'skill-in-core',
  'skill-installed',
  'transform-unmatched',
];

export function describeNotice({ message, hints = [] }: Notice): string {
  return [`${yellow('Note:')} ${message}`, ...hints.map((hint) => indent(hint))].join('\n');
}

export function renderNotices(notices: Notice[]): Foldable | undefined {
  if (notices.length === 0) return undefined;
  const routine = notices.filter(({ code }) => ROUTINE_NOTICES.includes(code));
  const others = notices.filter((notice) => !routine.includes(notice)).map(describeNotice);
  const shorten = (width: number): string[] =>
    shortenRows(routine.map(describeNotice), width, {}).map((shown) => [...others, ...shown].join('\n'));
  return { whole: notices.map(describeNotice).join('\n'), shorten };
}

export function renderProblem(problem: Problem | undefined): string | undefined {
  return problem && [red(problem.message), ...problem.hints.map((hint) => indent(hint))].join('\n');
}
