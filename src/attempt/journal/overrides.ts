import type { CommonOptions } from '../../project/options.js';
import type { Project } from '../../project/project.js';
import { stripCredentials } from '../../system/text/redact.js';
import type { Attempt, Overrides } from './types.js';

const VARIABLES = [
  ['upstreamRemote', 'UPSTREAM_REMOTE'],
  ['upstreamBranch', 'UPSTREAM_BRANCH'],
  ['targetRemote', 'TARGET_REMOTE'],
  ['targetBranch', 'TARGET_BRANCH'],
  ['packageManager', 'PACKAGE_MGR'],
] as const;

/**
 * Collects the settings that flags and variables changed, so that `--resume` and `--promote` need not be told
 * again.
 */
export function rememberOverrides(project: Project): Pick<Attempt, 'overrides' | 'variables'> {
  const { manifest, upstream, target, env } = project;
  const settings = {
    upstreamRemote: [upstream.remote, manifest.upstream?.remote ?? 'upstream'],
    upstreamBranch: [upstream.branch, manifest.upstream?.branch],
    targetRemote: [target.remote, manifest.target?.remote],
    targetBranch: [target.branch, manifest.target?.branch],
    packageManager: [project.packageManager, manifest.packageManager],
  };
  const overrides: Overrides = {};
  const variables: Overrides = {};
  for (const [key, name] of VARIABLES) {
    const [value, written] = settings[key];
    // The target may be a URL with a token in it.
    if (env[name]) variables[key] = stripCredentials(env[name]);
    if (value && (value !== written || env[name])) overrides[key] = stripCredentials(value);
  }
  if (project.namedManifest) overrides.config = project.namedManifest;
  return { overrides, variables };
}

/**
 * A flag that is given now wins, then an environment variable, then the remembered setting. But a variable that a flag
 * overruled at the start stays overruled, for as long as it has the same value.
 */
export function recallOverrides({ overrides, variables }: Attempt, options: CommonOptions): CommonOptions {
  const env = options.env ?? process.env;
  const recalled = { ...options };
  for (const [key, name] of VARIABLES) {
    const now = env[name] && stripCredentials(env[name]);
    const wasOverruled = now === variables?.[key] && now !== overrides[key];
    if (!now || wasOverruled) recalled[key] ||= overrides[key];
  }
  return recalled;
}
