// Prints what each [folder, specifier] pair of a JSON file resolves to, for import and require.
// It runs under plain Node and under the loader, with --experimental-import-meta-resolve.
import fs from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';

const pairs = JSON.parse(fs.readFileSync(process.argv[2], 'utf8'));
const api = process.argv[3] && (await import(pathToFileURL(process.argv[3])));

function attempt(step) {
  try {
    return step();
  } catch (error) {
    return error.code ?? error.name;
  }
}

/** `import.meta.resolve` answers for a file that `import` would then refuse. */
function imported(specifier, from) {
  const url = import.meta.resolve(specifier, pathToFileURL(from).href);
  if (!url.startsWith('file:')) return url;
  const found = fs.existsSync(new URL(url)) ? fs.statSync(new URL(url)) : undefined;
  if (url.endsWith('/') || found?.isDirectory()) return 'ERR_UNSUPPORTED_DIR_IMPORT';
  return found ? fileURLToPath(url) : 'ERR_MODULE_NOT_FOUND';
}

function required(specifier, from) {
  const found = createRequire(from).resolve(specifier);
  return isBuiltin(found) ? found.replace(/^(node:)?/, 'node:') : found;
}

const ways = api
  ? ['import', 'require'].map((kind) => (specifier, from) => api.resolve(specifier, from, { kind }))
  : [imported, required];
fs.writeFileSync(
  process.argv[2].replace('questions', 'answers'),
  JSON.stringify(pairs.map(([from, specifier]) => ways.map((way) => attempt(() => way(specifier, from))))),
);
