import { expect, test } from 'vitest';
import { createTemplate, succeed, upgradeAndPromote } from '../../support/templates.js';

const workspace = (hammer: number, paint: number) => `tooling:\n  hammer: ${hammer}\npaint: ${paint}\n`;
const guide = (verb: string, name: string) => `${verb} https://example.com/acme/${name}/guide.\n`;

test('renamed links and unstripped keys that a project has are kept, and cause no conflict', () => {
  const stripKeys = { 'kept.yaml': ['tooling', 'tolling'], 'stripped.yaml': ['tooling'] };
  const { sandbox, template } = createTemplate({
    'README.md': `# acme-starter\n${guide('Read', 'acme-starter')}`,
    'kept.yaml': workspace(1, 1),
    'stripped.yaml': workspace(1, 1),
    'forkline.json': { template: { name: 'acme-starter', stripKeys } },
  });
  succeed(sandbox, 'create', 'template', 'shop');
  const shop = sandbox.at('shop');
  expect(shop.read('README.md')).toBe(`# shop\n${guide('Read', 'acme-starter')}`);
  shop.commit({ 'README.md': `# shop\n${guide('Read', 'shop')}`, 'kept.yaml': workspace(1, 1) });

  const added = 'https://example.com/acme/acme-starter/issues\n';
  template.commit({
    'README.md': `# acme-starter\n${guide('Study', 'acme-starter')}${added}`,
    'kept.yaml': workspace(2, 2),
    'stripped.yaml': workspace(2, 2),
  });
  const { files, notices } = upgradeAndPromote(shop);
  expect(files.map(({ outcome }) => outcome)).toEqual(['updated', 'updated', 'updated']);
  expect(shop.read('README.md')).toBe(`# shop\n${guide('Study', 'shop')}${added}`);
  expect([shop.read('kept.yaml'), shop.read('stripped.yaml')]).toEqual([workspace(2, 2), 'paint: 2\n']);
  expect(notices.map(({ code }) => code)).toEqual(['transform-unmatched', 'keys-not-stripped']);
});
