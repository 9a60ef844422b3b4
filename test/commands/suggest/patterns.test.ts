import { expect, test } from 'vitest';
import { findRemovals, findWiring } from '../../../src/commands/suggest/patterns.js';
import { listWords } from '../../../src/commands/suggest/read-names.js';

const edited = (path, base, code) => ({ path, text: code, code, upstream: { base, newest: base } });
const added = (path, code) => ({ path, text: code, code });
const wiring = (upstream, ...files) => findWiring(files, new Set(listWords(upstream))).map(({ pattern }) => pattern);

test("the fork's own calls and tags are chosen over built-ins, upstream's names and library names", () => {
  const page = `import { useState } from 'react';
import { CreditCard } from 'icons';
import { Billing } from './Billing';
import { unusedImport, trackSpeed } from './speed';
useState(); setTimeout(trackSpeed(), parseInt(x)); formatDate(); const localTotal = 1;
return <CreditCard><Billing /></CreditCard>;`;
  expect(
    wiring(
      "import 'react'; import 'icons'; formatDate",
      edited('page.tsx', '', page),
      added('Billing.tsx', 'export default () => null'),
      added('speed.ts', 'export function trackSpeed() {}\nexport const unusedImport = 1;'),
    ),
  ).toEqual(['trackSpeed(', '<Billing']);
});

test.each([
  ['a.php', 'declare(strict_types=1);\narray_map($f, $list);\n$user->getName();', []],
  ['a.js', "const quotaLeft = parseInt(job.quota);\nname.startsWith('x');", ['quotaLeft']],
  ['a.js', "import { readFileSync } from 'fs';\nreadFileSync();", []],
  ['a.js', "import { SpeedInsights } from 'new-package';\n<SpeedInsights />", ['<SpeedInsights']],
  ['a.js', "import './channels/telegram.js';", ['./channels/telegram.js']],
])('in %s, %j gives %j', (path, code, patterns) => {
  expect(wiring('', edited(path, '', code))).toEqual(patterns);
});

test('a helper that is used everywhere is pinned in two files at most', () => {
  const users = ['a', 'b', 'c', 'd'].map((name) => edited(`${name}.py`, '', 'audit_event()'));
  expect(wiring('', added('own.py', 'def audit_event():'), ...users)).toHaveLength(2);
});

test('a call that was cut out is banned, and one that was replaced or moved is not', () => {
  const base = 'one();\nreportUsage();\ntwo();\nrenderHeader();\nthree();\nloadConfig();\nfour();\n';
  const files = [
    edited('a.js', base, 'one();\ntwo();\nrenderBanner();\nthree();\nfour();\n'),
    edited('b.js', base, base.replace('reportUsage', 'x').replace('renderHeader', 'y').replace('loadConfig();\n', '')),
    added('own.js', 'loadConfig();'),
  ];
  expect(findRemovals(files)).toEqual([{ path: 'a.js', pattern: 'reportUsage(' }]);
});
