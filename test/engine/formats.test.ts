import { expect, test } from 'vitest';
import { findMergeProblems } from '../../src/engine/index.js';
import { mergeText, toInput } from './merge-text.js';

/** A file with `@@` where the versions differ, and what stands there in the base, the sides and the result. */
type Row = [name: string, path: string, frame: string, base: string, ours: string, theirs: string, merged?: string];

const RESOURCES = '<?xml version="1.0"?>\n<resources>\n  <string name="a">A</string>\n@@</resources>\n';
const POM = '<project>\n  <dependencies>\n@@  </dependencies>\n</project>\n';
const GO_MOD = 'module shop\n\nrequire (\n\ta.test/a v1.0.0\n@@)\n';
const VUE = '<template>\n  <div>\n    <h1>Shop</h1>\n@@  </div>\n</template>\n';
const string = (name, value = name) => `  <string name="${name}">${value}</string>\n`;
const dependency = (name, version = 1) =>
  `    <dependency>\n      <groupId>shop</groupId>\n      <artifactId>${name}</artifactId>\n      <version>${version}</version>\n    </dependency>\n`;
const sum = (version, hash = version) => `a.test/a v${version} h1:${hash}=\na.test/a v${version}/go.mod h1:m${hash}=\n`;

/** Both sides add at one place, and the result has the fork's addition and then upstream's. */
const adding = (name, path, frame, ours, theirs): Row => [name, path, frame, '', ours, theirs, ours + theirs];

// biome-ignore format: a table
const SETTLED: Row[] = [
  adding('Android strings', 'strings.xml', RESOURCES, string('x', 'Tom &amp; <b>Jo</b>'), string('b', '<![CDATA[<i>]]>')),
  adding('Maven dependencies', 'pom.xml', POM, dependency('cart'), dependency('till')),
  adding('package references', 'a.csproj', '<Project>\n  <ItemGroup>\n    <PackageReference Include="Z" />\n@@  </ItemGroup>\n</Project>\n', '    <PackageReference Include="A" />\n', '    <PackageReference Include="B" />\n'),
  ['XML attributes', 'a.xml', '<a>\n  <b @@/>\n</a>\n', 'x="1" y="1"', 'x="2" y="1"', 'x="1" y="2"', 'x="2" y="2"'],
  ['HTML attributes beside a template', 'a.html', '<ul>\n<li>{% if a < b %}\n<li><a @@>x</a>\n</ul>\n', 'href="/" id="a"', 'href="/x" id="a"', 'href="/" id="b"', 'href="/x" id="b"'],
  ['Vue classes', 'a.vue', VUE, '    <p class="a b c"/>\n', '    <p class="x b c"/>\n', '    <p class="a b y"/>\n', '    <p class="x b y"/>\n'],
  ['Svelte attributes in a block', 'a.svelte', '{#if a < b}\n  <Input @@>{`}<`}</Input>\n{:else}\n  no\n{/if}\n', 'on:click={() => a > 1} {b}', 'on:click={() => a > 2} {b}', 'on:click={() => a > 1} {b} c', 'on:click={() => a > 2} {b} c'],
  adding('Go modules', 'go.mod', GO_MOD, '\tb.test/b v1.0.0 // indirect\n', '\tc.test/c v1.0.0\n'),
  ['a Go module that both raised', 'go.mod', GO_MOD, '\tx.test/x v0.7.0\n', '\tx.test/x v0.10.0\n', '\tx.test/x v0.9.0\n', '\tx.test/x v0.10.0\n'],
  ['go.sum, sorted by version', 'go.sum', '@@', sum('1.8.0'), sum('1.10.0'), sum('1.9.0'), sum('1.9.0') + sum('1.10.0')],
  adding('properties', 'a.properties', '# Shop\nport = 80\n@@', 'theme\\ name: a,\\\n  b\n', 'locale fr\n'),
  adding('INI keys', 'a.ini', '[a]\nx =\n  one\n@@\n; Next\n[b]\nx = 1\n', 'z = 1\n', 'y = 2\n'),
  adding('INI sections', 'a.ini', '[a]\nx = 1\n@@', '\n[b]\nx = 1\n', '\n[c]\nx = 2\n'),
  adding('optional dependencies', 'pyproject.toml', '[project.optional-dependencies]\ntest = ["a"@@]\n', ', "b>=1"', ', "c"'),
  adding('features', 'Cargo.toml', '[features]\ndefault = ["a"@@]\n', ', "b/x"', ', "dep:c"'),
  ['a crate that both raised', 'Cargo.toml', '[dependencies]\na = { version = "@@" }\n', '1.1', '1.3', '1.2', '1.3'],
  ['a requirement that both raised', 'pyproject.toml', '[project]\ndependencies = ["a==@@"]\n', '1.1', '1.2', '1.3', '1.3'],
  adding('link definitions', 'a.md', '# A\n\n[a]: /a\n@@', '[b]: /b\n', '[c]: /c\n'),
  ['lines that contain the other side’s', 'Makefile', 'all:\n@@', '', '\tcc -o a a.c\n', '\tcc -o a a.c\n\tstrip a\n', '\tcc -o a a.c\n\tstrip a\n'],
  ['a suite that contains the other side’s', 'a.test.ts', 'run();\n@@', '', 'describe("a", () => {\n  it("b", b);\n  it("c", c);\n});\n', 'describe("a", () => {\n  it("b", b);\n});\n', 'describe("a", () => {\n  it("b", b);\n  it("c", c);\n});\n'],
  ['a reflowed import', 'a.py', 'from a import @@\n', '(\n    b,\n    d,\n)', '(\n    b,\n    c,\n    d,\n)', 'b, d', '(\n    b,\n    c,\n    d,\n)'],
  ['a type import that was also sorted', 'a.ts', '@@\nexport let x: [A, C] = b;\n', "import { b } from 'b';\nimport { C } from 'c';\nimport { A } from 'a';\n", "import { b } from 'b';\nimport { C } from 'c';\nimport type { A } from 'a';\n", "import type { A } from 'a';\nimport { b } from 'b';\nimport { C } from 'c';\n", "import type { A } from 'a';\nimport { b } from 'b';\nimport { C } from 'c';\n"],
  ['a base with markers', 'package.json', '{\n@@  "private": true\n}\n', mark('1.0.1', '1.0.2'), version('1.0.2'), version('1.0.9'), version('1.0.9')],
];

// biome-ignore format: a table
const CONFLICTS: Row[] = [
  ['two texts for one string', 'strings.xml', RESOURCES, '', string('x', 'one'), string('x', 'two')],
  ['a string edited and deleted', 'strings.xml', RESOURCES, string('x'), string('x', 'new'), ''],
  ['two versions of a Maven dependency', 'pom.xml', POM, '', dependency('cart', 1), dependency('cart', 2)],
  ['two views at one place', 'a.xml', '<Row>\n@@</Row>\n', '', '  <View a="1" />\n', '  <View b="2" />\n'],
  ['an edit to a view that was wrapped', 'a.xml', '<a>\n  @@\n</a>\n', '<Box w="1" h="1"><T/></Box>', '<Box w="1" h="1"><Box w="1" h="1"><T/></Box></Box>', '<Box w="2" h="1"><T/></Box>'],
  ['a child for an element that was emptied', 'a.xml', '<a>\n  @@\n</a>\n', '<b></b>', '<b/>', '<b><c/></b>'],
  ['two elements at one place', 'a.vue', VUE, '', '    <p>one</p>\n', '    <hr>\n'],
  ['a fixed and a bound value', 'a.vue', VUE, '    <A/>\n', '    <A size="1"/>\n', '    <A :size="big"/>\n'],
  ['a value for an attribute that became bound', 'a.vue', VUE, '    <A to="a"/>\n', '    <A :to="a"/>\n', '    <A to="b"/>\n'],
  ['an element before a new v-else', 'a.vue', VUE, '    <A v-if="a"/>\n    <B x y/>\n', '    <A v-if="a"/>\n    <hr>\n    <B x y/>\n', '    <A v-if="a"/>\n    <B v-else x y/>\n'],
  ['an attribute and a spread', 'a.svelte', '<A a@@ />\n', '', ' {...rest}', ' b="1"'],
  ['a Go module at a commit', 'go.mod', GO_MOD, '\tx.test/x v1.0.0\n', '\tx.test/x v1.0.1-0.20240101000000-abcdef123456\n', '\tx.test/x v1.1.0\n'],
  ['a lowered Go module', 'go.mod', GO_MOD, '\tx.test/x v1.2.0\n', '\tx.test/x v1.1.0\n', '\tx.test/x v1.3.0\n'],
  ['two hashes', 'go.sum', '@@', '', sum('1.0.0', 'a'), sum('1.0.0', 'b')],
  ['two values for a property', 'a.properties', 'a=1\n@@', '', 'b=1\n', 'b : 2\n'],
  ['two patterns in .editorconfig', '.editorconfig', '[*]\na = 1\n@@', '', '[*.js]\na = 2\n', '[lib/*]\na = 3\n'],
  ['one requirement, spelt two ways', 'pyproject.toml', '[dependency-groups]\ndev = ["a"@@]\n', '', ', "My_Lib>=1"', ', "my-lib<1"'],
  ['a raised requirement with a new extra', 'requirements.txt', '@@\n', 'a==1.1', 'a[b]==1.2', 'a==1.3'],
  ['two targets for one link', 'a.md', '[a]: /a\n@@', '', '[b]: /b\n', '[B]: /c\n'],
  ['each side’s own answer to a base with markers', 'a.json', '{\n@@  "private": true\n}\n', mark('1', '2'), version('1'), version('2')],
];

function version(number) {
  return `  "version": "${number}",\n`;
}

function mark(first, second) {
  const [open, middle, close] = ['<', '=', '>'].map((sign) => sign.repeat(9));
  return `${open} Temporary merge branch 1\n${version(first)}${middle}\n${version(second)}${close} Temporary merge branch 2\n`;
}

const fill = (frame, parts) => parts.map((part) => frame.split('@@').join(part));

test.each(SETTLED)('settles %s', async (_, path, frame, ...parts) => {
  const [base, ours, theirs, merged] = fill(frame, parts);
  expect(await mergeText(path, [base, ours, theirs])).toMatchObject({ text: merged, clean: true });
  const asWindows = (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
  expect((await mergeText(path, [base, ours, theirs].map(asWindows))).text).toBe(asWindows(merged));
});

test.each(CONFLICTS)('leaves %s', async (_, path, frame, ...parts) => {
  const [base, ours, theirs] = fill(frame, parts);
  expect((await mergeText(path, [base, ours, theirs])).clean).toBe(false);
  expect((await mergeText(path, [base, theirs, ours])).clean).toBe(false);
});

test.each([
  ['strings.xml', RESOURCES, string('x', 'one'), string('x', 'two'), 'duplicate'],
  ['go.mod', GO_MOD, '\tx.test/x v1.0.0\n', ')\n\nrequire (\n\tx.test/x v1.1.0\n', 'duplicate'],
  ['a.xml', '<a>\n@@</a>\n', '<b/>\n', '<c/>\n', 'syntax', '<b>\n'],
  ['a.svelte', '{#if a}\n@@{/if}\n', '{:else}\nb\n', '{:else}\nc\n', 'syntax'],
])('finds what a merge broke in %s', async (path, frame, ours, theirs, kind, result = ours + theirs) => {
  const [merged, ...versions] = fill(frame, [result, '', ours, theirs]);
  expect(await findMergeProblems(toInput(path, versions), Buffer.from(merged))).toMatchObject([{ kind }]);
});
