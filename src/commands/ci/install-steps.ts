import { join } from 'node:path';
import type { Project } from '../../project/project.js';
import { refuse } from '../../system/errors.js';
import { readTextIfPresent } from '../../system/files/store.js';
import { detectPackageManager, readPackageJson } from '../../system/packages/detect.js';
import { getManager } from '../../system/packages/managers/index.js';
import type { CiSteps } from '../../system/packages/managers/types.js';
import { isRecord } from '../../system/text/is-record.js';
import { stripCredentials } from '../../system/text/redact.js';

/** How a job gets forkline. No install script runs: the project's dependencies were upstream's choice. */
export interface Installation {
  /** For people. */
  source: string;
  /** Actions that provide the package manager. */
  actions: string[];
  commands: string[];
  /** What starts forkline afterwards. */
  program: string;
}

const GIT_URL = /^(?:git\+)?((?:https|file):\/\/[\w.~%+:/@-]+)(?:#(\w[\w./-]*))?$/;

/** How package.json names a git repository: by a URL, as `github:owner/name`, or as `owner/name`. */
const GIT_SPEC = /^(git[+:@]|(github|gitlab|bitbucket):|\w[\w-]*\/[\w.-]+(?<!\.tgz|\.tar\.gz)(#|$)|https:.*\.git(#|$))/;
const HOSTS: Record<string, string> = { github: 'github.com', gitlab: 'gitlab.com', bitbucket: 'bitbucket.org' };

export function planInstallation({ repo, packageManager }: Project, from: string | undefined): Installation {
  const { root } = repo;
  const manager = getManager(detectPackageManager(root, packageManager));
  const steps = manager.planCi({
    declared: String(readPackageJson(root)?.packageManager),
    lockText: manager.lockfiles.map((name) => readTextIfPresent(join(root, name))).find((text) => text !== undefined),
  });
  const { source, program, commands } = from === undefined ? planFromProject(root, steps) : planFromGit(from);
  // The checks need the manager, whichever way forkline itself comes.
  return { source, program, actions: steps.actions ?? [], commands: [...(steps.setup ?? []), ...commands] };
}

function planFromGit(from: string): Omit<Installation, 'actions'> {
  const [, url, ref = 'HEAD'] = GIT_URL.exec(from) ?? [];
  if (!url || stripCredentials(url) !== url) {
    throw refuse(
      'bad-url',
      `--from takes an https URL of forkline's git repository, without credentials; not "${stripCredentials(from)}".`,
      'Add #<tag or whole commit id> to pin it: --from https://example.com/tools/forkline.git#v1.0.0',
    );
  }
  return {
    source: `${url}${ref === 'HEAD' ? '' : `#${ref}`}`,
    commands: [
      'git init --quiet "$RUNNER_TEMP/forkline"',
      'cd "$RUNNER_TEMP/forkline"',
      `git fetch --quiet --depth 1 ${url} ${ref}`,
      'git checkout --quiet FETCH_HEAD',
      'npm ci --ignore-scripts',
      'npm run build',
    ],
    program: 'node "$RUNNER_TEMP/forkline/dist/cli.js"',
  };
}

function toHttpsUrl(spec: string): string {
  const short = /^(?:(github|gitlab|bitbucket):)?(\w[\w-]*\/.*)$/.exec(spec);
  const url = (short ? `https://${HOSTS[short[1] ?? 'github']}/${short[2]}` : spec).replace(/#(commit|tag|head)=/, '#');
  if (GIT_URL.test(url)) return url;
  throw refuse(
    'no-install-source',
    `This project takes forkline from ${stripCredentials(spec)}, which a workflow cannot fetch and build. Nothing was written.`,
    'Name its https URL and a tag or whole commit id: forkline ci init --from <url>#<tag>',
  );
}

function planFromProject(root: string, steps: CiSteps): Omit<Installation, 'actions'> {
  const { dependencies, devDependencies } = readPackageJson(root) ?? {};
  const listed = [dependencies, devDependencies].filter(isRecord).find((packages) => 'forkline' in packages);
  if (!listed) {
    throw refuse(
      'no-install-source',
      "forkline is not among this project's dependencies, so a workflow could not install it. Nothing was written.",
      'Name its git repository: forkline ci init --from <url>#<tag>',
      'Or add your copy of forkline to devDependencies first.',
    );
  }
  const spec = String(listed.forkline);
  // From git, forkline is built by an install script, and those are off here. So the workflow builds it itself.
  if (GIT_SPEC.test(spec)) return planFromGit(toHttpsUrl(spec));
  return {
    source: "the project's dependencies",
    commands: [steps.install],
    // By path, since any package may claim a name in node_modules/.bin.
    program: steps.program ?? 'node node_modules/forkline/dist/cli.js',
  };
}
