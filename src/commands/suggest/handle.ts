import type { PatternList } from '../../project/manifest/patterns.js';
import { indent, joinSections, renderList, renderNext } from '../../report/terminal/sections.js';
import { bold, cyan, dim, green, showPath } from '../../system/text/terminal.js';
import { count } from '../../system/text/words.js';
import type { Handler } from '../command.js';
import { suggest } from './suggest.js';
import type { Suggestion } from './suggestion.js';

export const handleSuggest: Handler = async ({ options, has }) => {
  const result = await suggest({ ...options, write: has('write') });
  const { suggestions, written } = result;
  if (suggestions.length === 0)
    return {
      json: result,
      text: `${bold('Nothing to suggest.')} Nothing distinctive was found in your committed changes that has no rule yet.`,
    };
  const strategies = suggestions.flatMap((one) => {
    const setting = describeSetting(one);
    return setting ? `${showPath(one.path)}  ${cyan(setting)}  ${dim(one.reason)}` : [];
  });
  const listPatterns = (list: PatternList): string[] =>
    suggestions.flatMap(({ path, intent, [list]: patterns }) =>
      patterns ? `${showPath(path)}  ${dim(intent ?? '')}\n${indent(patterns.map(cyan).join('  '))}` : [],
    );
  const rules = count(suggestions.length, 'rule');
  const text = joinSections(
    written ? green(bold(`Added ${rules} to ${written}.`)) : `${bold(`${rules} to consider.`)} Nothing was changed.`,
    renderList('Strategies', strategies, { least: 3 }),
    renderList('mustPreserve: where your code is wired in', listPatterns('mustPreserve')),
    renderList('mustNotAppear: what you took out', listPatterns('mustNotAppear')),
    renderNext(
      written
        ? dim(`# commit ${written}; \`forkline accept\` moves or drops a pattern that gets in your way`)
        : 'forkline suggest --write',
    ),
  );
  return { json: result, text, repeatable: !has('write') };
};

function describeSetting({ strategy, onConflict, keys, regenerate }: Suggestion): string | undefined {
  if (regenerate) return `regenerate: ${regenerate}`;
  if (keys)
    return `keys: ${Object.entries(keys)
      .map(([key, side]) => `${key} ${side}`)
      .join(', ')}`;
  return onConflict ? `onConflict: ${onConflict}` : strategy;
}
