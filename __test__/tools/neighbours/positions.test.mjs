// Tools that read stack traces and coverage.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BY_IMPORT, BY_REQUIRE, orders, projectWith, tool } from './support.mjs';

const GRADES = `export interface Paper {
  points: number;
}

export enum Grade {
  Pass = 'pass',
}

export function grade(paper: Paper): Grade {
  if (paper.points < 0) {
    throw new RangeError('negative');
  }
  return Grade.Pass;
}
`;

const missedLines = (project) =>
  [...project.read('coverage/lcov.info').matchAll(/^DA:(\d+),0$/gm)].map(([, line]) => Number(line));

for (const type of ['module', 'commonjs']) {
  for (const [order, flags] of orders('--require', 'source-map-support/register')) {
    test(`source-map-support gives the source's line, type ${type}, ${order}`, () => {
      const project = projectWith(['source-map-support'], type, {
        'grades.ts': GRADES,
        'main.ts': `
          import { grade } from './grades.js';
          grade({ points: -1 });`,
      });
      project.node([...flags, 'main.ts']).fails('RangeError: negative', 'grades.ts:11:11', 'main.ts:3:');
    });
  }

  const graded = (tools) =>
    projectWith(tools, type, {
      'grades.ts': GRADES,
      'main.ts': `
        import { grade } from './grades.js';
        grade({ points: 1 });`,
    });
  const C8 = [tool('c8/bin/c8.js'), '--reporter=lcovonly', '--include=grades.ts'];

  test(`c8 reports the lines that did not run, type ${type}, the tool first`, () => {
    const project = graded([]);
    assert.equal(project.node([...C8, process.execPath, ...BY_IMPORT, 'main.ts']).output, '');
    assert.deepEqual(missedLines(project), [11, 12]);
  });

  test(`c8 reports the lines that did not run, type ${type}, the loader first`, () => {
    const project = graded([]);
    const env = { NODE_OPTIONS: BY_IMPORT.join('=') };
    assert.equal(project.node([...C8, process.execPath, 'main.ts'], { env }).output, '');
    assert.deepEqual(missedLines(project), [11, 12]);
  });

  test(`c8 reports the lines that did not run under node --test, type ${type}`, () => {
    const project = graded([]);
    assert.match(project.node([...C8, process.execPath, ...BY_IMPORT, '--test', 'main.ts']).output, /pass 1/);
    assert.deepEqual(missedLines(project), [11, 12]);
  });

  if (type === 'module') continue;
  for (const flags of [BY_REQUIRE, BY_IMPORT]) {
    test(`nyc reports the statement that did not run, under ${flags[0]}`, () => {
      const project = graded([]);
      const nyc = [tool('nyc/bin/nyc.js'), '--reporter=lcovonly', '--include=grades.ts'];
      assert.equal(project.node([...nyc, process.execPath, ...flags, 'main.ts']).output, '');
      assert.deepEqual(missedLines(project), [11]);
    });
  }
}
