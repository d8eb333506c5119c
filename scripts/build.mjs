// Builds the addon and puts it beside package.json. Usage: build.mjs [--profile NAME] [--platform NAME | --target TRIPLE]
import { parseArgs } from 'node:util';
import { buildAddon } from './addon/build.mjs';
import { platformNamed } from './addon/platforms.mjs';

const { values } = parseArgs({
  options: {
    profile: { type: 'string', default: 'release' },
    platform: { type: 'string' },
    target: { type: 'string' },
  },
});
const wanted = values.platform ?? values.target;
buildAddon({ profile: values.profile, platform: wanted === undefined ? undefined : platformNamed(wanted) });
