import { joinSections, renderNext, renderNotices } from '../../report/terminal/sections.js';
import { bold, dim, green } from '../../system/text/terminal.js';
import type { Handler } from '../command.js';
import { initCi } from './init-ci.js';

export const handleCiInit: Handler = async ({ options, has, value }) => {
  const result = await initCi({ ...options, from: value('from'), schedule: value('schedule'), force: has('force') });
  const { status, file, schedule, branch, source, notices } = result;
  const text = joinSections(
    `${green(bold(status === 'written' ? `Wrote ${file}.` : `${file} is up to date.`))}\nIt proposes updates to ${branch} on the schedule "${schedule}" (UTC), with forkline from ${source}.`,
    renderNotices(notices),
    renderNext(
      `git add ${file} && git commit -m "Update from upstream on a schedule" && git push`,
      dim('# on GitHub, under Settings > Actions > General, let Actions create pull requests'),
      dim('# in a fork, also enable the workflow on the Actions tab'),
    ),
  );
  return { json: result, text };
};
