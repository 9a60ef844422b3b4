import { canAccept, type Verdict } from '../audit/types.js';
import { count, listSome, quoteForShell } from '../system/text/words.js';
import { groupOf } from './phrases.js';
import type { Report, Task } from './views.js';

type Facts = Omit<Report, 'followUps' | 'undo'>;

/** What only an attempt's journal knows. */
export interface JournalFacts {
  next?: string;
  staleLockfiles?: string[];
  backup?: string;
  pushed?: boolean;
  saved?: string;
}

/** What is left for a person, in the order to do it. */
export function listFollowUps(report: Facts, journal: JournalFacts = {}): Task[] {
  const { status, conflicts } = report;
  if (status === 'up-to-date') return [];
  if (status === 'aborted' || status === 'rolled-back')
    return [{ text: 'See what is on offer now', command: formatCommand('status', report) }];
  const command = journal.next;
  const nextSteps: Partial<Record<Report['status'], Task[]>> = {
    planned: [{ text: 'Merge on a temporary branch, and validate it', command: command ?? 'forkline upgrade' }],
    conflicts: [
      { text: `Resolve ${count(conflicts.length, 'conflict')} on the temporary branch, then go on`, command },
    ],
    failed: [
      ...listAcceptance(report),
      { text: 'Mend what failed on the temporary branch, then validate again', command },
    ],
    interrupted: [{ text: 'Finish it', command }],
    ready: [{ text: `Move ${report.realBranch} to the validated commit`, command }],
    promoted: journal.pushed ? [] : [{ text: `Push ${report.realBranch}`, command: 'git push' }],
  };
  return [...listReviews(report), ...(nextSteps[status] ?? []), ...listChores(report, journal)];
}

function listAcceptance(verdict: Verdict): Task[] {
  const text = 'If you meant what is reported about patterns or by the audit, say so';
  return canAccept(verdict) ? [{ text, command: 'forkline accept' }] : [];
}

function listReviews({ files, callouts, commits, source, status }: Facts): Task[] {
  const countIn = (group: string): number => files.filter((file) => groupOf(file) === group).length;
  const command = source === 'attempt' && status === 'ready' ? 'forkline diff --resolved' : undefined;
  const reviews: [number, Task][] = [
    [commits.breaking.length, { text: `Read up on ${count(commits.breaking.length, 'breaking change')}` }],
    [countIn('resolver'), { text: `Review ${count(countIn('resolver'), 'file')} that your resolver wrote`, command }],
    [countIn('settled'), { text: `Review ${count(countIn('settled'), 'file')} settled automatically`, command }],
    [
      callouts.installScripts.length,
      { text: `Read ${count(callouts.installScripts.length, 'install script')} that upstream added or changed` },
    ],
  ];
  return reviews.filter(([amount]) => amount > 0).map(([, task]) => task);
}

/** Adds `--from-dir` for a project that takes its releases from a folder or a tarball. */
function formatCommand(name: string, { steps }: Facts): string {
  return `forkline ${name}${steps.some((step) => 'release' in step && step.release) ? ' --from-dir <release>' : ''}`;
}

function listChores(report: Facts, { staleLockfiles = [] }: JournalFacts): Task[] {
  const { files, callouts } = report;
  const { dependencies, envVars, migrations } = callouts;
  const deferred = files.filter((file) => file.outcome === 'deferred').length;
  const chores: [number, Task][] = [
    [dependencies.length + staleLockfiles.length, { text: 'Install dependencies again in your own checkout' }],
    [
      envVars.length,
      { text: `Set the new environment variables you need: ${listSome(envVars.map(({ name }) => name))}` },
    ],
    [migrations.length, { text: `Run ${count(migrations.length, 'new migration')}` }],
    [
      deferred,
      { text: `Later, take the ${count(deferred, 'file')} left out`, command: formatCommand('upgrade', report) },
    ],
  ];
  return chores.filter(([amount]) => amount > 0).map(([, task]) => task);
}

export function listUndoSteps({ status, branch, source }: Facts, { backup, saved }: JournalFacts = {}): Task[] {
  if (source === 'plan' || !branch || status === 'rolled-back') return [];
  if (status === 'aborted')
    return saved ? [{ text: 'See your work from this attempt', command: `git show ${quoteForShell(saved)}` }] : [];
  const command = 'forkline rollback';
  if (status === 'promoted')
    return [{ text: `Take it back out${backup ? `; the earlier commit is kept as ${backup}` : ''}`, command }];
  return [
    { text: 'Before promotion, drop the attempt', command: `forkline upgrade --abort ${quoteForShell(branch)}` },
    { text: 'After promotion, take it back out', command },
  ];
}
