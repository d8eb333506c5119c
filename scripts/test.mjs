// Installs, builds the addon and runs tests. Usage: test.mjs [rust] [node] [tools] [--node VERSION]... [--no-build]
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { ROOT, install, installAndBuild, nodeRelease, run, testFiles } from './run.mjs';

const TOOLS = '__test__/tools';

/** The libraries are those of the quick build. Only this crate is compiled again, with its checks on. */
const FOR_RUST_TESTS = ['opt-level=0', 'debug-assertions=true', 'overflow-checks=true'].map(
  (setting) => `--config=profile.quick.package.devloader.${setting}`,
);

const { values, positionals: suites } = parseArgs({
  allowPositionals: true,
  options: { node: { type: 'string', multiple: true }, 'no-build': { type: 'boolean' } },
});

if (values['no-build']) install('.');
else installAndBuild('quick');
if (suites.includes('rust')) run('cargo', ['test', '--locked', '--profile=quick', ...FOR_RUST_TESTS]);

// A group of tool tests whose packages would clash with the others' has a folder and a lock file of its own.
const groups = fs
  .readdirSync(path.join(ROOT, TOOLS))
  .map((name) => `${TOOLS}/${name}`)
  .filter((folder) => fs.existsSync(path.join(ROOT, folder, 'package-lock.json')));
if (suites.includes('tools')) [TOOLS, ...groups, 'examples/monorepo'].forEach((folder) => install(folder));

const files = [
  ...(suites.includes('node') ? ['__test__'] : []),
  ...(suites.includes('tools') ? [TOOLS, ...groups] : []),
].flatMap(testFiles);
for (const node of files.length === 0 ? [] : (values.node?.map(nodeRelease) ?? [process.execPath])) {
  run(node, ['--version']);
  run(node, ['--test', '--test-reporter=spec', '--test-concurrency=2', ...files]);
}
