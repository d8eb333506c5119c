// It is loaded into every process, so it may not be the reason that one hangs or crashes.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import {
  FROM_SOURCE,
  IMPORT,
  LOADER_URL,
  NODE_MAJOR,
  PRODUCT,
  Project,
  link,
  linuxOnly,
  member,
  posixOnly,
  root,
} from './support/project.mjs';

const create = (files) =>
  new Project({
    ...root(),
    ...member('lib', FROM_SOURCE, {
      'src/index.ts': `
        enum Name { Own = 'source' }
        export const name: string = Name.Own;`,
    }),
    'main.ts': `
      import { name } from 'lib';
      console.log(name);`,
    ...files,
  });

function copyOfProduct(project, folder, withAddon = true) {
  const isAddon = (name) => withAddon && name.endsWith('.node');
  for (const name of [
    'lib',
    'loader.mjs',
    'register.cjs',
    'package.json',
    ...fs.readdirSync(PRODUCT).filter(isAddon),
  ]) {
    fs.cpSync(path.join(PRODUCT, name), project.path(`${folder}/${name}`), { recursive: true });
  }
  return pathToFileURL(project.path(`${folder}/loader.mjs`)).href;
}

describe('surroundings', () => {
  test('a deleted working directory', linuxOnly('/proc, to return to it'), () => {
    const project = create({
      'gone/file': '',
      'late.cjs': `
        process.chdir('gone');
        require('node:fs').rmSync(\`\${__dirname}/gone\`, { recursive: true });
        require('./main.ts');`,
    });
    assert.equal(project.load('late.cjs').output, 'source');
    const fromNowhere = (...flags) =>
      project.run('sh', [
        '-c',
        'mkdir gone && cd gone && rmdir ../gone && exec "$@"',
        'sh',
        process.execPath,
        ...flags,
      ]);
    assert.equal(fromNowhere('--import', LOADER_URL, project.path('main.ts')).output, 'source');
  });

  test('a read-only tree is left as it is', posixOnly('chmod'), (t) => {
    const project = create();
    const listing = () => project.run('find', ['.']).output;
    const before = listing();
    project.run('chmod', ['-R', 'a-w', '.']);
    t.after(() => project.run('chmod', ['-R', 'u+w', '.']));
    assert.equal(
      project.load('main.ts', { env: { XDG_CACHE_HOME: '/dev/null/none', HOME: '/dev/null/none' } }).output,
      'source',
    );
    assert.equal(listing(), before);
  });

  test('two copies in one process', () => {
    const project = create();
    assert.equal(project.node([...IMPORT, '--import', copyOfProduct(project, 'copy'), 'main.ts']).output, 'source');
  });

  test('50 processes at once', async () => {
    const modules = Array.from({ length: 40 }, (_, index) => [
      `m${index}.ts`,
      `import './${index < 39 ? `m${index + 1}` : 'main'}.js';`,
    ]);
    const project = create(Object.fromEntries(modules));
    const all = Array.from({ length: 50 }, () => project.start([...IMPORT, 'm0.ts']));
    const outcomes = await Promise.all(all.map(async (running) => `${await running.ended} ${running.text}`));
    assert.deepEqual([...new Set(outcomes)], ['0, source\n']);
  });

  test('a worker terminated in the middle of a load', () => {
    const modules = Array.from({ length: 300 }, (_, index) => [
      `m${index}.ts`,
      `enum E { A }\nimport './m${(index + 1) % 300}.js';`,
    ]);
    const project = create({
      ...Object.fromEntries(modules),
      'workers.js': `
        import { Worker } from 'node:worker_threads';
        for (const delay of [0, 10, 20, 40, 60, 90, 130]) {
          const worker = new Worker('./m0.ts');
          await new Promise((done) => setTimeout(done, delay));
          await worker.terminate();
        }
        await import('./main.ts');`,
    });
    assert.equal(project.load('workers.js').output, 'source');
  });

  test('--no-addons and --permission say what is needed', () => {
    const project = create();
    project.node(['--no-addons', ...IMPORT, 'main.ts']).fails('without --no-addons');
    const permission = [
      NODE_MAJOR < 22 || process.version.startsWith('v22.12.') ? '--experimental-permission' : '--permission',
      '--allow-fs-read=*',
    ];
    project.node([...permission, ...IMPORT, 'main.ts']).fails('--allow-addons');
    assert.equal(project.node([...permission, '--allow-addons', '--allow-worker', ...IMPORT, 'main.ts']).ok, 'source');
  });

  test('an addon that is missing or will not load gives the remedy', () => {
    const project = create();
    const loader = copyOfProduct(project, 'copy', false);
    project.node(['--import', loader, 'main.ts']).fails('ERR_DEVLOADER_ADDON', 'npm run build');
    project.write({ [`copy/${fs.readdirSync(PRODUCT).find((name) => name.endsWith('.node'))}`]: 'not a library' });
    project.node(['--import', loader, 'main.ts']).fails('could not load its native addon', 'npm run build');
  });
});

describe('files as people save them', () => {
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
  const FORMS = {
    'a BOM': (text) => `\uFEFF${text}`,
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    'stray spaces': (text) => `\n  ${text.replaceAll('\n', ' \t\n')}  \n\n`,
    'UTF-16 LE': utf16,
    'UTF-16 BE': (text) => utf16(text).swap16(),
  };
  const TEXTS = {
    'package.json': '{\n"type": "module",\n"extensions": {".js": [".ts"]}\n}',
    '.noderc': "# é\nCONDITIONS=['développement']\n",
    'tsconfig.json': '{\n// é\n"compilerOptions": {"paths": {"größe": ["./größe.ts"]}}\n}',
    'größe.ts': "import { name } from 'lib';\nconsole.log(name as string, 'é');\n",
  };
  for (const [form, save] of Object.entries(FORMS)) {
    for (const [file, text] of Object.entries(TEXTS)) {
      test(`${file} with ${form}`, () => {
        const lib = member(
          'lib',
          { exports: { développement: './é.ts' } },
          { 'é.ts': "export const name = 'source';" },
        );
        const result = new Project({ ...TEXTS, ...lib, 'main.ts': "import 'größe';", [file]: save(text) }).node([
          '--import',
          LOADER_URL,
          'main.ts',
        ]);
        if (file === 'package.json' && form.startsWith('UTF-16')) result.fails('UTF-16', 'package.json');
        else assert.equal(result.output, 'source é');
      });
    }
  }
});

describe('limits', () => {
  /** Under a cap on the memory that may be written to, which only Linux lets us set. */
  const capped = (project, file = 'main.ts', kilobytes = 2_000_000) =>
    process.platform === 'linux'
      ? project.run('sh', ['-c', `ulimit -d ${kilobytes} && exec "$@"`, 'sh', process.execPath, ...IMPORT, file])
      : project.load(file);
  const deep = (depth) => `${'['.repeat(depth)}${']'.repeat(depth)}`;

  test('deep JSON', () => {
    capped(create({ 'packages/lib/package.json': `{"exports": ${deep(100_000)}}` })).fails(
      'limit of 128 levels',
      'packages/lib/package.json',
    );
    capped(create({ 'tsconfig.json': `{"files": ${deep(100_000)}}` })).fails('limit of 128 levels', 'tsconfig.json');
  });

  test('a huge manifest or source', posixOnly('sparse files'), () => {
    for (const [file, limit] of [
      ['packages/lib/package.json', '16 MiB'],
      ['packages/lib/src/index.ts', '32 MiB'],
    ]) {
      const project = create();
      fs.truncateSync(project.path(file), 4 * 2 ** 30);
      capped(project).fails(limit, file);
    }
  });

  const NESTED = {
    brackets: (depth) => deep(depth),
    'unary operators': (depth) => `${'!'.repeat(depth)}1`,
    'a sum': (depth) => `1${'+1'.repeat(depth)}`,
    arrows: (depth) => `${'a=>'.repeat(depth)}1`,
    conditionals: (depth) => `${'1?1:'.repeat(depth)}1`,
    'type arguments': (depth) => `1 as ${'A<'.repeat(depth)}1${'>'.repeat(depth)}`,
    templates: (depth) => `${'`${'.repeat(depth)}1${'}`'.repeat(depth)}`,
    members: (depth) => `globalThis${'?.a'.repeat(depth)}`,
  };
  for (const [name, make] of Object.entries(NESTED)) {
    test(`deeply nested ${name}, on every thread`, () => {
      const source = (depth) => ({
        'packages/lib/src/index.ts': `enum E { A }\nexport const value = ${make(depth)};\nexport const name = 'source';`,
      });
      assert.equal(capped(create(source(300))).output, 'source');
      const project = create({
        ...source(500_000),
        'worker.cjs': "new (require('node:worker_threads').Worker)('./main.ts');",
      });
      capped(project).fails('ERR_DEVLOADER_LIMIT', 'src/index.ts');
      // V8 reserves 512 MB for each thread, and on some releases a worker brings a hooks thread of its own.
      capped(project, 'worker.cjs', 3_000_000).fails('ERR_DEVLOADER_LIMIT', 'src/index.ts');
    });
  }

  test('a symlink loop', posixOnly('links to nothing'), () => {
    capped(
      create({
        'node_modules/a': link('node_modules/b'),
        'node_modules/b': link('node_modules/a'),
        'main.ts': "import 'a';",
      }),
    ).fails('ERR_MODULE_NOT_FOUND');
  });

  test('an extends cycle', () => {
    capped(
      create({ 'tsconfig.json': { extends: './other.json' }, 'other.json': { extends: './tsconfig.json' } }),
    ).fails('ERR_DEVLOADER_TSCONFIG', /circular/i);
  });

  for (const file of ['packages/lib/package.json', 'tsconfig.json', '.noderc', 'packages/lib/src/index.ts']) {
    test(`a FIFO named ${file}`, posixOnly('mkfifo'), () => {
      const project = create({ [file]: '' });
      project.remove(file);
      assert.equal(project.run('mkfifo', [file]).output, '');
      capped(project).fails('not a regular file', file);
    });
  }

  test('a pathological glob', () => {
    const files = (stars) => ({
      ...root({ mainFields: ['source'] }),
      'packages/lib/package.json': { source: { [`${'**a'.repeat(stars)}b`]: './$1' } },
      'main.ts': `import 'lib/${'a'.repeat(200)}';`,
    });
    capped(create(files(30))).fails('ERR_MODULE_NOT_FOUND');
    capped(create(files(300))).fails('limit of 32 wildcards');
  });

  test('a broken manifest above the program is one warning', () => {
    const result = new Project({
      'package.json': '{ broken',
      'main.cjs': "require('./a.cjs');",
      'a.cjs': 'console.log(1);',
    }).node(['--import', LOADER_URL, 'main.cjs']);
    assert.equal(result.stderr.match(/no settings were read/g).length, 1);
  });
});
