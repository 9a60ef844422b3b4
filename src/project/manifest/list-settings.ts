import { isRecord } from '../../system/text/is-record.js';
import type { Manifest } from './schema.js';

/** A manifest as one line for each value, such as `rules > src/app.ts > mustPreserve: "renderBilling("`. */
function listSettings(manifest: Manifest): string[] {
  const list = (value: unknown, path: string[]): string[] => {
    if (value === undefined) return [];
    if (isRecord(value)) return Object.entries(value).flatMap(([key, inner]) => list(inner, [...path, key]));
    return [value].flat().map((item) => `${path.join(' > ')}: ${JSON.stringify(item)}`);
  };
  const rules = Object.entries(manifest.rules ?? {}).map(([key, rule]) => [
    key,
    typeof rule === 'string' ? { strategy: rule } : rule,
  ]);
  return list({ ...manifest, rules: Object.fromEntries(rules) }, []);
}

/** How two manifests differ: `- ` before each setting that went, and `+ ` before each that came. */
export function listChangedSettings(before: Manifest, after: Manifest): string[] {
  const [old, now] = [new Set(listSettings(before)), new Set(listSettings(after))];
  const changes = [
    ...[...old].filter((setting) => !now.has(setting)).map((setting) => `- ${setting}`),
    ...[...now].filter((setting) => !old.has(setting)).map((setting) => `+ ${setting}`),
  ];
  // Among globs the last wins, and checks run in order.
  return changes.length === 0 && [...old].join() !== [...now].join() ? ['~ the order of the settings'] : changes;
}
