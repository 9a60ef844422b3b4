import type { Handler } from '../command.js';
import { readFeaturesOptions } from '../shared/choose-features.js';
import { listFeatures } from './features.js';
import { renderFeatures } from './print.js';

export const handleFeatures: Handler = async (invocation) => {
  const result = await listFeatures(readFeaturesOptions(invocation));
  return { json: result, text: renderFeatures(result), repeatable: true };
};
