import { resolve } from 'node:path';
import type { Progress } from '../system/notice.js';

/** What every command and library function takes. Each setting beats its environment variable, which beats the manifest. */
export interface CommonOptions {
  /** Any folder of the fork's checkout. Default: `REPO_DIR`, else the current folder. */
  cwd?: string;
  /** Default: `process.env`. */
  env?: NodeJS.ProcessEnv;
  /** The manifest's file, in place of the usual places. Relative to `cwd`. */
  config?: string;
  /** Overrides `UPSTREAM_REMOTE`. */
  upstreamRemote?: string;
  /** Overrides `UPSTREAM_BRANCH`. */
  upstreamBranch?: string;
  /** Overrides `TARGET_REMOTE`. */
  targetRemote?: string;
  /** Overrides `TARGET_BRANCH`. */
  targetBranch?: string;
  /** Overrides `PACKAGE_MGR`. */
  packageManager?: string;
  progress?: Progress;
}

export function resolveFolder(options: CommonOptions): string {
  return resolve(options.cwd ?? ((options.env ?? process.env).REPO_DIR || '.'));
}
