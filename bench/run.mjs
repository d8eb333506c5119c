// Usage: run.mjs [--node VERSION]... [--rounds N] [--cold] [--skip NAME]... [WORKLOAD]...
// Besides those of workloads.mjs, `resolutions` and `doctor` are workloads.
import { parseArgs } from 'node:util';
import { install, installAndBuild, nodeRelease, output } from '../scripts/run.mjs';
import { COMMAND, contenders } from './contenders.mjs';
import { workspace, write } from './generated.mjs';
import { inProject, measure, median } from './measure.mjs';
import { WORKLOADS } from './workloads.mjs';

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

/** @type {(node: string, root: string, entry: string) => string} */
function compare(node, root, entry) {
  /** @param {import('./contenders.mjs').Contender} contender */
  const run = ({ line, cachesCode }) =>
    measure(line, root, { node, isCold: values.cold, cachesCode: cachesCode && !values.cold });
  const all = contenders(node, entry, root).filter(({ name }) => !values.skip.includes(name));
  const expected = run(all[0]).output;
  // These first runs warm the caches, and show who cannot run the workload at all.
  const failing = all.filter((contender) => [1, 2].some(() => run(contender).output !== expected));
  if (!expected || failing.some(({ name }) => name === 'devloader')) throw new Error('The workload did not run.');
  const running = all.filter((contender) => !failing.includes(contender));
  // All take turns, and a ratio is taken within its round, so that a slow moment of the machine touches both sides.
  const samples = rounds.map(() => running.map(run));
  const cells = running.map(({ name }, index) => {
    const [ms, ratio, megabytes] = [
      samples.map((round) => round[index].ms),
      samples.map((round) => round[index].ms / round[0].ms),
      samples.map((round) => round[index].megabytes),
    ].map(median);
    return `${name} ${ratio.toFixed(2)} (${ms.toFixed(0)} ms, ${megabytes.toFixed(0)} MB)`;
  });
  return [...cells, ...failing.map(({ name }) => `${name} fails`)].join(', ');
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
    const { output: sizes, stderr } = measure([node, '--expose-gc', '--import', '@x/devloader', 'resolve.js'], root, {
      node,
    });
    return sizes ? `${sizes.trim().split('\n').join(', ')} MB after each 20,000` : stderr;
  },
  doctor(node, root) {
    workspace(root, 1000, 5);
    const runs = rounds.map(() => measure([node, COMMAND, 'doctor'], root, { node }));
    return runs[0].output === undefined
      ? 'fails'
      : `${median(runs.map(({ ms }) => ms)).toFixed(0)} ms on 1,000 packages`;
  },
};

const names = positionals.length > 0 ? positionals : Object.keys(WORKLOADS).filter((name) => name !== 'huge');
const unknown = names.find((name) => !(name in WORKLOADS || name in OTHERS));
if (unknown) throw new Error(`There is no workload "${unknown}".`);

installAndBuild();
install('bench');
for (const node of values.node?.map(nodeRelease) ?? [process.execPath]) {
  console.log(
    `\nNode ${output(node, ['--version'])}, ${values.cold ? 'cold' : 'warm'} caches; time as a ratio to built`,
  );
  for (const name of names)
    console.log(
      `${name}: ${inProject((root) => OTHERS[name]?.(node, root) ?? compare(node, root, WORKLOADS[name](root)))}`,
    );
}
