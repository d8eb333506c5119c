// Compares the loader's answers with those of `node --conditions`.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { LOADER_URL, PRODUCT } from './project.mjs';

const SURVEY = [
  '--no-warnings',
  '--experimental-import-meta-resolve',
  path.join(import.meta.dirname, 'survey.mjs'),
  'questions.json',
];

/**
 * Asks Node, the hooks, and the resolver by itself, which the commands and adapters rely on without Node behind it.
 * `isDeparture` names the differences that the documentation states. Returns Node's answers.
 */
export function assertParity(project, pairs, isDeparture = () => false) {
  project.write({ 'questions.json': pairs });
  const answers = (before, after = []) =>
    project.node([...before, ...SURVEY, ...after]).ok || JSON.parse(project.read('answers.json'));
  const expected = answers(['--conditions=development']);
  const ours = { hooks: answers(['--import', LOADER_URL]), api: answers([], [path.join(PRODUCT, 'lib/api.cjs')]) };
  const differences = Object.entries(ours).flatMap(([through, all]) =>
    pairs.flatMap(([from, specifier], index) =>
      ['import', 'require'].map((kind, way) => ({
        through,
        kind,
        from,
        specifier,
        node: expected[index][way],
        ours: all[index][way],
      })),
    ),
  );
  assert.deepEqual(differences.filter((answer) => answer.node !== answer.ours && !isDeparture(answer)).slice(0, 5), []);
  return expected.flat();
}

/** Every literal specifier in the JavaScript under `folder`, once per folder. */
export function literalSpecifiers(folder) {
  const pairs = new Map();
  for (const entry of fs.readdirSync(folder, { recursive: true, withFileTypes: true })) {
    const file = path.join(entry.parentPath, entry.name);
    if (!entry.isFile() || !/\.[cm]?js$/.test(file)) continue;
    for (const { fileName } of ts.preProcessFile(fs.readFileSync(file, 'utf8'), true, true).importedFiles)
      pairs.set(`${entry.parentPath} ${fileName}`, [file, fileName]);
  }
  return [...pairs.values()];
}
