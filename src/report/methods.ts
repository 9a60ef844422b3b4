import type { Resolution } from '../engine/types.js';
import type { PlanFile } from '../plan/types.js';

/**
 * `part` is for a method that merges a list member by member: it names what both sides changed, and the detail says
 * where. `says` is for any other, and is given the detail.
 */
type Wording = { part: string } | { says: (detail: string | undefined) => string };

const part = (name: string): Wording => ({ part: name });
/** The detail, if there is one, follows in brackets. */
const says = (text: string): Wording => ({ says: (detail) => (detail ? `${text} (${detail})` : text) });
/** The detail is a sentence for people already. `text` serves when there is none. */
const detailOr = (text: string): Wording => ({ says: (detail) => detail ?? text });

/** Every `method` of a resolution, in a user's words. JSON has the method itself. */
export const METHOD_WORDS: Record<string, Wording> = {
  imports: part('imports'),
  declarations: part('imports or definitions'),
  statements: part('code'),
  members: part('members'),
  'switch-cases': part('the cases of a switch'),
  'object-keys': part('properties'),
  'array-items': part('list items'),
  arguments: part('arguments'),
  'jsx-attributes': part('props'),
  'jsx-children': part('elements'),
  'class-names': part('CSS classes'),
  'css-rules': part('styles'),
  elements: part('elements'),
  'xml-elements': part('elements'),
  attributes: part('attributes'),
  'json-keys': part('entries'),
  'yaml-keys': part('entries'),
  'toml-keys': part('entries'),
  'json-set': part('list items'),
  'yaml-set': part('list items'),
  'toml-set': part('list items'),
  'json-items': part('list items'),
  'yaml-items': part('list items'),
  'toml-items': part('list items'),
  'ini-keys': part('settings'),
  'properties-keys': part('settings'),
  'env-variables': part('variables'),
  'ignore-lines': part('ignore patterns'),
  requirements: part('requirements'),
  'go-modules': part('modules'),
  'markdown-sections': part('text'),
  'markdown-bullets': part('list items'),
  'markdown-rows': part('table rows'),
  'markdown-links': part('links'),

  'separate-parts': says('the two sides changed different parts; kept both'),
  'line-merge': says('the two sides changed different lines; kept both'),
  'touching-edits': says('the two sides changed neighbouring lines; kept both'),
  'contained-addition': says('both added the same lines, and one side more; kept the longer'),
  spacing: says("one side changed only the layout; kept the other's edit"),
  'dependency-version': says("both raised a dependency's version; kept the higher"),
  'package-version': says("both raised the package's version; kept the higher"),
  'dependency-removed': says('you removed a dependency that upstream changed; left it out'),
  'virtual-base': { says: () => 'the histories meet in several places, and each gives this result' },
  'line-ends': { says: () => 'the two sides end their lines differently; kept your line ends' },
  'shared-version': detailOr('merged from a later version that both sides had'),
  'shared-commits': detailOr('both sides already had some of the same commits'),
  deletion: detailOr('one side deleted it, and the other only reformatted it'),
  'identical-duplicates': detailOr('both sides added the same thing; one copy kept'),
  keys: { says: (detail) => `your rule for keys ${detail ?? 'decided'}` },
  'on-conflict': { says: (detail) => `your onConflict rule ${detail ?? 'decided'}` },
  resolver: { says: (detail) => `resolver: ${detail ?? 'wrote it'}` },
};

/** For a method that a later release has stored in an attempt. */
const UNKNOWN = says("merged by the file's structure");

/** Joins the reasons of a file that one step changed and another left alone. */
export const IN_ANOTHER_STEP = '; in another step: ';

/** How a file was settled, such as `both changed entries in scripts; kept both`. */
export function describeResolutions(resolutions: Resolution[]): string {
  const sentences: string[] = [];
  const parts = new Map<string, (string | undefined)[]>();
  for (const [method, details] of collectDetails(resolutions)) {
    const wording = METHOD_WORDS[method] ?? UNKNOWN;
    if ('part' in wording) parts.set(wording.part, [...(parts.get(wording.part) ?? []), ...details]);
    else sentences.push(wording.says([...details].filter(Boolean).join(', ') || undefined));
  }
  const changed = [...parts].map(([name, details]) => name + describePlaces(details));
  return [...sentences, ...(changed.length > 0 ? [`both changed ${changed.join(', and ')}; kept both`] : [])].join(
    '; ',
  );
}

function collectDetails(resolutions: Resolution[]): Map<string, Set<string | undefined>> {
  const details = new Map<string, Set<string | undefined>>();
  for (const { method, detail } of resolutions) details.set(method, (details.get(method) ?? new Set()).add(detail));
  return details;
}

function describePlaces(details: (string | undefined)[]): string {
  const paths = [...new Set(details.flatMap((detail) => detail?.replace(/^in /, '') ?? []))];
  // A change in `a > b` is in `a` too, so the wider place says it all.
  const places = paths.filter((path) => !paths.some((wider) => path.startsWith(`${wider} > `)));
  if (places.length === 0) return '';
  return ` in ${places.join(', ')}${details.includes(undefined) ? ' and elsewhere' : ''}`;
}

/** Why a file has its outcome. A plan's own reason names the methods of a settled file, which mean little to a user. */
export function describeReason({ outcome, reason, resolutions }: PlanFile): string {
  if (outcome !== 'settled' || !resolutions) return reason;
  return [describeResolutions(resolutions), ...reason.split(IN_ANOTHER_STEP).slice(1)].join(IN_ANOTHER_STEP);
}

/** The same for a result that has kept only the reason, which is `method: detail; method` if the file was settled. */
export function translateReason(reason: string): string {
  const method = `(?:${Object.keys(METHOD_WORDS).join('|')})(?=: |; |$)`;
  if (!new RegExp(`^${method}`).test(reason)) return reason;
  const resolutions = reason.split(new RegExp(`; (?=${method})`)).map((piece) => {
    const [name = '', ...detail] = piece.split(': ');
    return { method: name, detail: detail.join(': ') || undefined };
  });
  return describeResolutions(resolutions);
}
