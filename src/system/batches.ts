/** Files in memory at once. */
const BATCH = 64;

/** Maps many files, a batch of them at any time: quick, since git reads while we work, and in bounded memory. */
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
