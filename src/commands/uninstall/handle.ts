import { joinSections } from '../../report/terminal/sections.js';
import { bold } from '../../system/text/terminal.js';
import type { Handler } from '../command.js';
import { renderChangedFiles } from '../shared/print-changed-files.js';
import { uninstall } from './uninstall.js';

export const handleUninstall: Handler = async ({ options }) => {
  const result = await uninstall(options);
  const headline = `${bold('Uninstalled')} the merge driver and hooks. The manifest and the remote are as they were.`;
  return { json: result, text: joinSections(headline, renderChangedFiles(result.changedFiles)) };
};
