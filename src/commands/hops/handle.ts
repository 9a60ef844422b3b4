import { indent, joinSections, renderList, renderNext } from '../../report/terminal/sections.js';
import { EXIT } from '../../system/errors.js';
import { bold, dim, green, red, showPath } from '../../system/text/terminal.js';
import { count } from '../../system/text/words.js';
import type { Handler } from '../command.js';
import { type GeneratedHop, generateHop } from './generate.js';
import { type HopProblem, type HopsReport, validateHops } from './validate.js';

export const handleValidate: Handler = async ({ options, args }) => {
  const report = await validateHops({ ...options, paths: args });
  return { exitCode: report.ok ? EXIT.done : EXIT.needsPerson, json: report, text: renderValidation(report) };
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

function renderValidation({ ok, hops, problems }: HopsReport): string {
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
    ok && renderList('Hops', rows, 50),
    renderList('Errors', errors, 100),
    renderList('Warnings', describe('warning'), 100),
  );
}

function renderDraft({ hop, file, leftOut }: GeneratedHop): string {
  const operations = hop.ops.map((op) => `${op.op.padEnd(11)}  ${showPath('file' in op ? op.file : op.to)}`);
  return joinSections(
    `${green(bold('Drafted'))} ${file}, with ${count(hop.ops.length, 'operation')}.`,
    renderList('Operations', operations, 30),
    renderList(
      'Left out',
      leftOut.map(({ path, reason }) => `${showPath(path)}  ${dim(reason)}`),
    ),
    renderNext(
      dim('# read the draft, and choose anchors that users are unlikely to have changed'),
      'forkline hops validate',
    ),
  );
}
