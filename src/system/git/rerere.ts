import type { Repository } from './repository.js';

/**
 * Does what `git merge` and `git commit` do for users of rerere: notes each new conflict, replays a known resolution
 * into its file, and records the resolutions made since the last call. It stages nothing, and does nothing when rerere
 * is off. A failure is ignored, because the worst outcome is to be asked about a conflict again.
 */
export async function runRerere(repo: Repository): Promise<void> {
  await repo.git.attempt(['rerere'], { config: ['rerere.autoUpdate=false'] });
}
