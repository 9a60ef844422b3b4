import { indent, joinSections, renderList, renderNext } from '../../report/terminal/sections.js';
import { bold, cyan, dim, green, showPath } from '../../system/text/terminal.js';
import { count } from '../../system/text/words.js';
import type { Handler } from '../command.js';
import { suggest } from './suggest.js';

export const handleSuggest: Handler = async ({ options, has }) => {
  const result = await suggest({ ...options, write: has('write') });
  const { suggestions, written } = result;
  if (suggestions.length === 0)
    return {
      json: result,
      text: `${bold('Nothing to suggest.')} Nothing distinctive was found in your committed changes that has no rule yet.`,
    };
  const strategies = suggestions.flatMap(({ path, strategy, reason }) =>
    strategy ? `${showPath(path)}  ${cyan(strategy)}  ${dim(reason)}` : [],
  );
  const patterns = suggestions.flatMap(({ path, intent, mustPreserve }) =>
    mustPreserve ? `${showPath(path)}  ${dim(intent ?? '')}\n${indent(mustPreserve.map(cyan).join('  '))}` : [],
  );
  const rules = count(suggestions.length, 'rule');
  const text = joinSections(
    written ? green(bold(`Added ${rules} to ${written}.`)) : `${bold(`${rules} to consider.`)} Nothing was changed.`,
    renderList('Strategies', strategies, 100),
    renderList('Patterns that only your version has', patterns, 100),
    renderNext(
      written ? dim(`# read ${written}, keep what you agree with, and commit it`) : 'forkline suggest --write',
    ),
  );
  return { json: result, text };
};
