import { main } from './main.js';

main(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
  // With no write or child to wait for, taking the heap apart would only cost time.
  if (process.getActiveResourcesInfo().length === 0) process.exit();
});
