// A seeded property test against Node itself. SEEDS=1-500 runs more of it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertParity } from './support/parity.mjs';
import { Project, link, root, slashes } from './support/project.mjs';

const [FIRST, LAST = FIRST] = (process.env.SEEDS ?? '1-4').split('-').map(Number);
const PACKAGES = 60;

const FILES = [
  'index.js',
  'a.js',
  'a.json',
  'b.cjs',
  'a/index.js',
  'd/a.js',
  'd/b.js',
  'd/index.json',
  'd/e/a.js',
  'a b.js',
];
const ODD_TARGETS = [
  'a.js',
  '../a.js',
  '/a.js',
  './',
  './d',
  './d/',
  './d/../a.js',
  './d//a.js',
  './node_modules/x.js',
  './a%20b.js',
  './d%2fa.js',
  './%2e/a.js',
  './a.js?q',
  'node:fs',
  'fs',
  'p0',
  'p1/a',
  '',
  '.',
  1,
  true,
];
const PATTERN_TARGETS = ['./*', './*.js', './d/*.js', './d/*', './*/*.js', './*/index.js', 'p0/*'];
const KEYS = ['/a', '/a.js', '/d/a', '/d/', '/*', '/*.js', '/d/*', '/d/*.js', '/a*', '/*/*', '/d/*/a'];
const CONDITIONS = ['development', 'import', 'require', 'node', 'default', 'browser', 'module-sync', 'types'];
const SUBPATHS = [
  '',
  '/',
  '/a',
  '/a.js',
  '/b.cjs',
  '/d',
  '/d/',
  '/d/a',
  '/d/a.js',
  '/d/e/a',
  '/index',
  '/gone',
  '/a b.js',
  '/a%20b.js',
  '/d/../a.js',
  '/d//a.js',
  '/d%2fa.js',
  '/a.js?q',
  '/*',
  '/package.json',
  '/node_modules/a',
];

function generate(seed) {
  let state = seed * 2654435761;
  const random = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const pick = (list) => list[Math.floor(random() * list.length)];
  const some = (most, make) => Array.from({ length: Math.floor(random() * (most + 1)) }, make);
  function target(depth, isPattern) {
    const kind = random() * (depth > 0 ? 1 : 0.6);
    if (kind < 0.45) return isPattern && random() < 0.8 ? pick(PATTERN_TARGETS) : `./${pick(FILES)}`;
    if (kind < 0.54) return pick(ODD_TARGETS);
    if (kind < 0.6) return null;
    if (kind < 0.72) return some(3, () => target(depth - 1, isPattern));
    return Object.fromEntries(some(4, () => [random() < 0.02 ? '0' : pick(CONDITIONS), target(depth - 1, isPattern)]));
  }
  const map = (start) =>
    Object.fromEntries(some(6, () => pick(KEYS)).map((key) => [start + key, target(3, key.includes('*'))]));

  const files = root();
  const questions = [];
  for (let index = 0; index < PACKAGES; index++) {
    const name = random() < 0.2 && index > 1 ? `@s/p${index}` : `p${index}`;
    const folder = `${pick(['node_modules', 'node_modules/.store/node_modules', 'packages'])}/${name}`;
    const exports = pick([
      () => undefined,
      () => target(3),
      () => ({ '.': target(3), ...map('.') }),
      () => ({ ...map('.'), ...(random() < 0.2 && { node: './a.js' }) }),
    ])();
    const main = pick([undefined, 'a', './a.js', 'd', 'd/', 'gone.js', '.', '']);
    files[`${folder}/package.json`] = {
      name,
      type: pick([undefined, 'module', 'commonjs']),
      main,
      exports,
      imports: map('#x'),
    };
    for (const file of FILES) if (random() < 0.8) files[`${folder}/${file}`] = '';
    if (folder !== `node_modules/${name}`) files[`node_modules/${name}`] = link(folder);
    for (const subpath of SUBPATHS)
      questions.push(['main.js', name + subpath], [`${folder}/d/from.js`, pick([name, '#x', '.', '..']) + subpath]);
  }
  return { files, questions };
}

for (let seed = FIRST; seed <= LAST; seed++) {
  test(`seed ${seed}`, () => {
    const { files, questions } = generate(seed);
    const project = new Project(files);
    // A missing file is passed over in an array of own code, and under the project's conditions in an installed package.
    const mayPassOver = ({ from, specifier }) =>
      [/p\d+/.exec(specifier)?.[0] ?? /p\d+(?=\/d\/from)/.exec(slashes(from))[0], 'p0', 'p1'].some((name, index) => {
        const [file, manifest] = Object.entries(files).find(([key]) => key.endsWith(`/${name}/package.json`));
        const text = JSON.stringify(
          specifier.startsWith('#') && index === 0 ? manifest.imports : (manifest.exports ?? ''),
        );
        return (
          (index === 0 || specifier.startsWith('#')) && text.includes(file.startsWith('packages') ? '[' : 'development')
        );
      });
    // Node's `require` throws where `imports` leads to a builtin. So do the hooks, but the API names the builtin.
    const namesBuiltin = ({ through, node, ours }) =>
      through === 'api' && node === 'ERR_INVALID_URL_SCHEME' && ours === 'node:fs';
    const isDeparture = (answer) =>
      namesBuiltin(answer) ||
      (/NOT_FOUND|DIR_IMPORT/.test(answer.node) && !answer.specifier.startsWith('.') && mayPassOver(answer));
    const answers = assertParity(
      project,
      questions.map(([from, specifier]) => [project.path(from), specifier]),
      isDeparture,
    );
    assert.ok(
      answers.filter((answer) => answer.startsWith(project.root)).length > 300,
      'too few cases resolve to say much',
    );
  });
}
