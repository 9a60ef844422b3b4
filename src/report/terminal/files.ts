import type { Outcome, PlanFile } from '../../plan/types.js';
import { isRegenerated, keepsOurs, takesTheirs } from '../../project/manifest/strategies.js';
import { bold, dim, showPath } from '../../system/text/terminal.js';
import { count } from '../../system/text/words.js';
import { isResolverFile } from '../insight/risk.js';
import { describeReason, IN_ANOTHER_STEP } from '../methods.js';
import { DECIDED_BY_HAND, GROUP_TITLES, isRoutine } from '../phrases.js';
import { groupPaths, nameEveryPath } from './names.js';
import { type Foldable, type Page, renderWhole } from './page.js';
import { indent, joinSections, renderList, renderRows } from './sections.js';

export function describeFile(file: PlanFile): string {
  const { path, intent, outcome, notes = [] } = file;
  const extra = outcome === 'conflict' ? [...(intent ? [`intent: ${intent}`] : []), ...notes] : [];
  return [`${showPath(path)}  ${dim(describeReason(file))}`, ...extra.map((line) => indent(dim(line)))].join('\n');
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

/** What a removal takes out was not removed by upstream. */
function chooseLabels(removal: boolean): Record<Outcome, string> {
  return removal ? { ...OUTCOME_LABELS, 'removed-upstream': 'removed' } : OUTCOME_LABELS;
}

/** `16 files: 1 in conflict, 12 updated, 3 new`. `open` are the conflicts that are not resolved yet. */
export function renderTotals(files: PlanFile[], open: string[], removal = false): string {
  const labels = chooseLabels(removal);
  const waiting = new Set(open);
  const totals = new Map([labels.conflict, 'resolved by hand', ...Object.values(labels)].map((label) => [label, 0]));
  for (const { outcome, path } of files) {
    const label = outcome === 'conflict' && !waiting.has(path) ? 'resolved by hand' : labels[outcome];
    totals.set(label, (totals.get(label) ?? 0) + 1);
  }
  const parts = [...totals].filter(([, amount]) => amount > 0).map(([label, amount]) => `${amount} ${label}`);
  return `${count(files.length, 'file')}${parts.length > 0 ? `: ${parts.join(', ')}` : ''}`;
}

/** One way in which a file can lose a side's change. */
interface LossKind {
  title: string;
  applies: (file: PlanFile) => boolean;
  /** The labels under which a short page names the file. Default: the title. */
  label?: (file: PlanFile) => string[];
  describe?: (file: PlanFile) => string;
}

/** The methods that settle a conflict by giving up one side's change, each with its label on a short page. */
const ONE_SIDED_METHODS: Record<string, string> = {
  'contained-addition': 'The shorter of two additions dropped',
  deletion: 'Deleted by one side, and only tidied by the other',
  'dependency-version': 'The lower of two versions dropped',
  'package-version': 'The lower of two versions dropped',
  'dependency-removed': 'A dependency stays removed, though upstream changed it',
};

function labelOneSided({ resolutions = [] }: PlanFile): string[] {
  // Without a detail, the method had no change to give up.
  return resolutions.flatMap(({ method, detail }) => (detail && ONE_SIDED_METHODS[method]) || []);
}

/** The reason of a file that is still a conflict says nothing of what was dropped. */
function describeAsSettled(file: PlanFile): string {
  return describeFile({ ...file, outcome: 'settled' });
}

const LOSS_KINDS: LossKind[] = [
  { title: 'Your version replaced', applies: (file) => file.outcome === 'overwritten' && !takesTheirs(file.strategy) },
  {
    title: 'Your edits discarded by accept-upstream',
    applies: (file) => file.outcome === 'overwritten' && takesTheirs(file.strategy),
  },
  {
    title: 'Changes dropped by onConflict or keys',
    applies: (file) => file.dropped !== undefined,
    label: ({ dropped = [] }) =>
      dropped.map(({ rule, side, what }) => {
        return `${side === 'ours' ? 'Your' : "Upstream's"} ${rule === 'keys' ? what : 'side'} dropped by ${rule}`;
      }),
    describe: describeAsSettled,
  },
  {
    title: 'Conflicts settled automatically, for one side',
    applies: (file) => labelOneSided(file).length > 0,
    label: labelOneSided,
    describe: describeAsSettled,
  },
  {
    title: 'Upstream changes passed over',
    applies: (file) => file.outcome === 'held-back',
    label: (file) => [`Upstream changes passed over ${describeHold(file)}`],
  },
  { title: 'Still deleted, though upstream changed them', applies: (file) => file.outcome === 'deleted-by-you' },
  { title: 'Left out, to be offered again', applies: (file) => file.outcome === 'deferred' },
  {
    title: 'Changed by one step, and passed over by another',
    applies: (file) => file.reason.includes(IN_ANOTHER_STEP),
  },
  { title: 'Staged by you against their rules', applies: (file) => file.reason === DECIDED_BY_HAND },
];

function describeHold({ strategy, regenerate }: PlanFile): string {
  if (regenerate || isRegenerated(strategy)) return 'in files that are regenerated';
  return keepsOurs(strategy) ? `by ${strategy}` : 'with something that you removed or protect';
}

export function hasLoss(file: PlanFile): boolean {
  return LOSS_KINDS.some(({ applies }) => applies(file));
}

/** The files in which a side's change was lost or overruled. Every form of this section names each of them. */
export function renderLosses(files: PlanFile[]): Foldable | undefined {
  const kinds = LOSS_KINDS.map((kind) => ({ ...kind, files: files.filter(kind.applies) }));
  const lists = kinds.map(({ title, files, describe = describeFile }) => renderRows(title, files.map(describe)));
  const groups = groupPaths(
    kinds.flatMap(({ title, files, label }) =>
      files.flatMap((file) => (label?.(file) ?? [title]).map((text) => ({ label: text, path: file.path }))),
    ),
  );
  if (groups.length === 0) return undefined;
  const shorten = (width: number): string[] =>
    nameEveryPath(groups, width).map((lines) => [bold('Lost or overruled'), ...lines].join('\n'));
  return { whole: renderWhole(joinSections(...lists)), shorten };
}

/** The conflicts that the engine or the user's resolver settled, and how. `renderLosses` has those that cost a change. */
export function renderSettled(files: PlanFile[]): Page {
  const settled = files.filter(
    (file) => file.outcome === 'settled' && !file.dropped && labelOneSided(file).length === 0,
  );
  const byEngine = settled.filter((file) => !isResolverFile(file));
  return joinSections(
    renderList(GROUP_TITLES.resolver, settled.filter(isResolverFile).map(describeFile), { clip: true }),
    renderList('Conflicts settled automatically', byEngine.map(describeFile), {
      count: `settled conflicts (${byEngine.length})`,
    }),
  );
}

/** The files that ask nothing of the user. The totals count them, and only `--all` lists them. */
export function renderRoutine(files: PlanFile[], open: string[], removal = false): Foldable | undefined {
  const labels = chooseLabels(removal);
  const rows = files.flatMap(({ path, outcome }) => {
    if (outcome === 'conflict' && !open.includes(path)) return `${showPath(path)}  ${dim('resolved by hand')}`;
    return isRoutine(outcome) ? `${showPath(path)}  ${dim(labels[outcome])}` : [];
  });
  return renderList('Other files', rows, { onRequest: true });
}

export function renderConflicts(conflicts: string[], files: PlanFile[], title = 'Conflicts'): Foldable | undefined {
  const planned = new Map(
    files.filter((file) => file.outcome === 'conflict').map((file) => [file.path, describeFile(file)]),
  );
  const rows = conflicts.map((path) => planned.get(path) ?? showPath(path));
  return renderList(title, rows, { least: 3, clip: true });
}
