import { indent, joinSections, renderNotices } from '../../report/terminal/sections.js';
import { EXIT } from '../../system/errors.js';
import { bold, green, red, yellow } from '../../system/text/terminal.js';
import { count } from '../../system/text/words.js';
import type { Handler } from '../command.js';
import { doctor } from '../doctor/doctor.js';
import { install, uninstall } from './install.js';

function renderChanged(files: string[]): string | false {
  return files.length > 0 && `These files changed, and should be committed: ${files.join(', ')}`;
}

export const handleInstall: Handler = async ({ options }) => {
  const result = await install(options);
  if (result.status === 'skipped') return { json: result, text: renderNotices(result.notices) };
  const scope = result.driver === 'all' ? 'all files' : 'paths marked merge=forkline';
  const headline = `${green(bold('Installed'))} the hooks, and the merge driver for ${scope}.`;
  return {
    json: result,
    text: joinSections(headline, renderChanged(result.changedFiles), renderNotices(result.notices)),
  };
};

export const handleUninstall: Handler = async ({ options }) => {
  const result = await uninstall(options);
  const headline = `${bold('Uninstalled')} the merge driver and hooks. The manifest and the remote are as they were.`;
  return { json: result, text: joinSections(headline, renderChanged(result.changedFiles)) };
};

export const handleDoctor: Handler = async ({ options }) => {
  const result = await doctor(options);
  const { ok, problems } = result;
  const errors = problems.filter((problem) => problem.severity === 'error').length;
  const headline = ok ? green(bold('The set-up works.')) : red(bold(`The set-up has ${count(errors, 'problem')}.`));
  const rows = problems.map(
    ({ severity, message, fix }) =>
      `${severity === 'error' ? red('error') : yellow('warning')}  ${message}\n${indent(`fix: ${fix}`)}`,
  );
  return { exitCode: ok ? EXIT.done : EXIT.needsPerson, json: result, text: joinSections(headline, rows.join('\n')) };
};
