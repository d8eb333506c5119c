// Installs, builds the addon and runs the example.
import path from 'node:path';
import { ROOT, install, installAndBuild, run } from './run.mjs';

installAndBuild('quick');
install('examples/monorepo', '--omit=dev');
run('npm', ['start'], { cwd: path.join(ROOT, 'examples/monorepo') });
