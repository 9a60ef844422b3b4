import { describeReplacement, findOursAttributes } from '../project/ours-attributes.js';
import type { Project } from '../project/project.js';
import { isSameEntry } from '../system/git/trees.js';
import type { Notice } from '../system/notice.js';
import { listSome } from '../system/text/words.js';
import type { Plan } from './types.js';

/** Names the files that the plan changes although `merge=ours` was meant to protect them. */
export async function noticeUnheededAttributes({ repo }: Project, plan: Plan): Promise<Notice[]> {
  const changed = plan.files.filter(
    ({ ours, result, strategy }) => ours && strategy === 'merge' && !isSameEntry(ours, result),
  );
  const marked = await findOursAttributes(
    repo,
    changed.map(({ path }) => path),
  );
  if (marked.size === 0) return [];
  const paths = [...marked];
  return [
    {
      code: 'ours-attribute',
      message: `Upstream's changes reach ${listSome(paths)} despite merge=ours. git heeds that only when both sides edited a file, in a clone that defines the driver.`,
      hints: [describeReplacement(paths)],
    },
  ];
}
