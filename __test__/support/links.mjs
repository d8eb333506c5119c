// Links as a package manager makes them, on each system.
import fs from 'node:fs';
import path from 'node:path';

/**
 * On Windows a link to a folder is a junction, which needs no privilege.
 * @param {string} target Absolute. It need not exist.
 * @param {string} file
 * @param {boolean} isRelative
 */
export function makeLink(target, file, isRelative) {
  const isFile = () => fs.existsSync(target) && fs.statSync(target).isFile();
  if (process.platform === 'win32' && !isFile()) fs.symlinkSync(target, file, 'junction');
  else fs.symlinkSync(isRelative ? path.relative(path.dirname(file), target) : target, file, 'file');
}

/**
 * Wine 8 makes none.
 * @param {string} folder Where to try.
 */
export function canLink(folder) {
  if (process.platform !== 'win32') return true;
  const file = path.join(folder, 'link');
  try {
    makeLink(import.meta.dirname, file, false);
    return fs.lstatSync(file).isSymbolicLink();
  } catch {
    return false;
  }
}

/**
 * Stands in for a link to a package: what it would publish, as hard links.
 * @param {string} source
 * @param {string} destination
 */
export function copyPackage(source, destination) {
  const { files } = JSON.parse(fs.readFileSync(path.join(source, 'package.json'), 'utf8'));
  const isPublished = (name) => !files || name === 'package.json' || name.endsWith('.node') || files.includes(name);
  const copy = (from, to) => {
    if (!fs.statSync(from).isDirectory()) return fs.linkSync(from, to);
    fs.mkdirSync(to);
    for (const name of fs.readdirSync(from)) {
      if (from !== source || isPublished(name)) copy(path.join(from, name), path.join(to, name));
    }
  };
  copy(source, destination);
}
