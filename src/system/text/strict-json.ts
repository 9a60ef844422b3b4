const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;

/**
 * The value of JSON that needs no lenient parser: it has no comment or trailing comma, and writes no key twice.
 * Undefined for any other text, and past `levels` of nesting.
 */
export function parseStrictJson(text: string, levels = Number.POSITIVE_INFINITY): unknown {
  const countKeys = (value: unknown, depth: number): number => {
    if (typeof value !== 'object' || value === null) return 0;
    if (depth > levels) return Number.NaN;
    const parts = Object.values(value);
    let keys = Array.isArray(value) ? 0 : parts.length;
    for (const part of parts) if (typeof part === 'object') keys += countKeys(part, depth + 1);
    return keys;
  };
  try {
    const value: unknown = JSON.parse(text);
    return countKeys(value, 1) === text.replace(STRING, '').split(':').length - 1 ? value : undefined;
  } catch {
    return undefined;
  }
}
