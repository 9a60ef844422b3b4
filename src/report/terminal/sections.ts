import { canAccept, type Finding, type ManifestEdit, type Verdict, type Violation } from '../../audit/types.js';
import type { Outcome, PlanFile } from '../../plan/types.js';
import { takesTheirs } from '../../project/manifest/strategies.js';
import type { Notice } from '../../system/notice.js';
import { bold, dim, red, showPath, yellow } from '../../system/text/terminal.js';
import { count } from '../../system/text/words.js';
import type { Problem } from '../result.js';

/** Rows of a group that are shown before "and N more". */
const SHOWN = 12;

/** Blocks of text with a blank line between them. Empty ones are left out. */
export function joinSections(...sections: (string | undefined | false | null)[]): string {
  return sections.filter(Boolean).join('\n\n');
}

export function indent(text: string, prefix = '  '): string {
  return text.replace(/^/gm, prefix);
}

export function renderList(title: string, rows: string[], limit = SHOWN): string | undefined {
  if (rows.length === 0) return undefined;
  const more = rows.length > limit ? [dim(`and ${rows.length - limit} more (--json lists them all)`)] : [];
  return [bold(title), ...[...rows.slice(0, limit), ...more].map((row) => indent(row))].join('\n');
}

export function renderNext(...commands: string[]): string {
  return `${bold('Next')}\n${commands.map((command) => indent(command)).join('\n')}`;
}

export function renderNotices(notices: Notice[]): string {
  return notices
    .map(({ message, hints = [] }) =>
      [`${yellow('Note:')} ${message}`, ...hints.map((hint) => indent(hint))].join('\n'),
    )
    .join('\n');
}

export function renderProblem(problem: Problem | undefined): string | undefined {
  return problem && [red(problem.message), ...problem.hints.map((hint) => indent(hint))].join('\n');
}

export function describeFile({ path, reason, intent, outcome, notes = [] }: PlanFile): string {
  const extra = outcome === 'conflict' ? [...(intent ? [`intent: ${intent}`] : []), ...notes] : [];
  return [`${showPath(path)}  ${dim(reason)}`, ...extra.map((line) => indent(dim(line)))].join('\n');
}

export const OUTCOME_LABELS: Record<Outcome, string> = {
  conflict: 'in conflict',
  settled: 'settled',
  merged: 'merged',
  updated: 'updated',
  new: 'new',
  'removed-upstream': 'removed upstream',
  'held-back': 'held back by a rule',
  overwritten: 'overwritten',
  'deleted-by-you': 'deleted by you',
  deferred: 'left out',
  unchanged: 'already there',
};

/** `16 files: 1 in conflict, 12 updated, 3 new`. `open` are the conflicts that are not resolved yet. */
export function renderTotals(files: PlanFile[], open: string[], removal = false): string {
  const labels = removal ? { ...OUTCOME_LABELS, 'removed-upstream': 'removed' } : OUTCOME_LABELS;
  const waiting = new Set(open);
  const totals = new Map([labels.conflict, 'resolved by hand', ...Object.values(labels)].map((label) => [label, 0]));
  for (const { outcome, path } of files) {
    const label = outcome === 'conflict' && !waiting.has(path) ? 'resolved by hand' : labels[outcome];
    totals.set(label, (totals.get(label) ?? 0) + 1);
  }
  const parts = [...totals].filter(([, amount]) => amount > 0).map(([label, amount]) => `${amount} ${label}`);
  return `${count(files.length, 'file')}${parts.length > 0 ? `: ${parts.join(', ')}` : ''}`;
}

const NOTEWORTHY: [Outcome, string][] = [
  ['overwritten', 'Your edits discarded by accept-upstream'],
  ['held-back', 'Upstream changes passed over'],
  ['deleted-by-you', 'Still deleted, though upstream changed them'],
  ['deferred', 'Left out, to be offered again'],
  ['settled', 'Conflicts settled automatically'],
];

/** What the rules and the engine did: everything that git alone would have done differently. */
export function renderRuleEffects(files: PlanFile[], limit?: number): string {
  const replaced = files.filter(({ outcome, strategy }) => outcome === 'overwritten' && !takesTheirs(strategy));
  const dropped = files.filter((file) => file.dropped && file.outcome === 'settled');
  const others = files.filter((file) => !replaced.includes(file) && !dropped.includes(file));
  const groups = NOTEWORTHY.map(([outcome, title]) =>
    renderList(title, others.filter((file) => file.outcome === outcome).map(describeFile), limit),
  );
  return joinSections(
    renderList('Your version replaced', replaced.map(describeFile), limit),
    renderList('Changes dropped by onConflict or keys', dropped.map(describeFile), limit),
    ...groups,
  );
}

export function renderConflicts(conflicts: string[], files: PlanFile[]): string | undefined {
  const planned = new Map(
    files.filter((file) => file.outcome === 'conflict').map((file) => [file.path, describeFile(file)]),
  );
  return renderList(
    'Conflicts',
    conflicts.map((path) => planned.get(path) ?? showPath(path)),
    50,
  );
}

export function describeViolation({ kind, path, pattern, intent, line, movedTo }: Violation): string {
  const place = `${path === null ? 'no tracked file' : showPath(path)}${line ? `:${line}` : ''}`;
  if (kind === 'conflict-markers') return `${place}  leftover conflict marker  ${dim(pattern)}`;
  const loss = kind === 'missing-file' ? 'is missing, and with it' : 'no longer holds';
  const verb = path === null || kind === 'forbidden-pattern' ? 'holds' : loss;
  const notes = [movedTo && `it has moved to ${showPath(movedTo)}`, intent && dim(`intent: ${intent}`)];
  return [`${place} ${verb}  ${red(showPath(pattern))}`, ...notes.flatMap((note) => (note ? indent(note) : []))].join(
    '\n',
  );
}

export function describeFinding({ kind, path, line, message }: Finding): string {
  return `${showPath(path)}${line ? `:${line}` : ''}  ${dim(kind)}  ${message}`;
}

export function renderManifestEdit(edit: ManifestEdit | undefined): string | undefined {
  return edit && renderList(yellow(`Your edit to ${edit.file} is obeyed`), edit.changes.map(showPath), 50);
}

function renderAcceptHint({ violations, findings }: Verdict): string {
  const lost = violations.filter(({ kind }) => kind === 'lost-pattern' || kind === 'missing-file');
  const effects = [
    lost.some(({ movedTo }) => movedTo) && 'moves the rule of a pattern that has moved',
    lost.some(({ movedTo }) => !movedTo) && 'takes a lost pattern out of the manifest',
    violations.some(({ kind }) => kind === 'forbidden-pattern') && 'allows a listed mustNotAppear pattern from now on',
    findings.length > 0 && 'acknowledges the findings',
  ];
  return `If you meant it, run ${bold('forkline accept [path...]')}. It ${effects.filter(Boolean).join(', and ')}.`;
}

export function renderVerdict({ violations, findings, accepted = [], manifestEdit }: Verdict): string {
  const list = (title: string, ...kinds: Violation['kind'][]): string | undefined =>
    renderList(title, violations.filter(({ kind }) => kinds.includes(kind)).map(describeViolation), 100);
  const warnings = findings.filter(({ severity }) => severity === 'warn');
  const isMigration = ({ kind }: Finding): boolean => kind === 'migration';
  return joinSections(
    renderManifestEdit(manifestEdit),
    list('Lost mustPreserve patterns', 'lost-pattern', 'missing-file'),
    list('mustNotAppear patterns that appear', 'forbidden-pattern'),
    list('Leftover conflict markers', 'conflict-markers'),
    renderList('Broken by this merge', findings.filter((one) => one.severity === 'block').map(describeFinding), 50),
    renderList('Migrations to look at', warnings.filter(isMigration).map(describeFinding), 100),
    renderList('Worth a look', warnings.filter((one) => !isMigration(one)).map(describeFinding)),
    canAccept({ violations, findings }) && renderAcceptHint({ violations, findings }),
    accepted.length > 0 && dim(`You have accepted ${count(accepted.length, 'finding')}.`),
  );
}
