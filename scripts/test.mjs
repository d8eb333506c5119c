// Installs, builds the addon and runs tests. Usage: test.mjs [rust] [node] [tools] [--node VERSION]...
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { ROOT, install, installAndBuild, nodeRelease, run } from './run.mjs';

const TOOLS = '__test__/tools';

const { values, positionals: suites } = parseArgs({
  allowPositionals: true,
  options: { node: { type: 'string', multiple: true } },
});

installAndBuild();
if (suites.includes('rust')) run('cargo', ['test', '--locked']);

// A group of tool tests whose packages would clash with the others' has a folder and a lock file of its own.
const groups = fs
  .readdirSync(path.join(ROOT, TOOLS))
  .map((name) => `${TOOLS}/${name}`)
  .filter((folder) => fs.existsSync(path.join(ROOT, folder, 'package-lock.json')));
if (suites.includes('tools')) [TOOLS, ...groups, 'examples/monorepo'].forEach((folder) => install(folder));

const folders = [
  ...(suites.includes('node') ? ['__test__'] : []),
  ...(suites.includes('tools') ? [TOOLS, ...groups] : []),
];
const files = folders
  .flatMap((folder) => fs.readdirSync(path.join(ROOT, folder)).map((name) => `${folder}/${name}`))
  .filter((file) => file.endsWith('.test.mjs'));
for (const node of files.length === 0 ? [] : (values.node?.map(nodeRelease) ?? [process.execPath])) {
  run(node, ['--version']);
  run(node, ['--test', '--test-reporter=spec', '--test-concurrency=2', ...files]);
}
