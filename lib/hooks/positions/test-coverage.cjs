'use strict';

// From Node 22 on, the test runner reads source maps for coverage only under a flag, and before that it takes erased
// lines for uncovered ones. So without the flag, a test's process translates its own report before it ends.

// Taken now, since a test may leave them mocked.
const { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } = require('node:fs');
const { basename, join } = require('node:path');

/** @typedef {import('node:inspector').Profiler.ScriptCoverage} Script */

/** @param {number[]} lengths */
function lineStarts(lengths) {
  let next = 0;
  return lengths.map((length) => (next += length + 1) - length - 1);
}

/**
 * @param {Script} script
 * @param {number[]} generatedLengths
 * @param {import('../../native.js').Loader} loader
 */
function translate(script, generatedLengths, loader) {
  const source = readFileSync(new URL(script.url), 'utf8');
  const [generated, original] = [generatedLengths, source.split('\n').map((line) => line.length)].map(lineStarts);

  /** @param {number} offset */
  function inSource(offset) {
    const line = generated.findLastIndex((start) => start <= offset);
    const found = loader.originalPosition(script.url, line + 1, offset - generated[line] + 1);
    return found ? original[found[0] - 1] + found[1] - 1 : NaN;
  }

  for (const [index, covered] of script.functions.entries()) {
    const ranges = covered.ranges.map(({ startOffset, endOffset, count }) => ({
      startOffset: inSource(startOffset),
      endOffset: inSource(endOffset - 1) + 1,
      count,
    }));
    if (index === 0 && covered.ranges[0].startOffset === 0)
      Object.assign(ranges[0], { startOffset: 0, endOffset: source.length });
    // Code that we generated stands for no stretch of the source.
    const isInSource = (/** @type {typeof ranges[0]} */ range) => range.endOffset - range.startOffset > 1;
    covered.ranges = isInSource(ranges[0]) ? ranges.filter(isInSource) : [];
  }
  script.functions = script.functions.filter(({ ranges }) => ranges.length > 0);
}

/**
 * @param {import('../../native.js').Loader} loader
 * @param {() => boolean} hasMapped Whether any file's positions have moved.
 */
function translateOnExit(loader, hasMapped) {
  const { NODE_TEST_CONTEXT, NODE_V8_COVERAGE: folder } = process.env;
  // That is the runner's own folder. Any other is for a tool such as c8, which reads the source maps.
  if (!NODE_TEST_CONTEXT || !folder || !basename(folder).startsWith('node-coverage-')) return;
  if (!require('node:worker_threads').isMainThread) return;
  process.once('exit', () => {
    if (!hasMapped()) return;
    // This also resets the counts, so the report that Node writes after us adds nothing.
    require('node:v8').takeCoverage();
    for (const name of readdirSync(folder).filter(
      (entry) => entry.startsWith(`coverage-${process.pid}-`) && entry.endsWith('-0.json'),
    )) {
      const report = JSON.parse(readFileSync(join(folder, name), 'utf8'));
      const maps = report['source-map-cache'] ?? {};
      const moved = report.result.filter(
        (/** @type {Script} */ { url }) => maps[url] && loader.isMapped(url) && existsSync(new URL(url)),
      );
      for (const script of moved) translate(script, maps[script.url].lineLengths, loader);
      for (const script of moved) delete maps[script.url];
      // Under another name, since Node's own last report may be written within the same millisecond.
      writeFileSync(join(folder, name.replace(/0\.json$/, '999999.json')), JSON.stringify(report));
      rmSync(join(folder, name));
    }
  });
}

module.exports = { translateOnExit };
