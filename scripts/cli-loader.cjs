#!/usr/bin/env node
// The executable. It loads the CLI's chunks with V8's compiled code from the last run of the same command, which
// saves about a third of a short command's time. The cache lies beside the chunks, so it is trusted as they are;
// where it cannot be written, they are compiled each time.
const fs = require('node:fs');
const { Script } = require('node:vm');

const command = process.argv
  .slice(2, process.argv[2] === 'hook' ? 4 : undefined)
  .filter((word) => /^[a-z][a-z-]*$/.test(word));
const name = command.slice(0, command[0] === 'hook' ? 2 : 1).join('-');
const folder = `${__dirname}/cache`;
const cacheFile = `${folder}/${process.version}-${process.arch}-${name.slice(0, 30)}`;

/** Chunk name to compiled code. A chunk's name holds a hash of its source. */
const compiled = readCache();
const modules = new Map();
const scripts = new Map();
let outdated = false;

function readCache() {
  try {
    const data = fs.readFileSync(cacheFile);
    let end = data.indexOf('\n') + 1;
    const sizes = JSON.parse(data.latin1Slice(0, end));
    if (sizes.reduce((total, [, size]) => total + size, end) !== data.length) return new Map();
    return new Map(
      sizes.map(([chunk, size]) => {
        end += size;
        return [chunk, data.subarray(end - size, end)];
      }),
    );
  } catch {
    return new Map();
  }
}

function writeCache() {
  const draft = `${cacheFile}.${process.pid}.tmp`;
  try {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(`${folder}/.gitignore`, '*\n');
    for (const [chunk, script] of scripts) compiled.set(chunk, script.createCachedData());
    const sizes = JSON.stringify(Array.from(compiled, ([chunk, code]) => [chunk, code.length]));
    fs.writeFileSync(draft, Buffer.concat([Buffer.from(`${sizes}\n`), ...compiled.values()]));
    fs.renameSync(draft, cacheFile);
  } catch {
    fs.rmSync(draft, { force: true });
  }
}

function load(request) {
  if (!request.startsWith('./')) return require(request);
  const chunk = request.slice(2);
  if (!modules.has(chunk)) {
    const filename = `${__dirname}/chunks/${chunk}`;
    const source = `(function (module, exports, require, __filename) {${fs.readFileSync(filename, 'utf8')}\n})`;
    const script = new Script(source, { filename, cachedData: compiled.get(chunk) });
    outdated ||= script.cachedDataRejected !== false;
    const module = { exports: {} };
    modules.set(chunk, module);
    scripts.set(chunk, script);
    script.runInThisContext()(module, module.exports, load, filename);
  }
  return modules.get(chunk).exports;
}

// Compiling is lazy, so the code is saved at the end. A misspelt command, which is refused, earns no file.
process.on('exit', (status) => outdated && status !== 2 && writeCache());
load('./@MAIN@');
