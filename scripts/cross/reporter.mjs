// Reports for `node --test` on another platform, where a test that needs a link that cannot be made is not a failure.

const NO_LINKS = 'This system makes no links to files.';

/** @param {AsyncIterable<import('node:test/reporters').TestEvent>} events */
export default async function* report(events) {
  const counts = { passed: 0, failed: 0, skipped: 0 };
  for await (const { type, data } of events) {
    if (type === 'test:stderr') yield data.message;
    if ((type !== 'test:pass' && type !== 'test:fail') || data.details.type === 'suite') continue;
    const error = type === 'test:fail' ? /** @type {any} */ (data.details.error) : undefined;
    if (error?.failureType === 'subtestsFailed') continue;
    const reason = error && String(error.cause?.stack ?? error.cause ?? error);
    const needsLinks = reason?.includes(NO_LINKS);
    const outcome = needsLinks || data.skip ? 'skipped' : error ? 'failed' : 'passed';
    counts[outcome]++;
    const detail = needsLinks ? NO_LINKS : (reason ?? data.skip);
    yield `${outcome}: ${data.file?.replace(/.*[\\/]/, '')}: ${data.name}${detail ? `\n${detail}`.replaceAll('\n', '\n    ') : ''}\n`;
  }
  yield `${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped\n`;
}
