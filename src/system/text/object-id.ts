/** A whole SHA-1 or SHA-256 id. */
export const OBJECT_ID = /^([0-9a-f]{40}|[0-9a-f]{64})$/;

export function isObjectId(name: string): boolean {
  return OBJECT_ID.test(name);
}
