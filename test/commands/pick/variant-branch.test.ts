import { expect, test } from 'vitest';
import { pick } from '../../../src/commands/pick/pick.js';
import { upgrade } from '../../../src/commands/upgrade/upgrade.js';
import { take } from '../../support/feature-projects.js';
import { createTemplate, succeed } from '../../support/templates.js';

test('a variant lists the changes that its merges from main bring, and each can be picked', async () => {
  const { sandbox, template } = createTemplate();
  template.git('branch', 'teams');
  succeed(sandbox, 'create', 'template', 'shop', '--variant', 'teams');
  const catchUp = (message: string) => {
    template.git('switch', '-q', 'teams');
    template.git('merge', '-q', '--no-ff', '-m', message, 'main');
  };
  template.commit({ 'resources/views/components/logo.blade.php': 'logo\n' }, 'Logo (#1)');
  template.commit({ 'two.txt': 'two\n' }, 'Two (#2)');
  catchUp('fix conflicts');
  template.commit({ 'resources/views/teams.blade.php': '<x-logo />\n' }, 'Teams (#3)');
  template.git('switch', '-q', 'main');
  template.commit({ 'four.txt': 'four\n' }, 'Pushed directly');
  catchUp("Merge branch 'main' into teams");
  template.git('switch', '-q', 'main');

  const shop = sandbox.at('shop');
  expect(succeed(shop, 'features').features.map(({ title }) => title)).toEqual([
    'Logo',
    'Two',
    'Teams',
    'Pushed directly',
  ]);
  expect(shop.forkline('pick', '3', '--dry-run').output).toContain('imports <x-logo>, which comes with 1');
  await take(shop, pick, { ids: ['1', '3'] });
  expect(shop.exists('two.txt')).toBe(false);
  await take(shop, upgrade);
  expect(shop.git('diff', '--name-only', 'upstream/teams', 'HEAD')).toBe('.forkline/state.json\nforkline.json');
});

test('--to finds a release without its v, and an --exclude that matches nothing is a warning', () => {
  const { sandbox, template } = createTemplate();
  succeed(sandbox, 'create', 'template', 'shop');
  const release = template.commit({ 'new.txt': 'new\n' });
  template.git('tag', 'v0.5.0');
  template.commit({ 'later.txt': 'later\n' });
  const flags = ['--to', '0.5.0', '--exclude', 'new.txt', '--exclude', 'nwe.txt'];
  const { target, notices } = succeed(sandbox.at('shop'), 'upgrade', '--dry-run', ...flags);
  expect(target).toBe(release);
  expect(notices).toMatchObject([{ code: 'exclude-unmatched', message: expect.stringContaining('nwe.txt') }]);
});
