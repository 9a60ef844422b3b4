import { expect, test } from 'vitest';
import { redactUrls, stripCredentials } from '../../../src/system/text/redact.js';

test.each([
  ['https://me:secret@example.com/a.git', 'https://example.com/a.git'],
  ['https://token@example.com/a.git', 'https://example.com/a.git'],
  ['https://me@corp.example:p@ss@example.com/a', 'https://example.com/a'],
  ['https://me:se/cr#et@example.com/a', 'https://example.com/a'],
  [
    "fatal: 'HTTP://a:b@one.example' and postgres://c:d@two.example",
    "fatal: 'HTTP://one.example' and postgres://two.example",
  ],
  ['git+ssh://git:secret@example.com/a', 'git+ssh://git@example.com/a'],
])('removes the credentials from %s', (text, expected) => {
  expect(redactUrls(text)).toBe(expected);
});

test.each([
  'git@example.com:acme/a.git',
  'ssh://git@example.com:22/a.git',
  'http://localhost:4873/@scope/name@1.0.0',
  'https://example.com?mail=me@example.com',
  '{"url":"https://example.com","mail":"me@example.com"}',
  'file:///home/me@corp/a',
])('leaves %s alone', (text) => {
  expect(redactUrls(text)).toBe(text);
  expect(stripCredentials(text)).toBe(text);
});

test('strips a password with spaces from a single URL', () => {
  expect(stripCredentials('https://me:two words@example.com/a.git')).toBe('https://example.com/a.git');
});
