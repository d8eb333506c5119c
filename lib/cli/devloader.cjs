#!/usr/bin/env node
'use strict';

require('./index.cjs').main();
