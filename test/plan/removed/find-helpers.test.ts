import { expect, test } from 'vitest';
import { findHelpers } from '../../../src/plan/removed/find-helpers.js';

const toSources = (files = {}) => Object.entries(files).map(([path, text]) => ({ path, text }));

function listHeld({ added, kept, removed }) {
  const sides = { added: toSources(added), kept: toSources(kept), removed: toSources(removed) };
  return [...findHelpers({ ...sides, removedPaths: Object.keys(removed) }).keys()].sort();
}

test.each([
  ['app/login.ts', "import { a } from './lib/otp.js';", 'app/lib/otp.ts'],
  ['app/login.ts', "import { a } from '@/lib/otp';", 'src/lib/otp/index.ts'],
  ['app/login.ts', "import { a } from '#app/lib/otp.server.ts';", 'app/lib/otp.server.ts'],
  ['app/login.tsx', '<img src="/img/key.png" />', 'public/img/key.png'],
  ['app/login.css', 'a { background: url(../img/key.svg) }', 'img/key.svg'],
  ['app/Login.php', '<?php\nuse App\\Rules\\Otp;', 'app/Rules/Otp.php'],
  ['shop/login.py', 'from shop.otp import check', 'shop/otp.py'],
])('%s with %j is the only user of %s', (user, text, helper) => {
  const added = { [helper]: '', 'other/unused.ts': '' };
  expect(listHeld({ added, removed: { [user]: text } })).toEqual([helper]);
  expect(listHeld({ added, removed: { [user]: text }, kept: { 'app/home.ts': text } })).toEqual([]);
});

test('helpers of helpers and their tests stay out, until a file that arrives needs the first', () => {
  const removed = { 'login.ts': "import './otp';" };
  const added = {
    'otp.ts': "import './clock';",
    'clock.ts': '',
    'test/otp.test.ts': "import '../otp';",
    'login.test.ts': '',
  };
  expect(listHeld({ added, removed })).toEqual(['clock.ts', 'login.test.ts', 'otp.ts', 'test/otp.test.ts']);
  expect(listHeld({ added: { ...added, 'pay.ts': "import './otp';" }, removed })).toEqual(['login.test.ts']);
});

test('a bare word, a link in prose, a namesake and a route are no sign of serving', () => {
  const removed = {
    'a/login.ts': "// health\nimport './otp';\nfetch('/routes/ping');",
    'guide.md': '[run](./setup.sh)',
  };
  const added = { 'health.ts': '', 'b/otp.ts': '', 'setup.sh': '', 'routes/ping.ts': '', 'b/login.test.ts': '' };
  expect(listHeld({ added, removed })).toEqual([]);
});
