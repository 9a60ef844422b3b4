import { joinSections, renderNotices } from '../../report/terminal/sections.js';
import { renderVerdict } from '../../report/terminal/verdict.js';
import { EXIT } from '../../system/errors.js';
import { bold, green, red } from '../../system/text/terminal.js';
import { count, shortId } from '../../system/text/words.js';
import type { Handler } from '../command.js';
import { annotate, listAnnotations } from '../terminal/annotations.js';
import { check } from './check.js';

export const handleCheck: Handler = async ({ options, value }) => {
  const report = await check({ ...options, ref: value('ref') });
  const { ok, commit, patterns, violations, notices } = report;
  annotate(listAnnotations(violations));
  const subject = commit ? shortId(commit) : 'The work tree';
  const headline = ok
    ? `${green(bold('Passed.'))} ${subject} obeys ${count(patterns, 'pattern')} and has no conflict markers.`
    : `${red(bold('Failed.'))} ${subject} has ${count(violations.length, 'violation')}.`;
  const text = joinSections(headline, renderVerdict({ violations, findings: [] }), renderNotices(notices));
  return { exitCode: ok ? EXIT.done : EXIT.needsPerson, json: report, text, repeatable: true };
};
