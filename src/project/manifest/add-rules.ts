import { decodeText, encodeText } from '../../system/text/decode.js';
import { isRecord } from '../../system/text/is-record.js';
import { matchWord } from './conform.js';
import { isMergeManifest, type ManifestSource } from './load.js';
import { chooseFormat, isJsonText, parseData } from './parse-data.js';
import type { RuleOptions, Strategy } from './schema.js';
import { setJsonValue } from './set-json-value.js';

/** A manifest's file with these rules added. Its comments, layout and encoding stay. */
export async function addRules(
  { file, content }: ManifestSource,
  rules: [key: string, rule: Strategy | RuleOptions][],
): Promise<Buffer> {
  const decoded = decodeText(content) ?? { text: '', encoding: 'utf8' as const, bom: false };
  let { text } = decoded;
  const isJson = isJsonText(text, chooseFormat(file));
  const legacy = isMergeManifest(file);

  // The key is written as its author spelt it.
  const path = file === 'package.json' ? ['forkline'] : [];
  const data = await parseData(file, content, isJson ? 'json' : 'yaml');
  const top = file === 'package.json' && isRecord(data) ? data.forkline : data;
  const name = legacy ? 'protectedFiles' : 'rules';
  path.push(matchWord(name, Object.keys(top ?? {})) ?? name);
  const hasRules = isRecord(top) && isRecord(top[path.at(-1) ?? name]);

  if (isJson) {
    if (!hasRules) text = setJsonValue(text, path, {});
    for (const [key, rule] of rules)
      text = setJsonValue(text, [...path, key], legacy && typeof rule === 'string' ? { strategy: rule } : rule);
  } else {
    const document = (await import('yaml')).parseDocument(text);
    if (!hasRules) document.setIn(path, document.createNode({}));
    for (const [key, rule] of rules) document.setIn([...path, key], document.createNode(rule));
    text = document.toString({ lineWidth: 0 }).replace(/\r?\n/g, text.includes('\r\n') ? '\r\n' : '\n');
  }
  return encodeText({ ...decoded, text });
}
