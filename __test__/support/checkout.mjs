import fs from 'node:fs';
import path from 'node:path';
import { PRODUCT, Project } from './project.mjs';

/** This package's source, with nothing installed or built. */
export function copyOfCheckout() {
  const copy = new Project({}, { linksProduct: false });
  const isLeftOut = /^(target|\.git|node_modules|examples|bench|__test__|.*\.node)$/;
  fs.cpSync(PRODUCT, copy.root, { recursive: true, filter: (file) => !isLeftOut.test(path.relative(PRODUCT, file)) });
  return copy;
}
