import type { Page } from '../../report/terminal/page.js';
import { indent, joinSections, renderList, renderNext, renderRows } from '../../report/terminal/sections.js';
import { EXIT } from '../../system/errors.js';
import { bold, dim, green, red, showPath } from '../../system/text/terminal.js';
import { count } from '../../system/text/words.js';
import type { Handler } from '../command.js';
import { type GeneratedHop, generateHop } from './generate.js';
import { type HopProblem, type HopsReport, validateHops } from './validate.js';

export const handleValidate: Handler = async ({ options, args }) => {
  const report = await validateHops({ ...options, paths: args });
  const exitCode = report.ok ? EXIT.done : EXIT.needsPerson;
  return { exitCode, json: report, text: renderValidation(report), repeatable: true };
};

export const handleGenerate: Handler = async ({ options, args: [from = '', to = ''], has, values }) => {
  const draft = await generateHop({
    ...options,
    from,
    to,
    paths: values('path'),
    dryRun: has('dry-run'),
    force: has('force'),
  });
  if (draft.written) return { json: draft, text: renderDraft(draft) };
  for (const { path, reason } of draft.leftOut) options.progress?.(`Left out ${showPath(path)}: ${reason}`);
  return { json: draft, raw: `${JSON.stringify(draft.hop, null, 2)}\n` };
};

function renderValidation({ ok, hops, problems }: HopsReport): Page {
  const describe = (severity: HopProblem['severity']): string[] =>
    problems
      .filter((problem) => problem.severity === severity)
      .map(({ file, message, hints }) =>
        [file ? `${showPath(file)}: ${message}` : message, ...hints.map((hint) => indent(dim(hint)))].join('\n'),
      );
  const errors = describe('error');
  const rows = hops.map(
    ({ from, to, operations, file }) => `${from} to ${to}  ${count(operations, 'operation')}  ${dim(showPath(file))}`,
  );
  return joinSections(
    ok
      ? `${green(bold('Passed.'))} ${count(hops.length, 'hop is', 'hops are')} valid.`
      : `${red(bold('Failed.'))} ${count(errors.length, 'error')} would stop users' upgrades.`,
    ok && renderList('Hops', rows),
    renderList('Errors', errors),
    renderList('Warnings', describe('warning')),
  );
}

function renderDraft({ hop, file, leftOut }: GeneratedHop): Page {
  const operations = hop.ops.map((op) => `${op.op.padEnd(11)}  ${showPath('file' in op ? op.file : op.to)}`);
  return joinSections(
    `${green(bold('Drafted'))} ${file}, with ${count(hop.ops.length, 'operation')}.`,
    renderList('Operations', operations),
    renderRows(
      'Left out',
      leftOut.map(({ path, reason }) => `${showPath(path)}  ${dim(reason)}`),
    ),
    renderNext(
      dim('# read the draft, and choose anchors that users are unlikely to have changed'),
      'forkline hops validate',
    ),
  );
}
