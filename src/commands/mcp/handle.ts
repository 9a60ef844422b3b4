import type { Handler } from '../command.js';
import { serveMcp } from './serve.js';

export const handleMcp: Handler = async ({ options, has }) => {
  await serveMcp({ ...options, allowPromote: has('allow-promote'), allowPush: has('allow-push') });
  return {};
};
