import { compileKeys } from '../../project/manifest/globs.js';
import { renderMarkdown } from '../../report/markdown/render.js';
import type { UpgradeResult } from '../../report/result.js';
import type { Report } from '../../report/views.js';
import { count, quoteForShell, shortId } from '../../system/text/words.js';
import type { UpgradeOptions } from '../upgrade/upgrade.js';
import { CI_FILES } from './ci-files.js';

/** GitHub takes 65,536 characters. The rest is room for the line that the publish stage adds. */
const BODY_BYTES = 65_000;

/** The pull request's title and body: what a person has to do, then the report. */
export function describeUpdate(
  result: UpgradeResult,
  report: Report,
  context: { head: string; ciFiles: boolean; options: UpgradeOptions },
): { title: string; report: string } {
  const { status, conflicts, steps, target } = result;
  const what = steps.find(({ outcome }) => outcome === 'applied')?.title ?? 'Update from upstream';
  const state = { conflicts: `: ${count(conflicts.length, 'conflict')}`, failed: ': validation failed' }[
    status as string
  ];
  const title = `${what.replace(/\p{Cc}/gu, ' ').slice(0, 120)}${target ? ` (${shortId(target)})` : ''}${state ?? ''}`;
  const advice = [describeTask(result, context), !context.ciFiles && describeCiFiles(result)].filter(Boolean);
  const opening = advice.map((part) => `${part}\n\n`).join('');
  const limit = BODY_BYTES - Buffer.byteLength(opening);
  return { title, report: opening + renderMarkdown(adaptToPullRequest(report, context.head), { limit, local: false }) };
}

/** The attempt is deleted with the CI runner, so the report must point to the pull request instead. */
function adaptToPullRequest(report: Report, head: string): Report {
  const followUps = report.followUps.filter(({ command = '' }) => !/--(resume|promote|abort)\b/.test(command));
  const undo = [{ text: 'Close this pull request. It is opened again only when the fork or upstream changes' }];
  return { ...report, branch: head, followUps, undo };
}

function describeTask(
  { status, steps, target }: UpgradeResult,
  { head, options }: { head: string; options: UpgradeOptions },
): string | undefined {
  if (status === 'ready') return undefined;
  const fence = (...commands: string[]): string => ['```sh', ...commands, '```'].join('\n');
  const task = status === 'conflicts' ? 'resolve the conflicts' : 'mend what failed';
  const flags = [
    ...(options.upstreamRemote ? ['--upstream-remote', options.upstreamRemote] : []),
    ...(target ? ['--to', target] : []),
    ...(options.exclude ?? []).flatMap((glob) => ['--exclude', glob]),
    ...(options.onlyRisk ? ['--only-risk', options.onlyRisk] : []),
    ...(options.skills ? ['--skills'] : []),
  ];
  const isWhole = !steps.some(({ outcome }) => outcome === 'pending');
  const warning =
    status === 'conflicts'
      ? 'This branch holds the merge as it stopped, with conflict markers. No check has run, and no lockfile was regenerated.'
      : 'This update did not pass validation.';
  return [
    `> [!WARNING]\n> Do not merge this yet. ${warning}`,
    'Finish it in your own checkout. The next run then closes this pull request.',
    fence(
      ['forkline', 'upgrade', ...flags].map(quoteForShell).join(' '),
      `# ${task} in the worktree that it names`,
      'forkline upgrade --resume',
      'forkline upgrade --promote --push',
    ),
    ...(isWhole
      ? [
          'Or work on this branch. Once you push to it, forkline leaves it alone.',
          fence(
            `git fetch && git switch ${quoteForShell(head)}`,
            `# ${task} listed below, and commit`,
            'forkline check && git push',
          ),
        ]
      : []),
  ].join('\n\n');
}

function describeCiFiles({ files }: UpgradeResult): string | undefined {
  const isCiFile = compileKeys(CI_FILES);
  const left = files.filter(({ outcome, path }) => outcome === 'deferred' && isCiFile(path));
  if (left.length === 0) return undefined;
  return `> [!NOTE]\n> Upstream's changes to ${count(left.length, 'CI file')} are left out, since a push would run them with this repository's secrets. \`forkline upgrade\` in your own checkout offers them.`;
}
