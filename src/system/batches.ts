/** Files in memory at once. */
const BATCH = 64;

/** Like `Promise.all` over a map, with a limit on how many run at once, so that memory stays bounded. */
export async function mapInBatches<Item, Result>(
  items: Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results = new Array<Result>(items.length);
  let next = 0;
  const takeTurns = async (): Promise<void> => {
    try {
      for (let index = next++; index < items.length; index = next++) results[index] = await work(items[index] as Item);
    } catch (error) {
      next = items.length;
      throw error;
    }
  };
  await Promise.all(items.slice(0, BATCH).map(takeTurns));
  return results;
}
