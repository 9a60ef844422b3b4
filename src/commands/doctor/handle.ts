import { indent, joinSections, renderList } from '../../report/terminal/sections.js';
import { EXIT } from '../../system/errors.js';
import { bold, green, red, yellow } from '../../system/text/terminal.js';
import { count } from '../../system/text/words.js';
import type { Handler } from '../command.js';
import { doctor } from './doctor.js';

export const handleDoctor: Handler = async ({ options }) => {
  const result = await doctor(options);
  const { ok, problems, config } = result;
  const errors = problems.filter((problem) => problem.severity === 'error').length;
  const headline = ok ? green(bold('The set-up works.')) : red(bold(`The set-up has ${count(errors, 'problem')}.`));
  const manifest = config && `The hooks and the merge driver obey ${config}, which \`install --config\` named.`;
  const describe = (wanted: string, label: string): string[] =>
    problems.flatMap(({ severity, message, fix }) =>
      severity === wanted ? `${label}  ${message}\n${indent(`fix: ${fix}`)}` : [],
    );
  const rows = [...describe('error', red('error')), ...describe('warning', yellow('warning'))];
  return {
    exitCode: ok ? EXIT.done : EXIT.needsPerson,
    json: result,
    text: joinSections(headline, manifest, renderList('To put right', rows, { least: 3 })),
    repeatable: true,
  };
};
