// The programs that are timed. Each writes a project with `built.js` for plain Node, and names the file for a loader.
import { javaScript, workspace } from './generated.mjs';
import { library, services } from './real-code.mjs';

/** @type {Record<string, (root: string) => string>} */
export const WORKLOADS = {
  library: (root) => library(root, 'module'),
  'library-cjs': (root) => library(root, 'commonjs'),
  services: (root) => services(root, 500, { experimentalDecorators: true, emitDecoratorMetadata: true }),
  'standard-decorators': (root) => services(root, 100, {}),
  deps: javaScript(
    "import { Linter } from 'eslint';\nimport { sum } from 'lodash-es';\nconsole.log(sum([1, 2]), Linter.name);\n",
  ),
  empty: javaScript("console.log('ready');\n"),
  small: (root) => workspace(root, 3, 10),
  large: (root) => workspace(root, 100, 20),
  huge: (root) => workspace(root, 1000, 20),
};
