// The published zod ships its source, and a condition that points at it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { PRODUCT, Project, link, root } from './support/project.mjs';

const ZOD = path.join(PRODUCT, 'node_modules/zod');
const SUBPATHS = Object.keys(JSON.parse(fs.readFileSync(path.join(ZOD, 'package.json'), 'utf8')).exports).filter(
  (key) => !/\*|json$/.test(key),
);

const USE = `
  const exported = {};
  for (const subpath of ${JSON.stringify(SUBPATHS)}) exported[subpath] = Object.entries(await load('zod' + subpath.slice(1))).map(([name, value]) => name + ' ' + typeof value).sort();
  const results = [];
  for (const { z } of [await load('zod'), await load('zod/v3')]) {
    const schema = z.object({ name: z.string().min(2), tags: z.array(z.enum(['a', 'b'])).default([]), age: z.coerce.number().transform((age) => age + 1) });
    results.push(schema.parse({ name: 'Al', age: '3' }), schema.safeParse({ name: 1, tags: ['c'], age: 'x' }).error.issues);
  }
  const { z } = await load('zod');
  console.log(JSON.stringify({ exported, results, schema: z.toJSONSchema(z.object({ id: z.uuid() })) }));`;

test('zod as an unbuilt workspace member gives what its build gives', () => {
  const scripts = {
    'imports.js': `const load = (name) => import(name);${USE}`,
    'requires.js': `const load = process.getBuiltinModule('module').createRequire(import.meta.url);${USE}`.replace(
      '.map(([name',
      ".filter(([name]) => name !== '__esModule').map(([name",
    ),
  };
  const expected = new Project({ ...root({}), ...scripts, 'node_modules/zod': link(ZOD) }).node(['imports.js']).json;
  const project = new Project({
    ...root({ conditions: ['@zod/source'] }),
    ...scripts,
    'node_modules/zod': link('packages/zod'),
  });
  for (const name of ['package.json', 'src'])
    fs.cpSync(path.join(ZOD, name), project.path(`packages/zod/${name}`), { recursive: true });
  for (const script of Object.keys(scripts)) assert.deepEqual(project.load(script).json, expected);
});
