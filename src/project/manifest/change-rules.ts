import { isDeepStrictEqual } from 'node:util';
import { decodeText, encodeText } from '../../system/text/decode.js';
import { isRecord } from '../../system/text/is-record.js';
import { matchWord } from './conform.js';
import { describeJson, describeYaml } from './data-syntax.js';
import { normaliseKey } from './globs.js';
import { isMergeManifest, type ManifestSource, parseManifest } from './load.js';
import { chooseFormat, describeBadFile, isJsonText, parseData } from './parse-data.js';
import { describePattern, PATTERN_LISTS, type PatternList } from './patterns.js';
import { rewriteData } from './rewrite-data.js';
import type { RuleOptions } from './schema.js';

export interface RuleChange {
  /** The rule's path or glob. Without one, the change is to the manifest's top-level patterns. */
  key?: string;
  /** Patterns and `keys` are added to those that the rule has. Any other setting replaces the rule's own. */
  add?: RuleOptions;
  /** A pattern to take out, as `describePattern` spells it. */
  drop?: { list: PatternList; pattern: string };
  /** Remove the rule if the drop leaves it nothing but an intent. */
  prune?: boolean;
}

type Data = Record<string, unknown>;

/** A manifest's file with these changes made. Its comments, layout, spelling and encoding stay. */
export function changeRules(source: ManifestSource, changes: RuleChange[]): Promise<Buffer> {
  const keys = [...new Set(changes.map(({ key }) => key ?? 'the top level'))].join(', ');
  return changeManifest(source, keys, (top) => {
    for (const change of changes) applyChange(top, change, isMergeManifest(source.file));
  });
}

/** A manifest's file with these settings added to the section at `path`, such as `upstream`. */
export function addSettings(source: ManifestSource, path: string[], settings: Data): Promise<Buffer> {
  return changeManifest(source, path.join('.'), (top) => {
    Object.assign(path.reduce(enter, top), JSON.parse(JSON.stringify(settings)));
  });
}

/** `keys` says where the change is, for a person who has to make it by hand. */
async function changeManifest(
  { file, content }: ManifestSource,
  keys: string,
  change: (top: Data) => void,
): Promise<Buffer> {
  const decoded = decodeText(content) ?? { text: '', encoding: 'utf8' as const, bom: false };
  const format = isJsonText(decoded.text, chooseFormat(file)) ? 'json' : 'yaml';
  const before = await parseData(file, content, format);
  // A copy through JSON shares nothing, so a change cannot reach a second rule through a YAML alias.
  const after: Data = JSON.parse(JSON.stringify(before ?? {}));
  const top = file === 'package.json' ? enter(after, 'forkline') : after;
  change(top);

  const syntax = format === 'json' ? describeJson(decoded.text) : await describeYaml();
  const changed = encodeText({ ...decoded, text: rewriteData(syntax, decoded.text, before, after) });
  if (!isDeepStrictEqual(await parseData(file, changed, format).catch(() => undefined), after)) {
    const problem =
      'it cannot be edited without changing other settings, as happens with YAML anchors. It is untouched.';
    throw describeBadFile(file, problem, `Change it by hand, under: ${keys}`);
  }
  // Never leave a manifest that no longer loads.
  await parseManifest({ file, content: changed });
  return changed;
}

/** A setting's name as the author spelt it, such as `must_preserve`. */
function spell(data: Data, name: string): string {
  return matchWord(name, Object.keys(data)) ?? name;
}

/** The object under `name`, which is made if there is none. */
function enter(data: Data, name: string): Data {
  const key = spell(data, name);
  if (!isRecord(data[key])) data[key] = {};
  return data[key] as Data;
}

function applyChange(top: Data, change: RuleChange, legacy: boolean): void {
  const { key, add, prune } = change;
  if (key === undefined) {
    const protectedPatterns = legacy && top[spell(top, 'protectedPatterns')];
    if (isRecord(protectedPatterns) && change.drop?.list === 'mustPreserve')
      dropPattern(protectedPatterns, 'global', change.drop.pattern);
    changeSettings(top, change);
    return;
  }
  const sections = legacy ? ['protectedFiles', 'rules'] : ['rules'];
  const entries = sections.flatMap((section) => {
    const rules = top[spell(top, section)];
    if (!isRecord(rules)) return [];
    const names = Object.keys(rules).filter((name) => normaliseKey(name) === normaliseKey(key));
    return names.map((name) => ({ rules, name, isLegacy: section === 'protectedFiles' }));
  });
  if (add && entries.length === 0)
    entries.push({ rules: enter(top, sections[0] as string), name: key, isLegacy: legacy });

  // One path may be spelt in two ways. The later entry is the stronger, so additions go there.
  for (const { rules, name, isLegacy } of add ? entries.slice(-1) : entries) {
    const written = rules[name];
    const rule = isRecord(written) ? written : typeof written === 'string' ? { strategy: written } : {};
    changeSettings(rule, change);
    const settings = Object.keys(rule);
    const isSpent = prune ? settings.every((one) => one === spell(rule, 'intent')) : settings.length === 0 && !isLegacy;
    const isShort = !isLegacy && !isRecord(written) && settings.join() === 'strategy';
    if (isSpent) delete rules[name];
    else rules[name] = isShort ? rule.strategy : rule;
  }
}

function changeSettings(data: Data, { add = {}, drop }: RuleChange): void {
  for (const [name, value] of Object.entries(add) as [string, unknown][]) {
    if (value === undefined) continue;
    const key = spell(data, name);
    if (PATTERN_LISTS.some((list) => list === name)) {
      const present = [data[key] ?? []].flat();
      data[key] = [...present, ...[value].flat().filter((one) => !present.some((old) => isDeepStrictEqual(old, one)))];
    } else if (isRecord(value)) Object.assign(enter(data, name), value);
    else data[key] = value;
  }
  if (drop) dropPattern(data, drop.list, drop.pattern);
}

function dropPattern(data: Data, list: string, pattern: string): void {
  const key = spell(data, list);
  const present = [data[key] ?? []].flat();
  const kept = present.filter(
    (one) => describePattern(isRecord(one) ? { regex: String(one[spell(one, 'regex')]) } : String(one)) !== pattern,
  );
  if (kept.length === present.length) return;
  if (kept.length > 0) data[key] = kept;
  else delete data[key];
}
