export type { CheckReport, Violation } from '../audit/types.js';
export { ForklineError } from '../system/errors.js';
export { check, type GitFs, type IsomorphicCheckOptions } from './check.js';
export { type DriverInput, type DriverResult, mergeDriver } from './merge-driver.js';
