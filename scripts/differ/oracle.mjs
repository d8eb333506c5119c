// Reads a case, and has tsc build it. As in TypeScript's own tests, comments such as `// @strict: true` set options,
// and `// @filename: b.ts` starts another file.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

/** @typedef {{ files: Record<string, string>, options: Record<string, unknown> }} Case */
/** @typedef {{ format: 'module' | 'commonjs', options: Record<string, unknown>, code: Record<string, string> }} Build */

/** Each file ends by handing what it declares to this function, since most cases print nothing. */
export const PROBE = '__examine';

/** @type {{ name: string, type: unknown }[]} */
const KNOWN_OPTIONS = /** @type {any} */ (ts).optionDeclarations;

/** These are about output that no Node runs, or that goes elsewhere. */
const IGNORED =
  /^(module|out.*|declaration.*|.*[sS]ourceMap|inlineSources|.*Root|noEmit.*|emit(Decl|BOM).*|importHelpers|composite|incremental|isolatedDeclarations|types|noLib|trace.*|skipDefaultLibCheck)$/;

/**
 * @param {string} file
 * @param {string[]} overrides Such as `strict=true`.
 * @returns {Case}
 */
export function readCase(file, overrides) {
  /** @type {Case} */
  const sample = { files: {}, options: {} };
  /** @type {(name: string, text: string) => void} */
  const set = (name, text) => {
    const option = KNOWN_OPTIONS.find(
      (known) => known.name.toLowerCase() === name.toLowerCase() && !IGNORED.test(known.name),
    );
    const values = text.split(',').map((value) => value.trim().replace(/;$/, ''));
    if (option)
      sample.options[option.name] =
        option.type === 'list' ? values : option.type === 'boolean' ? values[0] === 'true' : values[0];
  };
  let current = path.basename(file);
  for (const line of (ts.sys.readFile(file) ?? '').split(/(?<=\n)/)) {
    const [, name, value] = /^\/\/\s*@(\w+)\s*:\s*(.*)/.exec(line) ?? [];
    if (name?.toLowerCase() === 'filename')
      current = path.posix.join('/', value.trim().replace(/^\w:/, '').replaceAll('\\', '/')).slice(1);
    else if (name) set(name, value);
    else if (line.trim() || current in sample.files) sample.files[current] = (sample.files[current] ?? '') + line;
  }
  for (const [name, value] of overrides.map((override) => override.split('='))) set(name, value);
  for (const name of Object.keys(sample.files).filter(isCompiled))
    sample.files[name] += probeOf(name, sample.files[name]);
  return sample;
}

/** @param {string} name */
const isCompiled = (name) => /(?<!\.d(\.\w+)?)\.tsx?$/.test(name) && !name.includes('node_modules/');

/**
 * @param {string} name
 * @param {string} text
 */
function probeOf(name, text) {
  /** @type {(node: any) => string[]} */
  const namesIn = (node) => {
    if (
      !node ||
      node.modifiers?.some((/** @type {ts.Node} */ { kind }) =>
        [ts.SyntaxKind.DeclareKeyword, ts.SyntaxKind.ConstKeyword].includes(kind),
      )
    )
      return [];
    if (ts.isIdentifier(node)) return [node.text];
    if (ts.isModuleDeclaration(node) && !(/** @type {any} */ (ts).isInstantiatedModule(node, false))) return [];
    if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isImportEqualsDeclaration(node))
      return [];
    return (node.declarationList?.declarations ?? node.elements ?? [node.name]).flatMap(namesIn);
  };
  const names = new Set(ts.createSourceFile(name, text, ts.ScriptTarget.Latest).statements.flatMap(namesIn));
  return `\n// @ts-ignore\n;${PROBE}({ ${[...names].map((local) => `"${local}"() { return ${local}; }`).join(', ')} });\n`;
}

/** @type {Map<string, ts.SourceFile>} Parsing the standard library again would be most of the time. */
const libraries = new Map();

/**
 * @param {Case} sample
 * @param {Build['format']} format
 * @param {boolean} checks
 * @returns {Build | undefined}
 */
function buildAs(sample, format, checks) {
  const { target = 'es5', jsx } = sample.options;
  const options = {
    useDefineForClassFields: /^es(next|202[2-9])/i.test(String(target)),
    esModuleInterop: true,
    moduleResolution: 'node10',
    ...sample.options,
    ...(/preserve|native/.test(String(jsx)) && { jsx: 'react' }),
    // A const enum always has its object with us, and that difference would hide all others.
    preserveConstEnums: true,
    target: 'es2022',
    module: format === 'module' ? 'esnext' : 'commonjs',
  };
  if (/node(16|next)|bundler/i.test(options.moduleResolution))
    options.moduleResolution = format === 'module' ? 'bundler' : 'node10';
  const converted = ts.convertCompilerOptionsFromJson(
    { ...options, types: [], skipLibCheck: true, noLib: !checks || undefined, noCheck: !checks },
    '/',
  );
  /** @type {Record<string, string>} */
  const code = {};
  const read = (/** @type {string} */ file) => sample.files[file.slice(1)];
  const host = ts.createCompilerHost(converted.options);
  Object.assign(host, {
    getCurrentDirectory: () => '/',
    readFile: read,
    directoryExists: undefined,
    realpath: undefined,
  });
  host.fileExists = (file) => read(file) !== undefined;
  host.writeFile = (_file, text, _mark, _onError, sources = []) =>
    sources.forEach(({ fileName }) => isCompiled(fileName) && (code[fileName.slice(1)] = text));
  host.getSourceFile = (file, version) => {
    if (read(file) !== undefined) return ts.createSourceFile(file, read(file), version);
    if (!/lib\.[\w.]*d\.ts$/.test(file)) return undefined;
    if (!libraries.has(file)) libraries.set(file, ts.createSourceFile(file, ts.sys.readFile(file) ?? '', version));
    return libraries.get(file);
  };
  const roots = Object.keys(sample.files).filter((name) => /\.tsx?$/.test(name));
  const program = ts.createProgram(
    roots.map((name) => `/${name}`),
    converted.options,
    host,
  );
  const faults = [converted.errors, program.getSyntacticDiagnostics()];
  if (faults.flat().length > 0 || (checks && program.getSemanticDiagnostics().length > 0)) return undefined;
  program.emit();
  return Object.keys(code).length > 0 ? { format, options, code } : undefined;
}

/**
 * The builds that tsc accepts. A case with no import or export is built as CommonJS alone, where it stays a script.
 * @param {Case} sample
 * @param {{ checks: boolean, cache: string | undefined }} how
 * @returns {Build[]}
 */
export function build(sample, { checks, cache }) {
  const kept =
    cache &&
    path.join(
      cache,
      createHash('sha256')
        .update(JSON.stringify([ts.version, sample, checks]))
        .digest('hex'),
    );
  if (kept && fs.existsSync(kept)) return JSON.parse(fs.readFileSync(kept, 'utf8'));
  const isModule = Object.entries(sample.files).some(([name, text]) =>
    ts.isExternalModule(ts.createSourceFile(name, text, ts.ScriptTarget.Latest)),
  );
  /** @type {Build['format'][]} */
  const formats = isModule ? ['commonjs', 'module'] : ['commonjs'];
  const builds = formats.flatMap((format) => {
    try {
      return buildAs(sample, format, checks) ?? [];
    } catch {
      // tsc itself has failed.
      return [];
    }
  });
  if (kept) {
    fs.mkdirSync(path.dirname(kept), { recursive: true });
    fs.writeFileSync(kept, JSON.stringify(builds));
  }
  return builds;
}

/**
 * A tree without its brackets, its empty statements and the spelling of its literals.
 * @param {ts.Node} node
 * @returns {string}
 */
function outline(node) {
  if (ts.isParenthesizedExpression(node) && !ts.isOptionalChain(node.expression)) return outline(node.expression);
  if (ts.isEmptyStatement(node) || ts.isSemicolonClassElement(node)) return '';
  const { text = '', operator = '' } = ts.isSourceFile(node) ? {} : /** @type {any} */ (node);
  let children = '';
  ts.forEachChild(node, (child) => void (children += outline(child)));
  return `(${node.kind} ${node.flags & ts.NodeFlags.BlockScoped} ${operator}${JSON.stringify(text)}${children})`;
}

/**
 * @param {string} theirs
 * @param {string} ours
 */
export function isSameTree(theirs, ours) {
  const [expected, actual] = [theirs, ours].map((code) =>
    ts.createSourceFile('a.js', code, ts.ScriptTarget.Latest, false, ts.ScriptKind.TS),
  );
  try {
    return /** @type {any} */ (actual).parseDiagnostics.length === 0 && outline(expected) === outline(actual);
  } catch {
    // Too deep to compare.
    return false;
  }
}
