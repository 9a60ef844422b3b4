import { canAccept, type Finding, type Verdict, type Violation } from '../../audit/types.js';
import { bold, dim, red, showPath, yellow } from '../../system/text/terminal.js';
import { count } from '../../system/text/words.js';
import { groupBy, groupPaths, nameEveryPath, packWords } from './names.js';
import type { Foldable, Page } from './page.js';
import { indent, joinSections, renderList, renderRows, shortenRows } from './sections.js';

/** The kinds of finding that tell of a lost change, each with the label under which a short page names its files. */
const LOSS_LABELS: Record<string, string> = {
  'lost-lines': 'Lines that you added are gone from',
  'returned-lines': 'What you removed is back in',
  'dropped-upstream': "A change of upstream's is missing from",
  'commented-pattern': 'A mustPreserve pattern is only in a comment in',
};

export function describePlace({ path, line }: Pick<Violation, 'path' | 'line'>): string {
  return `${path === null ? 'no tracked file' : showPath(path)}${line ? `:${line}` : ''}`;
}

function describeBreach(violation: Violation): string {
  const { kind, path } = violation;
  const loss = kind === 'missing-file' ? 'is missing, and with it' : 'no longer holds';
  return `${describePlace(violation)} ${path === null || kind === 'forbidden-pattern' ? 'holds' : loss}`;
}

function describeViolation(violation: Violation): string {
  const { kind, pattern, intent, movedTo } = violation;
  if (kind === 'conflict-markers') return `${describePlace(violation)}  leftover conflict marker  ${dim(pattern)}`;
  const notes = [movedTo && `it has moved to ${showPath(movedTo)}`, intent && dim(`intent: ${intent}`)];
  const row = `${describeBreach(violation)}  ${red(showPath(pattern))}`;
  return [row, ...notes.flatMap((note) => (note ? indent(note) : []))].join('\n');
}

/** Every form of this section names each pattern and its file. */
function renderPatterns(title: string, violations: Violation[]): Foldable | undefined {
  const whole = renderRows(title, violations.map(describeViolation));
  const name = ({ pattern, movedTo }: Violation): string =>
    red(showPath(pattern)) + (movedTo ? ` (moved to ${showPath(movedTo)})` : '');
  const shorten = (width: number): string[] => {
    const rows = [...groupBy(violations, describeBreach)].flatMap(([breach, members]) =>
      packWords(`  ${breach} `, members.map(name), width),
    );
    return [[bold(title), ...rows].join('\n')];
  };
  return whole ? { whole, shorten } : undefined;
}

function describeFinding(finding: Finding): string {
  return `${describePlace(finding)}  ${dim(finding.kind)}  ${finding.message}`;
}

function labelLoss({ kind, message }: Finding): string | undefined {
  const isFix = kind === 'dropped-upstream' && message.startsWith('security fix');
  return isFix ? "A security fix of upstream's is missing from" : LOSS_LABELS[kind];
}

/** How many findings of a loss a short form can quote in full. It always quotes the first, which matters most. */
const QUOTED_LOSSES = [1, 2, 3, 4, 5, 6];

/** A short form may count some findings, but it names the file of each one that tells of a lost change. */
export function renderFindings(title: string, findings: Finding[]): Foldable | undefined {
  const whole = renderRows(title, findings.map(describeFinding));
  const losses = findings.filter(labelLoss);
  const others = findings.filter((finding) => !labelLoss(finding)).map(describeFinding);
  const shorten = (width: number): string[] => {
    const write = (quoted: number, rows: string[]): string => {
      const rest = losses.slice(quoted).map((finding) => ({ label: labelLoss(finding) ?? '', path: finding.path }));
      const [named] = nameEveryPath(groupPaths(rest), width);
      const quotes = losses.slice(0, quoted).map((finding) => indent(describeFinding(finding)));
      return [bold(title), ...quotes, ...named, ...rows.map((row) => indent(row))].join('\n');
    };
    const beginnings = shortenRows(others, width, {
      least: findings.some(({ severity }) => severity === 'block') ? 3 : 1,
    });
    return [...beginnings.map((rows) => write(1, rows)), ...QUOTED_LOSSES.map((quoted) => write(quoted, others))];
  };
  return whole ? { whole, shorten } : undefined;
}

function renderAccepted(accepted: Finding[]): Foldable | undefined {
  const title = `You have accepted ${count(accepted.length, 'finding')}.`;
  const section = renderFindings(title, accepted);
  if (!section || accepted.some(labelLoss)) return section;
  return { whole: section.whole, shorten: () => [dim(title)], onRequest: true };
}

function renderAcceptHint({ violations, findings }: Verdict): string | undefined {
  if (!canAccept({ violations, findings })) return undefined;
  const lost = violations.filter(({ kind }) => kind === 'lost-pattern' || kind === 'missing-file');
  const effects = [
    lost.some(({ movedTo }) => movedTo) && 'moves the rule of a pattern that has moved',
    lost.some(({ movedTo }) => !movedTo) && 'takes a lost pattern out of the manifest',
    violations.some(({ kind }) => kind === 'forbidden-pattern') && 'allows a listed mustNotAppear pattern from now on',
    findings.length > 0 && 'acknowledges the findings',
  ];
  return `If you meant it, run ${bold('forkline accept [path...]')}. It ${effects.filter(Boolean).join(', and ')}.`;
}

/** The violations and findings alone, for a merge that has not begun: nothing can be accepted yet. */
export function renderFaults({ violations, findings, accepted = [], manifestEdit }: Verdict): Page {
  const ofKind = (...kinds: Violation['kind'][]): Violation[] => violations.filter(({ kind }) => kinds.includes(kind));
  const blocking = findings.filter(({ severity }) => severity === 'block');
  const migrations = findings.filter(({ severity, kind }) => severity === 'warn' && kind === 'migration');
  const warnings = findings.filter(({ severity, kind }) => severity === 'warn' && kind !== 'migration');
  return joinSections(
    manifestEdit &&
      renderRows(yellow(`Your edit to ${manifestEdit.file} is obeyed`), manifestEdit.changes.map(showPath)),
    renderPatterns('Lost mustPreserve patterns', ofKind('lost-pattern', 'missing-file')),
    renderPatterns('mustNotAppear patterns that appear', ofKind('forbidden-pattern')),
    renderList('Leftover conflict markers', ofKind('conflict-markers').map(describeViolation)),
    renderFindings('Broken by this merge', blocking),
    renderFindings('Migrations to look at', migrations),
    renderFindings('Worth a look', warnings),
    renderAccepted(accepted),
  );
}

export function renderVerdict(verdict: Verdict): Page {
  return joinSections(renderFaults(verdict), renderAcceptHint(verdict));
}
