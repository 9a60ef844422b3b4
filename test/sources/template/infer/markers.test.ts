import fc from 'fast-check';
import { expect, test } from 'vitest';
import { init } from '../../../../src/commands/init/init.js';
import { parseMarker } from '../../../../src/sources/template/infer/markers.js';
import { copyTemplate, createTemplate } from '../../../support/templates.js';

/** Three commits that the project's files cannot tell apart. The second is its base. */
async function initWith(describe: (base: string) => object) {
  const { sandbox, template } = createTemplate();
  const commitOn = (day) =>
    template.with({ GIT_COMMITTER_DATE: `2024-03-${day}T12:00:00Z` }).commit({ 'src/app.txt': `of ${day}\n` });
  const [, base] = ['01', '10', '20'].map(commitOn);
  template.git('tag', '-a', '-m', 'Release', 'starter@1.2.0', base);
  const project = copyTemplate(sandbox, template, base, { 'src/app.txt': 'written afresh\n', ...describe(base) });
  return { base, result: await init({ cwd: project.dir, env: project.env, url: template.dir }) };
}

const csproj = (properties) => `<Project>\n<PropertyGroup>\n${properties}\n</PropertyGroup>\n</Project>\n`;

test.each([
  ['.build-elevate.json', (commit) => ({ commit, projectName: 'shop', template: 'web' })],
  ['.yugen-updates.json', () => ({ initialCloneDate: '2024-03-02', lastMigrationDate: '2024-03-12T08:00:00.000Z' })],
  ['.yugen-updates.json', () => ({ initialCloneDate: '2024-03-15', lastMigrationDate: null })],
  ['.generatesaas/manifest.json', () => Buffer.from('\ufeff{ "Version": "v1.2.0", }', 'utf16le')],
  ['Site/Site.csproj', (commit) => csproj(`<BlakeTemplate_Commit> ${commit.slice(0, 8)} </BlakeTemplate_Commit>`)],
  ['Site.csproj', () => csproj('<BlakeTemplate_Version>1.2.0</BlakeTemplate_Version>')],
])('%s tells the base (%#)', async (file, content) => {
  const { base, result } = await initWith((commit) => ({ [file]: content(commit) }));
  expect(result.base).toBe(base);
  expect(result.reasons[0]).toContain(file);
});

test.each([
  ['.build-elevate.json', { commit: 'f'.repeat(40) }],
  ['.yugen-updates.json', { initialCloneDate: '03/12/2024' }],
  ['.generatesaas/manifest.json', '{ broken'],
])('an unusable %s is named, and the files decide', async (file, content) => {
  const { result } = await initWith(() => ({ [file]: content }));
  expect(result.confidence).toBe('likely');
  expect(result.notices).toMatchObject([{ code: 'marker-unused', message: expect.stringContaining(file) }]);
});

test('a property in a comment does not count', async () => {
  const xml = csproj('<blaketemplate_id>docs</blaketemplate_id><!-- <BlakeTemplate_Id>old</BlakeTemplate_Id> -->');
  expect(await parseMarker('a.csproj', Buffer.from(xml))).toEqual({ file: 'a.csproj', templateName: 'docs' });
});

test('any content gives a marker of texts, or none', async () => {
  const content = fc.oneof(
    fc.uint8Array(),
    fc.jsonValue().map((value) => Buffer.from(JSON.stringify({ commit: value, template: value }))),
  );
  const property = fc.asyncProperty(
    fc.constantFrom('.build-elevate.json', 'a.csproj'),
    content,
    async (file, bytes) => {
      const marker = await parseMarker(file, bytes);
      return Object.values(marker ?? {}).every((value) => value === undefined || typeof value === 'string');
    },
  );
  await fc.assert(property, { seed: 4 });
});
