import type { CommonOptions } from '../../project/options.js';
import { describeProject, loadWorkTreeProject, type Project } from '../../project/project.js';
import { ForklineError } from '../../system/errors.js';
import type { Repository } from '../../system/git/repository.js';

/** Loads the work tree's project. If its manifest is broken, gives the default settings together with the error. */
export async function loadProjectLeniently(
  repo: Repository,
  options: CommonOptions,
): Promise<{ project: Project; error?: ForklineError }> {
  try {
    return { project: await loadWorkTreeProject(repo, options) };
  } catch (error) {
    if (!(error instanceof ForklineError) || error.code !== 'bad-manifest') throw error;
    return { project: describeProject(repo, undefined, options), error };
  }
}
