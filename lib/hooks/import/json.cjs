'use strict';

// TypeScript may import JSON with no attribute, and by name. It gets a module that stands for the real JSON module,
// so there is one instance of the data.

const { native } = require('../../addon.cjs');

/** @param {string} url */
function namesIn(url) {
  try {
    const data = JSON.parse(native.readText(url));
    const names = typeof data === 'object' && data && !Array.isArray(data) ? Object.keys(data) : [];
    // `require` would take the second for the whole module, and half a surrogate pair cannot be a name.
    return names.filter((name) => name !== 'default' && name !== 'module.exports' && !/\p{Surrogate}/u.test(name));
  } catch {
    // Node reports it when it reads the file.
    return [];
  }
}

/** @param {string} url */
function withNames(url) {
  const named = namesIn(url)
    .map((name) => JSON.stringify(name))
    .map((name, index) => `const _${index} = data[${name}]; export { _${index} as ${name} };`);
  const source = `import data from ${JSON.stringify(url)} with { type: 'json' }; export default data; ${named.join('')}`;
  return { format: 'module', source, shortCircuit: true };
}

module.exports = { withNames };
