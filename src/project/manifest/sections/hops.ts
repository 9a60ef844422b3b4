import * as v from 'valibot';
import { field } from './fields.js';

/** Top-level manifest keys. */
export const hopsKeys = {
  hops: field("`false` ignores upstream's hops.", v.boolean()),
};
