import { readResolverSettings } from '../../attempt/conflicts/resolver/settings.js';
import type { Project } from '../../project/project.js';
import { refuse } from '../../system/errors.js';
import { redactUrls } from '../../system/text/redact.js';

/** The variables that `gh` and `glab` take a token from. */
const FORGE_TOKEN = /^((GH|GITHUB)(_ENTERPRISE)?|GITLAB(_ACCESS)?)_TOKEN$/i;
const ANY_TOKEN = /TOKEN|(^|_)PAT$|PRIVATE_KEY|DEPLOY_KEY|^CI_\w*(JWT|PASSWORD)|^CI_REPOSITORY_URL$|^ACTIONS_/i;
const TOKEN_VALUE = /\b(gh[pousr]_|github_pat_|gl(pat|cbt)-)\w{8}|authorization:/i;
/** Variables that lead to a credential, or to the files through which one step of a job changes the next. */
const CHANNEL = /^(SSH_AUTH_SOCK|(GIT|SSH)_ASKPASS|GITHUB_(ENV|PATH|OUTPUT|STATE|STEP_SUMMARY))$/i;
const GIT_SETTING = /^GIT_CONFIG_(COUNT|PARAMETERS|(KEY|VALUE)_\d+)$/;

export function listForgeTokens(env: NodeJS.ProcessEnv): string[] {
  return Object.keys(env).filter((name) => FORGE_TOKEN.test(name) && env[name]);
}

/** The environment for everything that may run upstream's code. */
export function scrubEnv({ env, manifest }: Project, keep: string[]): NodeJS.ProcessEnv {
  const tokens = listForgeTokens(env).map((name) => env[name] as string);
  const resolverOnly = readResolverSettings(manifest, env)?.variables ?? [];
  const holdsToken = (value = ''): boolean => TOKEN_VALUE.test(value) || tokens.some((token) => value.includes(token));
  // git fails if only some of its numbered GIT_CONFIG variables are set.
  const dropsSettings = Object.entries(env).some(
    ([name, value = '']) => GIT_SETTING.test(name) && (holdsToken(value) || redactUrls(value) !== value),
  );
  const isDropped = (name: string): boolean =>
    GIT_SETTING.test(name)
      ? dropsSettings
      : ANY_TOKEN.test(name) || CHANNEL.test(name) || resolverOnly.includes(name) || holdsToken(env[name]);
  const kept = keep.find((name) => tokens.some((token) => env[name]?.includes(token)));
  if (kept) {
    throw refuse(
      'token-exposed',
      `--keep-env ${kept} would hand the token that pushes to upstream's code. Nothing was run.`,
      'Give the checks a read-only token of their own, under another name.',
    );
  }
  return Object.fromEntries(Object.entries(env).filter(([name]) => keep.includes(name) || !isDropped(name)));
}

/** Removing a token from a child's environment is not enough: it can still read what its parent started with. */
export function requireNoToken(env: NodeJS.ProcessEnv): void {
  const [name] = listForgeTokens(env);
  if (!name) return;
  throw refuse(
    'token-exposed',
    `${name} is set, and the checks could read it from this process. Nothing was run.`,
    'Give the token only to the job that runs `forkline ci run --stage publish`.',
  );
}

/** The checks run in a worktree, which shares this checkout's configuration. */
export async function requireNoStoredCredentials({ repo, upstream }: Project): Promise<void> {
  const stored = (await repo.git.fields(['config', '-z', '--list'])).find(
    (entry) =>
      !entry.startsWith(`remote.${upstream.remote}.url\n`) && (redactUrls(entry) !== entry || TOKEN_VALUE.test(entry)),
  );
  if (!stored) return;
  const [key = ''] = stored.split('\n');
  throw refuse(
    'stored-credentials',
    `git's setting ${redactUrls(key).replace(/\w{30,}/g, '…')} holds a credential, which the checks could read. Nothing was run.`,
    'On GitHub, give actions/checkout `persist-credentials: false`.',
    'Elsewhere, take it out of the setting or the remote URL before this step.',
  );
}
