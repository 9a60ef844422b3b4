import { type Renames, traceRenames } from '../system/git/renames.js';
import type { Project } from './project.js';

/** Where the files of exact rules went, when `commit` no longer has them under the names in the manifest. */
export async function traceMovedRules({ repo, rules }: Project, commit: string): Promise<Renames> {
  const keys = rules.rules.filter((rule) => !rule.glob).map((rule) => rule.key);
  const objects = await Promise.all(keys.map((key) => repo.objects.read(`${commit}:${key}`)));
  return traceRenames(
    repo,
    commit,
    keys.filter((_, i) => !objects[i]),
  );
}
