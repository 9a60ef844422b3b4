import { count, shortId } from '../../system/text/words.js';
import { writeExplanation } from '../conflicts/outline.js';
import type { ExplainedConflict } from '../conflicts/types.js';
import { COMMIT_KINDS } from '../insight/commits.js';
import { describeReason } from '../methods.js';
import {
  COMMIT_TITLES,
  describeCheck,
  describeStatus,
  explainMissingChecks,
  type Group,
  groupFiles,
  isRoutine,
  listCallouts,
  listConcerns,
  listProblems,
  titleOf,
} from '../phrases.js';
import type { Report, ReportFile, Task } from '../views.js';
import { escapeText, toCode, toCodeBlock } from './escape.js';
import { fitSections, type Section } from './fit.js';

export interface MarkdownOptions {
  /** The maximum size in UTF-8 bytes. The least important sections are shortened first. */
  limit?: number;
  /** `false` leaves out where the worktree and logs are, for readers on another machine. */
  local?: boolean;
}

const WEIGHT = { vital: 50, notable: 5, routine: 1 };
const LONGEST_LINE = 400;
/** How much of a conflict's explanation is shown: rows of each diff, and lines in all. */
const EXPLAINED = { rows: 3, lines: 60 };
const NOT_APPLIED: Group[] = ['conflict', 'deferred', 'held-back', 'deleted-by-you'];

/** The report as GitHub-flavoured Markdown. Everything that upstream wrote is escaped. */
export function renderMarkdown(report: Report, { limit, local = true }: MarkdownOptions = {}): string {
  const groups = groupFiles(report.files);
  const listGroups = (wanted: (group: Group) => boolean): Section[] =>
    groups.filter(([group]) => wanted(group)).map(([group, files]) => listFiles(report, group, files));
  const sections = [
    listRows('What is wrong', WEIGHT.vital, describeProblems(report)),
    listManifestEdit(report),
    ...listGroups((group) => group === 'conflict'),
    foldRows('Why they conflict', WEIGHT.notable, (report.explanations ?? []).map(explainFile)),
    listRows('Follow-up', WEIGHT.vital, report.followUps.map(describeTask('- [ ]'))),
    ...listChecks(report, local),
    listRows('Steps', WEIGHT.vital, report.steps.length > 1 ? report.steps.map(describeStep) : []),
    ...listCallouts(report.callouts).map(({ title, items }) =>
      listRows(
        title,
        WEIGHT.notable,
        items.map(({ name, detail }) => `- ${code(name)} ${prose(detail)}`.trimEnd()),
      ),
    ),
    listRows('Notes', WEIGHT.notable, report.notices.map(describeNotice)),
    ...listGroups((group) => group !== 'conflict'),
    ...listNews(report),
    listRows('How to undo', WEIGHT.vital, report.undo.map(describeTask('-'))),
  ];
  return fitSections(
    renderHead(report, local),
    sections.filter(({ rows }) => rows.length > 0),
    limit,
  );
}

function shorten(text: string): string {
  return text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text;
}

function prose(text: string): string {
  return escapeText(shorten(text));
}

function code(text: string): string {
  return toCode(shorten(text));
}

function renderHead(report: Report, local: boolean): string {
  const { verdict, detail } = describeStatus(report);
  const { base, target, branch, worktree, risk, behind, files, status } = report;
  const range = base && target ? ` (${code(`${shortId(base)}..${shortId(target)}`)})` : '';
  const open = ['ready', 'conflicts', 'failed', 'interrupted'].includes(status);
  const facts = [
    `- **Risk: ${risk.level}**: ${prose(risk.reason)}`,
    `- ${count(behind, 'upstream commit')}, ${count(files.length, 'file')}${range}`,
    ...(open && branch ? [`- On ${code(branch)}${local && worktree ? `, in ${code(worktree)}` : ''}`] : []),
  ];
  const summary = status === 'up-to-date' ? [] : [facts.join('\n')];
  return [`# ${prose(report.title)}`, `**${verdict}.** ${prose(detail)}`, ...summary].join('\n\n');
}

function listRows(title: string, weight: number, rows: string[]): Section {
  return { weight, rows, render: (shown, more) => [`## ${title}`, shown.join('\n'), ...more].join('\n\n') };
}

function foldRows(title: string, weight: number, rows: string[], wrap = (text: string) => text): Section {
  const render: Section['render'] = (shown, more) =>
    [`<details><summary>${title}</summary>`, wrap(shown.join('\n')), ...more, '</details>'].join('\n\n');
  return { weight, rows, render };
}

function describeTask(bullet: string): (task: Task) => string {
  return ({ text, command }) => `${bullet} ${prose(text)}${command ? `: ${code(command)}` : ''}`;
}

function describeNotice({ message, hints = [] }: { message: string; hints?: string[] }): string {
  return [`- ${prose(message)}`, ...hints.map((hint) => `  - ${prose(hint)}`)].join('\n');
}

function describeStep({ title, outcome }: Report['steps'][number]): string {
  return `- ${prose(title)}: ${outcome.replaceAll('-', ' ')}`;
}

function describeProblems(report: Report): string[] {
  return [
    ...listProblems(report).map(describeNotice),
    ...listConcerns(report).map(({ blocks, place, message, quote }) =>
      [
        `- ${blocks ? '**Blocks:**' : 'Worth a look:'}`,
        ...(place ? [code(place)] : []),
        quote ? `${prose(message)}: ${code(quote)}` : prose(message),
      ].join(' '),
    ),
  ];
}

function listFiles(report: Report, group: Group, files: ReportFile[]): Section {
  const routine = isRoutine(group);
  const box = report.source === 'plan' ? '' : NOT_APPLIED.includes(group) ? '[ ] ' : '[x] ';
  const rows = files.map((file) => {
    const { path, intent, risk, riskReason, notes = [], upstreamChange } = file;
    const why = routine && upstreamChange !== 'renamed' ? '' : `: ${prose(describeReason(file))}`;
    const rating = routine && risk !== 'low' ? ` (**${risk} risk**: ${prose(riskReason)})` : '';
    const details = routine ? [] : [...(intent ? [`Intent: ${intent}`] : []), ...notes];
    return [`- ${box}${code(path)}${why}${rating}`, ...details.map((line) => `  - ${prose(line)}`)].join('\n');
  });
  const title = `${titleOf(group, report)} (${files.length})`;
  if (routine) return foldRows(title, WEIGHT.routine, rows);
  return listRows(title, group === 'conflict' || group === 'resolver' ? WEIGHT.vital : WEIGHT.notable, rows);
}

function listManifestEdit({ manifestEdit }: Report): Section {
  const rows = manifestEdit?.changes.map((change) => `- ${code(change)}`) ?? [];
  return listRows(`Your edit to ${code(manifestEdit?.file ?? '')} is obeyed`, WEIGHT.vital, rows);
}

function explainFile(conflict: ExplainedConflict): string {
  const lines = writeExplanation(conflict, EXPLAINED.rows).split('\n');
  const shown = lines.length > EXPLAINED.lines ? [...lines.slice(0, EXPLAINED.lines), '…'] : lines;
  return `${code(conflict.path)}\n\n${toCodeBlock(shown.map(shorten).join('\n'))}\n`;
}

function listChecks(report: Report, local: boolean): Section[] {
  if (report.source === 'plan') return [];
  if (report.checks.length === 0) return [listRows('Checks', WEIGHT.vital, [explainMissingChecks(report)])];
  const rows = report.checks.map((check) => {
    const { before, after, time } = describeCheck(check);
    return `| ${prose(check.name)} | ${before} | ${check.status === 'failed' ? `**${after}**` : after} | ${time} |`;
  });
  const head = ['## Checks', '', '| Check | Before | After | Time |', '| --- | --- | --- | --: |'];
  const render: Section['render'] = (shown, more) => [[...head, ...shown].join('\n'), ...more].join('\n\n');
  const outputs = report.checks
    .filter(({ ok }) => !ok)
    .map(({ name, tail = '', log }) => {
      // Last line first, so that shortening keeps the end of the output.
      const lines = tail.split('\n').map(shorten).reverse();
      const wrap = (text: string): string =>
        `${prose(name)}${local ? `, from ${code(log)}` : ''}\n\n${toCodeBlock(text.split('\n').reverse().join('\n'))}`;
      return foldRows('The end of a failed check’s output', WEIGHT.notable, tail ? lines : [], wrap);
    });
  return [{ weight: WEIGHT.vital, rows, render }, ...outputs];
}

function listNews({ commits, changelog }: Report): Section[] {
  const lists = COMMIT_KINDS.map((kind) => {
    const rows = commits[kind].map(({ id, subject }) => `- ${code(shortId(id))} ${prose(subject)}`);
    const title = `Upstream commits: ${COMMIT_TITLES[kind].toLowerCase()} (${rows.length})`;
    return kind === 'breaking' || kind === 'security'
      ? listRows(title, WEIGHT.notable, rows)
      : foldRows(title, WEIGHT.routine, rows);
  });
  const logs = changelog.map(({ path, text }) => {
    const wrap = (shown: string): string => `${code(path)}\n\n${toCodeBlock(shown)}`;
    return foldRows('New in the changelog', WEIGHT.routine, text.split('\n').map(shorten), wrap);
  });
  return [...lists, ...logs];
}
