import { expect, test } from 'vitest';
import { mergeText } from './merge-text.js';
import { readCases } from './read-cases.js';

test.each(readCases())('$name', async ({ path, versions, expected }) => {
  const result = await mergeText(path, versions);
  expect(result.text).toBe(expected);
  expect(result.clean).toBe(!expected.includes('<<<<<<<'));
  if (result.clean) expect(result.resolutions).not.toEqual([]);
});
