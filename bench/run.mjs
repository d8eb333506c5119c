// Usage: run.mjs [--node VERSION]... [--rounds N] [--cold] [--skip LOADER]... [WORKLOAD]...
// Besides those of workloads.mjs, `resolutions` and `doctor` are workloads.
import path from 'node:path';
import { parseArgs } from 'node:util';
import { ROOT, install, installAndBuild, nodeRelease } from '../scripts/run.mjs';
import { inProject, measure, median } from './measure.mjs';
import { WORKLOADS, workspace, write } from './workloads.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    node: { type: 'string', multiple: true },
    rounds: { type: 'string', default: '7' },
    cold: { type: 'boolean', default: false },
    skip: { type: 'string', multiple: true, default: [] },
  },
});
const rounds = Array.from({ length: Number(values.rounds) });

/** @type {Record<string, string[]>} */
const LOADERS = {
  devloader: ['--import', '@x/devloader'],
  stripping: ['--conditions=strippable', '--no-warnings'],
  tsx: ['--conditions=development', '--import', 'tsx'],
  'oxc-node': ['--conditions=development', '--import', '@oxc-node/core/register'],
  jiti: ['--conditions=development', '--import', 'jiti/register'],
};

/** @type {(node: string, root: string, entry: string) => string} */
function compare(node, root, entry) {
  const loaders = Object.entries(LOADERS).filter(
    ([name]) => !values.skip.includes(name) && (name !== 'stripping' || entry.endsWith('.ts')),
  );
  const expected = measure(node, ['built.js'], root).output;
  // This first run warms the caches, and shows who cannot run the workload at all.
  const failing = loaders.filter(([, flags]) =>
    [1, 2].some(() => measure(node, [...flags, entry], root).output !== expected),
  );
  if (!expected || failing.some(([name]) => name === 'devloader')) throw new Error('The workload did not run.');
  const running = loaders.filter((loader) => !failing.includes(loader));
  // All take turns, and a ratio is taken within its round, so that a slow moment of the machine touches both sides.
  const samples = rounds.map(() =>
    [['built.js'], ...running.map(([, flags]) => [...flags, entry])].map((args) =>
      measure(node, args, root, values.cold),
    ),
  );
  const cells = ['built', ...running.map(([name]) => name)].map((name, index) => {
    const [ms, ratio, megabytes] = [
      samples.map((round) => round[index].ms),
      samples.map((round) => round[index].ms / round[0].ms),
      samples.map((round) => round[index].megabytes),
    ].map(median);
    return `${name} ${ratio.toFixed(2)} (${ms.toFixed(0)} ms, ${megabytes.toFixed(0)} MB)`;
  });
  return [...cells, ...failing.map(([name]) => `${name} fails`)].join(', ');
}

/** @type {Record<string, (node: string, root: string) => string>} */
const OTHERS = {
  resolutions(node, root) {
    workspace(root, 10, 5);
    write(root, {
      'resolve.js': `
        import { createRequire } from 'node:module';
        import { resolve } from '@x/devloader';
        const ways = [import.meta.resolve, createRequire(import.meta.url).resolve, resolve];
        for (let done = 1; done <= 100_000; done++) {
          try { ways[done % 3](done % 50 === 0 ? 'missing' : '@work/' + (done % 10)); } catch {}
          if (done % 20_000 === 0) { gc(); console.log((process.memoryUsage.rss() / 2 ** 20).toFixed(0)); }
        }`,
    });
    const { output, stderr } = measure(node, ['--expose-gc', ...LOADERS.devloader, 'resolve.js'], root);
    return output ? `${output.trim().split('\n').join(', ')} MB after each 20,000` : stderr;
  },
  doctor(node, root) {
    workspace(root, 1000, 5);
    const runs = rounds.map(() => measure(node, [path.join(ROOT, 'lib/cli/devloader.cjs'), 'doctor'], root));
    return runs[0].output === undefined
      ? 'fails'
      : `${median(runs.map(({ ms }) => ms)).toFixed(0)} ms on 1,000 packages`;
  },
};

const names = positionals.length > 0 ? positionals : ['empty', 'small', 'deps', 'large', ...Object.keys(OTHERS)];
const unknown = names.find((name) => !(name in WORKLOADS || name in OTHERS));
if (unknown) throw new Error(`There is no workload "${unknown}".`);

installAndBuild();
install('bench');
for (const node of values.node?.map(nodeRelease) ?? [process.execPath]) {
  console.log(
    `\nNode ${measure(node, ['--version'], ROOT).output?.trim()}, ${values.cold ? 'cold' : 'warm'} caches; time as a ratio to built`,
  );
  for (const name of names)
    console.log(
      `${name}: ${inProject((root) => OTHERS[name]?.(node, root) ?? compare(node, root, WORKLOADS[name](root)))}`,
    );
}
