import type { Project } from '../../project/project.js';
import { readRemoteState } from '../../project/remote-state.js';
import type { Notice } from '../../system/notice.js';
import { count, listSome } from '../../system/text/words.js';

/** Tells the user when an upgrade had nothing to do only because it left the same files out again. */
export async function noticeStillLeftOut(project: Project, commit: string): Promise<Notice[]> {
  const paths = Object.keys((await readRemoteState(project, commit)).deferred ?? {});
  if (paths.length === 0) return [];
  const message = `${count(paths.length, 'file is', 'files are')} still left out: ${listSome(paths)}.`;
  return [
    {
      code: 'still-left-out',
      message,
      hints: ['To take them, run `forkline upgrade` with no --exclude or --only-risk.'],
    },
  ];
}
