import { expect, test } from 'vitest';
import { isOnlyTidied } from '../../src/plan/tidied.js';

const script = (imports: string, body = 'run(join);') => `${imports}\n\n${body}\n`;
const BEFORE = script("import { join } from 'path';\nimport React, { Page, run } from 'kit';");
const php = (head: string, body = 'class A {}') => `<?php\n\n${head}\n\n${body}\n`;

test.each([
  [
    'the node: prefix and a type mark',
    true,
    "import { join } from 'node:path';\nimport React, { type Page, run } from 'kit';",
  ],
  [
    'sorted and split imports',
    true,
    'import type { Page } from "kit"\nimport {\n  run,\n} from "kit"\nimport { join } from "path"',
  ],
  ['another module', false, "import { join } from './path';\nimport React, { Page, run } from 'kit';"],
  ['another export under the same name', false, "import { resolve as join } from 'path';\nimport { run } from 'kit';"],
  ['a default import in place of a named one', false, "import join from 'path';\nimport { run } from 'kit';"],
  ['an import for its effects', false, "import './setup';\nimport { join } from 'path';\nimport { run } from 'kit';"],
  ['a new comment', false, "// Still needed\nimport { join } from 'path';\nimport { run } from 'kit';"],
])('in a script, %s: %s', async (_, expected, imports) => {
  expect(await isOnlyTidied('a.ts', Buffer.from(BEFORE), Buffer.from(script(imports)))).toBe(expected);
});

test.each([
  ['strict types and sorted imports', true, php('declare(strict_types=1);\n\nuse App\\A;\nuse App\\B;')],
  ['another class', false, php('use App\\B;\nuse Mine\\A;')],
  ['an edit beside strict types', false, php('declare(strict_types=1);\nuse App\\B;\nuse App\\A;', 'final class A {}')],
])('in PHP, %s: %s', async (_, expected, after) => {
  const before = php('use App\\B;\nuse App\\A;');
  expect(await isOnlyTidied('A.php', Buffer.from(before), Buffer.from(after))).toBe(expected);
});
