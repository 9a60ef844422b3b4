import { isAbsolute, join } from 'node:path';
import { findFurtherTemplate } from '../../project/folder.js';
import type { CommonOptions } from '../../project/options.js';
import { loadWorkTreeProject, openRepositoryFor, type Project } from '../../project/project.js';
import { refuse } from '../../system/errors.js';
import { writeAtomically } from '../../system/files/store.js';
import { findBlockingParent, readWorkFile } from '../../system/files/work-tree.js';
import { listRefs, readCurrentBranch } from '../../system/git/history.js';
import { branchPrefix, readRemoteUrl } from '../../system/git/remote.js';
import type { Notice } from '../../system/notice.js';
import { stripCredentials } from '../../system/text/redact.js';
import { type Installation, planInstallation } from './install-steps.js';
import { renderWorkflow, type WorkflowSettings } from './workflow.js';

export interface CiInitOptions extends CommonOptions {
  /** forkline's git repository, as `<url>#<ref>`. Default: the project's own dependency on forkline. */
  from?: string;
  /** `daily`, `weekly`, `monthly` or five cron fields, in UTC. Default: `weekly`. */
  schedule?: string;
  /** Replace a workflow file that differs. */
  force?: boolean;
}

export interface CiInitResult {
  status: 'written' | 'unchanged';
  file: string;
  schedule: string;
  /** The branch that the workflow updates. */
  branch: string;
  /** Where the workflow gets forkline. */
  source: string;
  notices: Notice[];
}

/** None is on the hour, because GitHub delays and drops scheduled runs then. */
const SCHEDULES = new Map([
  ['daily', '23 5 * * *'],
  ['weekly', '23 5 * * 1'],
  ['monthly', '23 5 1 * *'],
]);
const CRON_RANGES = [
  [0, 59],
  [0, 23],
  [1, 31],
  [1, 12],
  [0, 6],
] as const;
const CRON_NAMES = /\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|sun|mon|tue|wed|thu|fri|sat)\b/gi;

/** Writes the scheduled GitHub Actions workflow. Commits nothing. */
export async function initCi(options: CiInitOptions = {}): Promise<CiInitResult> {
  const repo = await openRepositoryFor(options);
  const project = await loadWorkTreeProject(repo, options);
  const schedule = parseSchedule(options.schedule ?? 'weekly');
  const branch = project.target.branch ?? (await readCurrentBranch(repo));
  if (!branch || repo.bare)
    throw refuse(
      'detached-head',
      'No branch is checked out, so there is none to keep up to date.',
      'git switch <branch>',
    );
  const upstream = await findUpstreamToAdd(project);
  const installation = planInstallation(project, options.from);
  const config = project.namedManifest;
  // The path goes unquoted into a line of YAML and of shell.
  if (config && (isAbsolute(config) || !/^[\p{L}\p{N}_.@+][\p{L}\p{N}_.@+/-]*$/u.test(config))) {
    throw refuse(
      'bad-manifest',
      `A workflow cannot use the manifest ${config}. Nothing was written.`,
      'Commit it in the repository, under a path without spaces or quotes, and name that with --config.',
    );
  }
  const template = nameFurtherTemplate(project);
  const workflow = renderWorkflow({ schedule, branch, installation, upstream, config, template });
  const file = `.github/workflows/forkline${template ? `-${template}` : ''}.yml`;

  const blocking = findBlockingParent(repo.root, file);
  if (blocking)
    throw refuse('path-blocked', `${blocking} is not a plain folder. Nothing was written.`, 'Move it aside.');
  const existing = readWorkFile(repo.root, file)?.toString('utf8').replaceAll('\r\n', '\n');
  if (existing !== undefined && existing !== workflow && !options.force)
    throw refuse(
      'workflow-exists',
      `${file} is there already, and differs. It is untouched.`,
      'Add --force to replace it.',
    );
  if (existing !== workflow) writeAtomically(join(repo.root, file), workflow);
  const status = existing === workflow ? 'unchanged' : 'written';
  const notices = listNotices(project, upstream?.url ?? project.upstream.url, installation);
  notices.unshift(...(await noticeSideBranch(project, file)));
  return { status, file, schedule, branch, source: installation.source, notices };
}

/** A template under `upstreams` gets a workflow of its own. Its name goes unquoted into a file name, YAML and shell. */
function nameFurtherTemplate({ manifest, upstream: { remote } }: Project): string | undefined {
  if (!findFurtherTemplate(manifest, remote)) return undefined;
  if (/^\w[\w.-]*$/.test(remote)) return remote;
  throw refuse(
    'bad-name',
    `A workflow cannot be named after the remote "${remote}". Nothing was written.`,
    'Give the template a remote whose name has only letters, digits, dots and dashes.',
  );
}

function parseSchedule(typed: string): string {
  const fields = (SCHEDULES.get(typed.toLowerCase()) ?? typed).trim().split(/\s+/);
  const fits = ([low, high]: readonly [number, number], position: number): boolean =>
    (fields[position] ?? '').split(',').every((part) => {
      const match = /^(?:\*|(\d+)(?:-(\d+))?)(?:\/[1-9]\d*)?$/.exec(
        position > 2 ? part.replace(CRON_NAMES, '1') : part,
      );
      return match?.slice(1).every((value) => value === undefined || (Number(value) >= low && Number(value) <= high));
    });
  if (fields.length === CRON_RANGES.length && CRON_RANGES.every(fits)) return fields.join(' ');
  throw refuse(
    'bad-schedule',
    `"${typed}" is not a schedule.`,
    'Give daily, weekly, monthly, or five cron fields such as "23 5 * * 1".',
  );
}

/** A runner's clone has no remote but `origin`, and not every manifest has a place for upstream's URL. */
async function findUpstreamToAdd({ repo, upstream }: Project): Promise<WorkflowSettings['upstream']> {
  if (upstream.url) return undefined;
  const url = await readRemoteUrl(repo, upstream.remote);
  if (url) return { remote: upstream.remote, url: stripCredentials(url) };
  throw refuse(
    'no-upstream',
    'Neither the manifest nor this clone says where upstream is. Nothing was written.',
    'forkline init <url>',
  );
}

/** The file is committed on the current branch, whichever branch the workflow then updates. */
async function noticeSideBranch({ repo, target }: Project, file: string): Promise<Notice[]> {
  const prefix = branchPrefix(target.remote ?? 'origin');
  const [current, [head]] = await Promise.all([readCurrentBranch(repo), listRefs(repo, [`${prefix}HEAD`])]);
  const known = head?.target?.slice(prefix.length);
  // Only a clone records the remote's default branch. Elsewhere the usual names are the best guess.
  if (known ? current === known : current === 'main' || current === 'master') return [];
  const name = known ? `, which is ${known}` : '';
  return [
    {
      code: 'not-default-branch',
      message: `GitHub runs schedules only from the repository's default branch${name}. On ${current ?? 'any other'} alone, this workflow ${known ? 'will never' : 'may never'} run.`,
      hints: [
        `Commit ${file} on the default branch, or make this branch the default. It names the branch to update itself.`,
      ],
    },
  ];
}

function listNotices({ manifest }: Project, url: string | undefined, { source }: Installation): Notice[] {
  const notices: Notice[] = [];
  if (!/^https?:/.test(url ?? '')) {
    const message = `A runner can fetch from ${url} only with a key or a path that you give it.`;
    notices.push({ code: 'upstream-not-https', message, hints: ['If upstream is public, use its https URL.'] });
  }
  if (!manifest.checks?.length)
    notices.push({
      code: 'no-checks',
      message: 'The manifest has no checks, so no pull request will have been built or tested.',
    });
  if (source.includes('://') && !source.includes('#')) {
    const message = "The workflow runs whatever is newest in forkline's repository, with a write token.";
    notices.push({ code: 'unpinned', message, hints: ['Pin it: --from <url>#<tag or whole commit id> --force'] });
  }
  return notices;
}
