// Workloads that need more than their types taken out. The baseline is TypeScript's own build of each.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { REPORT, write } from './generated.mjs';

/**
 * A workspace with one package, `subject`, as source and built.
 * @param {string} root
 * @param {{ type: 'module' | 'commonjs', sources: [string, string][], main: string, options?: object }} subject
 */
function withBuild(root, { type, sources, main, options }) {
  const compilerOptions = {
    target: 'es2022',
    module: type === 'module' ? 'esnext' : type,
    esModuleInterop: true,
    ...options,
  };
  const converted = ts.convertCompilerOptionsFromJson(compilerOptions, root).options;
  const build = (/** @type {string} */ source) => ts.transpile(source, converted);
  write(root, {
    'package.json': { private: true, type, workspaces: ['subject'], conditions: ['development'] },
    'tsconfig.json': { compilerOptions },
    'main.ts': main + REPORT,
    'built.js': build(main + REPORT),
    'subject/package.json': {
      name: 'subject',
      type,
      exports: { development: './src/index.ts', default: './dist/index.js' },
    },
  });
  for (const [name, source] of sources) {
    write(root, { [`subject/src/${name}`]: source, [`subject/dist/${name.slice(0, -2)}js`]: build(source) });
  }
  fs.symlinkSync(path.join(root, 'subject'), path.join(root, 'node_modules/subject'), 'junction');
  return 'main.ts';
}

/**
 * All of `effect`, from the source that it publishes.
 * @param {string} root
 * @param {'module' | 'commonjs'} type
 */
export function library(root, type) {
  const folder = path.join(import.meta.dirname, 'node_modules/effect/src');
  const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
  return withBuild(root, {
    type,
    sources: names.map((name) => [name, fs.readFileSync(path.join(folder, name), 'utf8')]),
    main: "import { Effect } from 'subject';\nconsole.log(Effect.runSync(Effect.sync(() => 'ready')));\n",
  });
}

/**
 * A tree of CommonJS controllers, each with an enum, injected dependencies and six decorated routes.
 * @param {string} root
 * @param {number} count
 * @param {object} options
 */
export function services(root, count, options) {
  /** @param {number} id */
  function controller(id) {
    const children = [1, 2, 3].map((step) => 3 * id + step).filter((child) => child < count);
    const routes = ['list', 'show', 'create', 'update', 'remove', 'search'].map(
      (action) => `
  @route('/${id}/${action}')
  async ${action}(request: Request, page: number = 1): Promise<Reply> {
    const items = await Promise.all(request.keys.map(async (key) => ({ key, page })));
    return { status: items.length > 0 ? Status.Found : Status.Missing, items };
  }`,
    );
    return `import { type Reply, type Request, route } from './routing';
${children.map((child) => `import { Controller${child} } from './controller${child}';`).join('\n')}

export enum Status { Found = 200, Missing = 404 }

@route('/${id}')
export class Controller${id} {
  static children = [${children.map((child) => `Controller${child}`)}];
  constructor(${children.map((child) => `private child${child}: Controller${child}`).join(', ')}) {}
${routes.join('\n')}
}
`;
  }
  const routing = `export interface Request { keys: string[] }
export interface Reply { status: number; items: unknown[] }
export const routes: string[] = [];
export const route = (path: string): any => () => { routes.push(path); };
`;
  return withBuild(root, {
    type: 'commonjs',
    options,
    sources: [
      ['routing.ts', routing],
      ['index.ts', "export * from './controller0';\nexport { routes } from './routing';\n"],
      ...Array.from(
        { length: count },
        (_, id) => /** @type {[string, string]} */ ([`controller${id}.ts`, controller(id)]),
      ),
    ],
    main: "import { routes } from 'subject';\nconsole.log(routes.length);\n",
  });
}
