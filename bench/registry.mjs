// Serves the files of a folder on the loopback address, and prints its port. It ends when its input does.
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';

const server = createServer(async (request, response) => {
  const body = await readFile(join(process.argv[2], basename(request.url))).catch(() => undefined);
  response.writeHead(body ? 200 : 404).end(body ?? '{}');
});
server.listen(0, '127.0.0.1', () => console.log(server.address().port));
process.stdin.on('end', () => process.exit()).resume();
