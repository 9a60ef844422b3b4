import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { resolveFolder } from '../../project/options.js';
import type { Report } from '../../report/views.js';
import { messageOf, refuse } from '../../system/errors.js';
import { Git } from '../../system/git/git.js';
import { defuseWorkflowCommands, isOnGitHub } from '../../system/text/workflow-commands.js';
import type { Handler } from '../command.js';
import { readViewOptions } from '../shared/view-options.js';
import { renderJson } from '../terminal/output.js';
import { report } from './report.js';

function chooseFormatFor(file = ''): string {
  if (/\.html?$/i.test(file)) return 'html';
  return /\.json$/i.test(file) ? 'json' : 'md';
}

async function render(made: Report, format: string): Promise<string> {
  if (format === 'html') return (await import('../../report/html/render.js')).renderHtml(made);
  if (format === 'md') return (await import('../../report/markdown/render.js')).renderMarkdown(made);
  return `${renderJson(made)}\n`;
}

async function requireUntracked(file: string, env = process.env): Promise<void> {
  if (!existsSync(file)) return;
  const listed = await new Git(dirname(file), env).attempt(['ls-files', '--', `:(literal)${basename(file)}`]);
  if (listed.status !== 0 || listed.stdout.length === 0) return;
  throw refuse(
    'bad-out',
    `${file} is tracked by git, so it was not overwritten.`,
    'Name another file with --out, or delete that one first.',
  );
}

export const handleReport: Handler = async (invocation) => {
  const { args, options, json, has, value } = invocation;
  const out = value('out');
  const format = value('format') ?? chooseFormatFor(out);
  const made = await report({
    ...readViewOptions(invocation),
    branch: args[0],
    plan: has('plan'),
    comparisons: format === 'html',
  });
  const data = { ...made, comparisons: undefined };
  if (!out && json && (format === 'json' || !has('format'))) return { json: data };
  const content = await render(made, format);
  if (!out) return { json: { ...data, content }, raw: isOnGitHub() ? defuseWorkflowCommands(content) : content };

  const file = resolve(resolveFolder(options), out);
  await requireUntracked(file, options.env);
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
  } catch (error) {
    throw refuse('bad-out', `The report could not be written: ${messageOf(error)}`, 'Name another file with --out.');
  }
  return { json: { ...data, out: file }, text: `Wrote the report of ${made.branch ?? 'the present plan'} to ${file}` };
};
