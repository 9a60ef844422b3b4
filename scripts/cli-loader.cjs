#!/usr/bin/env node
// The executable. It loads the CLI's chunks with V8's compiled code from the last run of the same command, which
// saves about a third of a short command's time. The cache lies beside the chunks, so it is trusted as they are;
// where it cannot be written, they are compiled each time.

// `require` spends a tenth of a millisecond more on each of Node's own modules.
const requireOutside = (name) => process.getBuiltinModule?.(name) ?? require(name);
const fs = requireOutside('node:fs');
const { Script } = requireOutside('node:vm');

const isCommandWord = (word, at, all) => all[at - 1] !== '-C' && /^[a-z][a-z-]{0,20}$/.test(word);
const words = process.argv.slice(2).filter(isCommandWord);
const command = words.slice(0, words[0] === 'hook' ? 2 : 1).join('-');
const folder = `${__dirname}/cache`;
const cacheFile = `${folder}/${process.version}-${process.arch}-${command}`;

/** Chunk name to compiled code. A chunk's name holds a hash of its source. */
const compiled = readCache();
const modules = new Map();
const scripts = new Map();
let isOutdated = false;

// Planning a merge runs much code a few times. V8's optimiser takes more processor time over that than it wins back, so
// it waits for a run that has proved long. Cached code fits only the usual flags, so they are put back while any is read.
let isHeld = false;
function holdOptimiser(hold) {
  if (hold !== isHeld) requireOutside('node:v8').setFlagsFromString(hold ? '--no-opt' : '--opt');
  isHeld = hold;
}

function readCache() {
  try {
    const data = fs.readFileSync(cacheFile);
    let end = data.indexOf(10) + 1;
    const parts = new Map();
    for (const [chunk, size] of JSON.parse(data.latin1Slice(0, end))) {
      parts.set(chunk, data.subarray(end, end + size));
      end += size;
    }
    return end === data.length ? parts : new Map();
  } catch {
    return new Map();
  }
}

function writeCache() {
  holdOptimiser(false);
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
  const wasHeld = isHeld;
  holdOptimiser(false);
  try {
    return loadModule(request);
  } finally {
    holdOptimiser(wasHeld);
  }
}

function loadModule(request) {
  if (!request.startsWith('./')) return requireOutside(request);
  const chunk = request.slice(2);
  if (!modules.has(chunk)) {
    const filename = `${__dirname}/chunks/${chunk}`;
    const source = `(function (module, exports, require, __filename) {${fs.readFileSync(filename, 'utf8')}\n})`;
    const script = new Script(source, { filename, cachedData: compiled.get(chunk) });
    // Compiling is lazy, so the code is saved at the end. A misspelt command, which is refused, earns no file.
    if (script.cachedDataRejected !== false && !isOutdated) {
      isOutdated = true;
      process.on('exit', (status) => status !== 2 && writeCache());
    }
    const module = { exports: {} };
    modules.set(chunk, module);
    scripts.set(chunk, script);
    script.runInThisContext()(module, module.exports, load, filename);
  }
  return modules.get(chunk).exports;
}

// Under --jitless, which also takes WebAssembly away, the optimiser must never be switched on.
if (['upgrade', 'status', 'hook-before-merge'].includes(command) && 'WebAssembly' in globalThis) {
  holdOptimiser(true);
  setTimeout(holdOptimiser, 800, false).unref();
}
load('./@MAIN@');
