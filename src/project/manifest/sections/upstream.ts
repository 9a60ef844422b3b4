import * as v from 'valibot';
import { field, gitName, text } from './fields.js';
import { templateKeys } from './template.js';

/** Anything but an absolute path, a glob, or a path through `..`, `.git` or `.forkline`. */
export const FOLDER =
  /^(?![/\\]|[A-Za-z]:)(?!(.*[/\\])?\.(\.|[Gg][Ii][Tt]|forkline)([/\\]|$))(?!.+[/\\]\.([/\\]|$))[^*?\r\n]+$/;

const url = field('Lets a fresh clone add the remote by itself.', text);
const branch = field("Default: the remote's default branch.", gitName);
const into = field(
  "The folder that upstream's root maps to, such as `apps/shop`. Default: `.`, the top of the repository.",
  v.pipe(v.string(), v.regex(FOLDER, 'must be a folder inside the repository, such as apps/shop')),
);

/** Top-level manifest keys. */
export const upstreamKeys = {
  upstream: field(
    'Where updates come from.',
    v.strictObject({ remote: field('The git remote. Default: `upstream`.', gitName), url, branch, into }),
  ),
  upstreams: field(
    'Further templates, by the name of their remote. `--upstream-remote` chooses one.',
    v.record(v.string(), v.strictObject({ url, branch, into, transforms: templateKeys.transforms })),
  ),
};
