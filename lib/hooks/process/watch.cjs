'use strict';

// `node --watch` learns of modules by itself, but not of the files that hold settings.

const REPORT_EVERY_MS = 200;

/** @param {import('../../native.js').Loader} loader */
function reportSettingsFiles(loader) {
  const reported = new Set();
  function report() {
    const files = loader.settingsFiles().filter((file) => !reported.has(file));
    files.forEach((file) => reported.add(file));
    if (files.length > 0 && process.connected) process.send?.({ 'watch:require': files });
  }
  // Files may be read on another thread, which cannot reach the watcher.
  setInterval(report, REPORT_EVERY_MS).unref();
  process.on('exit', report);
}

module.exports = { reportSettingsFiles };
