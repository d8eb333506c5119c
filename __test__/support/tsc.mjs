// The oracle for compiled code: what `tsc` emits for the whole project, run by plain Node.
import assert from 'node:assert/strict';
import path from 'node:path';
import ts from 'typescript';
import { Project } from './project.mjs';

const libraries = new Map();

export function build(project, configName) {
  const config = ts.getParsedCommandLineOfConfigFile(
    project.path(configName),
    { types: [], skipLibCheck: true },
    { ...ts.sys, onUnRecoverableConfigFileDiagnostic: assert.ifError },
  );
  const host = ts.createCompilerHost(config.options);
  const read = host.getSourceFile;
  // Parsing the standard library again would be most of each test's time.
  host.getSourceFile = (file, ...rest) => {
    if (file.startsWith(project.root)) return read(file, ...rest);
    if (!libraries.has(file)) libraries.set(file, read(file, ...rest));
    return libraries.get(file);
  };
  const program = ts.createProgram(config.fileNames, config.options, host);
  assert.deepEqual(
    program.getSyntacticDiagnostics().map(({ messageText }) => messageText),
    [],
  );
  program.emit();
}

/** Asserts that `entry` prints the same under the loader as its build does. */
export function assertRunsAsBuilt({ type = 'module', options, files, entry = 'main.ts' }) {
  const all = {
    'package.json': type ? { type } : {},
    'tsconfig.json': { compilerOptions: { target: 'es2022', module: 'nodenext', ...options } },
    ...files,
  };
  const built = new Project(all);
  build(built, 'tsconfig.json');
  const expected = built.node([entry.replace(path.extname(entry), (extension) => extension.replace(/tsx?/, 'js'))]).ok;
  assert.notEqual(expected, '');
  assert.equal(new Project(all).load(entry).output, expected);
}
