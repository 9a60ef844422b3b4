import { joinSections, renderNotices } from '../../report/terminal/sections.js';
import { bold, green } from '../../system/text/terminal.js';
import type { Handler } from '../command.js';
import { renderChangedFiles } from '../shared/print-changed-files.js';
import { install } from './install.js';

export const handleInstall: Handler = async ({ options }) => {
  const result = await install(options);
  if (result.status === 'skipped') return { json: result, text: joinSections(renderNotices(result.notices)) };
  const scope = result.driver === 'all' ? 'all files' : 'paths marked merge=forkline';
  const headline = `${green(bold('Installed'))} the hooks, and the merge driver for ${scope}.`;
  return {
    json: result,
    text: joinSections(headline, renderChangedFiles(result.changedFiles), renderNotices(result.notices)),
  };
};
