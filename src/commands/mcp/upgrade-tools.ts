import * as v from 'valibot';
import type { UpgradeResult } from '../../report/result.js';
import { refuse } from '../../system/errors.js';
import { addSkills, removeSkills, updateSkills } from '../skills/change.js';
import { abort, promote, resume } from '../upgrade/finish.js';
import { upgrade } from '../upgrade/upgrade.js';
import { countByValue, shorten } from './paging.js';
import { branch, defineTool, described, fetch, type Tool, to } from './tool.js';

export interface Permissions {
  /** Offer the `promote` tool, which moves the real branch. */
  allowPromote?: boolean;
  /** Offer it, and let it push. */
  allowPush?: boolean;
}

const install = described('false neither installs dependencies nor regenerates lockfiles.', v.optional(v.boolean()));
const phaseOne = {
  dryRun: described('true gives the plan and changes nothing.', v.optional(v.boolean(), false)),
  fetch,
  install,
  autoResolve: described("false keeps conflicts from the manifest's resolver.", v.optional(v.boolean())),
};

function summarise(result: UpgradeResult, mayPromote: boolean): Record<string, unknown> {
  const { status, branch, worktree, base, target, verified, problem } = result;
  const next = {
    conflicts: branch ? 'Call read_conflict and resolve_conflict for each conflict, then resume.' : undefined,
    failed: 'Mend the files in the worktree, then call resume; or call abort.',
    ready: mayPromote
      ? 'Call promote, if the user wants that.'
      : `Ask the user to run: forkline upgrade --promote ${branch}`,
  }[status as string];
  const checks = result.checks.map(({ name, status, ok, log, tail }) => ({
    name,
    status,
    ...(!ok && { log, tail: tail?.slice(-2000) }),
  }));
  return {
    status,
    verified,
    branch,
    worktree,
    base,
    target,
    files: countByValue(result.files.map(({ outcome }) => outcome)),
    conflicts: shorten(result.conflicts),
    settledByResolver: shorten(
      result.files
        .filter((file) => file.resolutions?.some(({ method }) => method === 'resolver'))
        .map(({ path }) => path),
    ),
    setAside: shorten(result.steps.flatMap(({ title, setAside }) => (setAside ? `${title}: ${setAside.reason}` : []))),
    violations: shorten(result.violations),
    findings: shorten(result.findings),
    checks: shorten(checks),
    problem,
    notices: shorten(result.notices),
    next,
  };
}

export function listUpgradeTools({ allowPromote, allowPush }: Permissions): Tool[] {
  const mayPromote = Boolean(allowPromote || allowPush);
  const tools = [
    defineTool({
      name: 'upgrade',
      description:
        "Merges upstream on a temporary branch in a worktree of its own, then runs the fork's checks, which run upstream's code. The real branch is untouched.",
      effect: 'writes',
      input: {
        to,
        exclude: described('Paths and globs to leave out until next time.', v.optional(v.array(v.string()))),
        onlyRisk: described('Leave out riskier files until next time.', v.optional(v.picklist(['low', 'medium']))),
        skills: described('Update the installed skills too.', v.optional(v.boolean())),
        ...phaseOne,
      },
      run: async (input, options) => summarise(await upgrade({ ...options, ...input }), mayPromote),
    }),
    defineTool({
      name: 'change_skills',
      description: 'Adds, updates or removes skills, in an attempt that is finished like that of upgrade.',
      effect: 'writes',
      input: {
        action: v.picklist(['add', 'update', 'remove']),
        names: described('For update, none means all.', v.optional(v.array(v.string()), [])),
        ...phaseOne,
      },
      async run({ action, ...input }, options) {
        const all = input.names.length === 0;
        if (all && action !== 'update')
          throw refuse('usage', `Name the skills to ${action}.`, 'list_skills gives their names.');
        const change = { add: addSkills, update: updateSkills, remove: removeSkills }[action];
        const result = await change({ ...options, ...input, ...(all && { all }) });
        const { envVariables, newDependencies } = result;
        return {
          ...summarise(result, mayPromote),
          envVariables: shorten(envVariables),
          newDependencies: shorten(newDependencies),
        };
      },
    }),
    defineTool({
      name: 'resume',
      description: 'Carries an attempt on once its conflicts are resolved or its worktree is mended, and validates it.',
      effect: 'writes',
      input: { branch, install },
      run: async (input, options) => summarise(await resume({ ...options, ...input }), mayPromote),
    }),
    defineTool({
      name: 'abort',
      description: 'Drops an attempt and its worktree. Any work in it is kept under the ref named in saved.',
      effect: 'discards',
      input: { branch },
      async run(input, options) {
        const { status, branch, saved, notices } = await abort({ ...options, ...input });
        return { status, branch, saved, notices: shorten(notices) };
      },
    }),
  ];
  return mayPromote ? [...tools, definePromotion(allowPush ?? false)] : tools;
}

function definePromotion(allowPush: boolean): Tool {
  const push = described('Push the real branch afterwards, never with force.', v.optional(v.boolean(), false));
  return defineTool({
    name: 'promote',
    description: 'Moves the real branch to the validated commit of an attempt that is ready.',
    effect: 'discards',
    input: { branch, ...(allowPush && { push }) },
    async run(input, options) {
      const promoted = await promote({ ...options, branch: input.branch, push: input.push === true });
      const { status, realBranch, commit, backup, pushed, problem, notices } = promoted;
      return { status, realBranch, commit, backup, pushed, problem, notices: shorten(notices) };
    },
  });
}
