import { listAttempts, needsCommand } from '../../attempt/journal/journal.js';
import { describeState } from '../../attempt/journal/select.js';
import { findNextCommand } from '../../attempt/promotion/merged-by-hand.js';
import { findUnfinishedMerge } from '../../hooks/merge/finish.js';
import { readRememberedManifest } from '../../project/named-manifest.js';
import type { CommonOptions } from '../../project/options.js';
import { openRepositoryFor } from '../../project/project.js';
import { loadProjectLeniently } from '../shared/load-leniently.js';
import { type Diagnosis, diagnoseError, diagnoseSetup, diagnoseWarning } from './diagnose.js';

export interface DoctorResult {
  /** False when any problem is an error. */
  ok: boolean;
  problems: Diagnosis[];
  /** The manifest that `install --config` named. */
  config?: string;
}

/** Finds the ways in which this clone's set-up is silently off. Changes nothing, and uses no network. */
export async function doctor(options: CommonOptions = {}): Promise<DoctorResult> {
  const repo = await openRepositoryFor(options);
  const { project, error } = await loadProjectLeniently(repo, options);
  const problems = await diagnoseSetup(project);
  if (error) problems.unshift(diagnoseError(error.code, error.message, error.hints.join(' ')));
  else if (!project.manifestFile)
    problems.unshift(
      diagnoseError('no-manifest', 'There is no manifest, so plain merges obey no rule.', 'forkline init <url>'),
    );
  if (await findUnfinishedMerge(repo)) {
    problems.push(
      diagnoseError(
        'rules-not-applied',
        'The last merge was committed before its rules were applied.',
        'forkline resolve',
      ),
    );
  }
  for (const attempt of listAttempts(repo).filter(needsCommand)) {
    problems.push(diagnoseWarning('unfinished-attempt', describeState(attempt), await findNextCommand(repo, attempt)));
  }
  const config = readRememberedManifest(repo);
  return { ok: problems.every((problem) => problem.severity !== 'error'), problems, ...(config && { config }) };
}
