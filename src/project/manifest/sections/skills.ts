import * as v from 'valibot';
import { field, gitName, text } from './fields.js';

/** Top-level manifest keys. */
export const skillsKeys = {
  skills: field(
    'Optional features that are published as branches.',
    v.strictObject({
      prefix: field("What a skill branch's name starts with. Default: `skill/`.", gitName),
      remotes: field(
        'Further remotes that publish skills, besides upstream.',
        v.array(
          v.strictObject({
            remote: v.pipe(gitName, v.description('The git remote.')),
            url: field('Lets a fresh clone add the remote by itself.', text),
            prefix: field('Default: `skills.prefix`.', gitName),
          }),
        ),
      ),
    }),
  ),
};
