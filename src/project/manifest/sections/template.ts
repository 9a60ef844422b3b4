import * as v from 'valibot';
import { afterCommands, commands, field, text } from './fields.js';
import { pattern, rules } from './rules.js';

/** A name ends up in paths, so it holds nothing that a path gives meaning to. */
export const PROJECT_NAME = /^[A-Za-z0-9\u00c0-\uffff]([\w\u00c0-\uffff. -]*[A-Za-z0-9\u00c0-\uffff])?$/;

const name = v.pipe(v.string(), v.regex(PROJECT_NAME, 'must be words joined by spaces, "-", "_" or "."'));
const paths = v.array(text);

const rename = v.strictObject({
  from: v.pipe(name, v.description("The template's name, such as `acme-starter`.")),
  to: v.pipe(name, v.description("This project's name, such as `my-app`.")),
  except: field("Upstream's paths or globs whose contents keep the template's name.", paths),
});

const replacement = v.strictObject({
  from: v.pipe(text, v.description('Literal text, in this letter case.')),
  to: v.pipe(v.string(), v.description('What it becomes. The same text again shields it from a rename.')),
  paths: field('Paths or globs to replace in. Default: every text file.', paths),
});

const stripKeys = field(
  'For each JSON, YAML or TOML file or glob, the keys and items to take out: `scripts.release`, `files[docs]`.',
  v.record(v.string(), v.array(text)),
);

const transforms = v.strictObject({
  rename: field(
    'Names to change in contents and paths, in kebab, camel, Pascal, snake, constant and title case.',
    v.union([rename, v.array(rename)]),
  ),
  replace: field('Plain replacements in contents. They win over a rename.', v.array(replacement)),
  stripKeys,
  exclude: field('Paths or globs that this project leaves out.', paths),
});

const variant = v.strictObject({
  description: field('Shown when the variants are listed.', v.string()),
  exclude: field('Paths or globs that this variant leaves out.', paths),
  stripKeys,
});

const variable = v.pipe(v.string(), v.regex(/^[A-Za-z_]\w*$/, 'is not the name of a variable'));

const secret = v.strictObject({
  name: v.pipe(variable, v.description('The variable.')),
  encoding: field('How its 32 random bytes are written. Default: `hex`.', v.picklist(['hex', 'base64', 'base64url'])),
  prefix: field(
    'Goes before them, such as `base64:`.',
    v.pipe(v.string(), v.regex(/^[\w:.-]*$/, 'may hold letters, digits and _ : . -')),
  ),
});

/** A template must not be able to write any other kind of file that stays out of git's sight. */
const ENV_FILE = /(^|\/)([\w.-]*\.env|\.env\.[\w.-]+|\.dev\.vars)$/;

const envFiles = v.record(
  v.pipe(v.string(), v.regex(ENV_FILE, 'must be named like .env, .env.local, app.env or .dev.vars')),
  v.strictObject({
    from: field('The example to copy. Default: the same path with `.example` added.', text),
    secrets: field('Variables that get a fresh random value.', v.array(v.union([variable, secret]))),
  }),
);

const template = v.strictObject({
  name: field("The template's own name, which `create` changes to the new project's.", name),
  variants: field('What `create --variant` chooses from.', v.record(v.string(), variant)),
  defaultVariant: field('The variant for `create` without `--variant`. Default: the whole template.', text),
  replace: field('Plain replacements for every new project.', v.array(replacement)),
  exclude: field('Paths or globs that every new project leaves out.', paths),
  stripKeys,
  env: field('The `.env` files that `create` makes from their examples. They are never committed.', envFiles),
  rules: field('The rules that a new project starts with.', rules),
  mustPreserve: field('The patterns that a new project starts with.', v.array(pattern)),
  mustNotAppear: field('The patterns that a new project starts by keeping out.', v.array(pattern)),
  checks: field('Checks to propose. A new project adopts them only on consent.', commands),
  after: field('Commands to propose. A new project adopts them only on consent.', afterCommands),
});

export type Transforms = v.InferOutput<typeof transforms>;
export type Rename = v.InferOutput<typeof rename>;
export type Replacement = v.InferOutput<typeof replacement>;
export type Secret = v.InferOutput<typeof secret>;
export type TemplateSettings = v.InferOutput<typeof template>;

/** Top-level manifest keys. */
export const templateKeys = {
  transforms: field('How this project differs from its template throughout. Applied before merging.', transforms),
  template: field('For the author of a template: what `create` makes of it.', template),
};
