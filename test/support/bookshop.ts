import { createFork } from './sandbox.js';

// A made-up shop template and a bookshop built from it. docs/images/report.png shows its report.

const many = (folder, names, version) =>
  Object.fromEntries(
    names.split(' ').map((name) => [`${folder}/${name}`, `export const id = '${folder}/${name}@${version}';\n`]),
  );

const total = (shipping) => `import { round } from '../lib/money';

export function total(cart: Cart) {
  const net = sum(cart.lines);
${shipping}
  const tax = net * taxRate;
  return round(net + post + tax);
}
`;

const packageJson = (dependencies) => ({ name: 'shop', dependencies });
const spaced = (top, bottom) => `${top}\n\n// one\n// two\n// three\n// four\n\n${bottom}\n`;

const COMPONENTS = 'badge.ts button.ts card.ts dialog.ts field.ts menu.ts price.ts table.ts tabs.ts toast.ts';
const PAGES = 'account.ts cart.ts home.ts order.ts product.ts search.ts';
const DOCS = 'deploy.md payments.md start.md themes.md';

export function createBookshop(manifest = {}) {
  const world = createFork({
    install: false,
    manifest: {
      install: false,
      rules: {
        'src/theme/**': 'keep-ours',
        'src/checkout/total.ts': { intent: 'Books always ship for free', mustPreserve: ['onlyBooks('] },
      },
      ...manifest,
    },
    base: {
      'package.json': packageJson({ 'shop-payments': '^4.2.0', 'shop-router': '^2.0.1' }),
      'CHANGELOG.md': '# Changelog\n\n## 2.3.0\n\n- Gift cards.\n',
      '.env.example': 'DATABASE_URL=\n',
      'src/checkout/total.ts': total('  const post = FLAT_RATE;'),
      'src/checkout/address.ts': spaced('export const fields = 5;', 'export const strict = false;'),
      'src/pages/layout.ts': spaced("export const name = 'Shop';", 'export const columns = 3;'),
      'src/pages/footer.ts': spaced("export const owner = 'Shop';", 'export const links = 4;'),
      ...many('src/checkout', 'coupon.ts payment.ts receipt.ts', 1),
      ...many('src/components', COMPONENTS, 1),
      ...many('src/pages', PAGES, 1),
      ...many('src/theme', 'colours.ts fonts.ts logo.ts spacing.ts', 1),
      ...many('src/auth', 'session.ts tokens.ts', 1),
      ...many('docs', DOCS, 1),
    },
  });
  const { fork, upstream } = world;
  upstream.git('tag', 'v2.3.0');
  fork.commit(many('src/theme', 'colours.ts fonts.ts logo.ts paper.ts', 'books'), 'Use our colours');
  fork.commit(
    many('src/catalogue', 'authors.ts covers.ts genres.ts isbn.ts reviews.ts series.ts stock.ts', 1),
    'Add books',
  );
  fork.commit(
    {
      'package.json': packageJson({ 'isbn-check': '^1.0.0', 'shop-payments': '^4.2.0', 'shop-router': '^2.1.0' }),
      'src/checkout/total.ts': total('  const post = onlyBooks(cart)\n    ? 0 : FLAT_RATE;'),
      'src/checkout/address.ts': spaced('export const fields = 6;', 'export const strict = false;'),
      'src/pages/layout.ts': spaced("export const name = 'Books';", 'export const columns = 3;'),
      'src/pages/footer.ts': spaced("export const owner = 'Books';", 'export const links = 4;'),
      ...many('src/pages', 'author.ts events.ts', 1),
      ...many('src/components', 'cover.ts shelf.ts stars.ts', 1),
    },
    'Ship books for free',
  );
  const commits = {
    'feat(checkout): price shipping by zone': {
      'src/checkout/total.ts': total('  const post = zoneRate(cart);'),
      'src/checkout/address.ts': spaced('export const fields = 5;', 'export const strict = true;'),
      ...many('src/checkout', 'receipt.ts zones.ts', 2),
      'db/migrations/007-zones.sql': 'create table zones (id integer);\n',
      'db/migrations/008-zone-rates.sql': 'alter table zones add rate integer;\n',
    },
    'feat!: move to version 5 of the payments client': {
      'package.json': packageJson({ 'postcode-zones': '^1.3.0', 'shop-payments': '^5.0.0', 'shop-router': '^2.0.1' }),
      '.env.example': 'DATABASE_URL=\nPAYMENTS_KEY=\n',
      ...many('src/checkout', 'payment.ts', 2),
    },
    'fix(security): renew the session at sign-in': many('src/auth', 'session.ts tokens.ts', 2),
    'fix: keep focus inside dialogs': many('src/components', COMPONENTS, 2),
    'feat: widen the product grid': {
      'src/pages/layout.ts': spaced("export const name = 'Shop';", 'export const columns = 4;'),
      'src/pages/footer.ts': spaced("export const owner = 'Shop';", 'export const links = 5;'),
      ...many('src/pages', PAGES, 2),
      ...many('src/theme', 'colours.ts', 2),
    },
    'docs: release 3.0.0': {
      'CHANGELOG.md': '# Changelog\n\n## 3.0.0\n\n- Shipping is priced by zone.\n\n## 2.3.0\n\n- Gift cards.\n',
      ...many('docs', DOCS, 2),
    },
  };
  for (const [message, files] of Object.entries(commits)) upstream.commit(files, message);
  upstream.git('tag', 'v3.0.0');
  return world;
}
