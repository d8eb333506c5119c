//! Every difference between Node releases that devloader acts on.

type Release = (u32, u32, u32);

#[derive(Debug, Clone, Copy, Default)]
pub struct Capabilities {
    pub is_supported: bool,
    pub has_sound_sync_hooks: bool,
    pub hooks_required_modules: bool,
    pub links_depth_first: bool,
    pub has_using: bool,
    pub allows_hash_slash: bool,
    pub ignores_odd_exports: bool,
    pub finds_tests_it_strips: bool,
}

impl Capabilities {
    /// `version` is `process.versions.node`.
    pub fn of(version: &str) -> Self {
        let mut numbers = version.split(['.', '-']).map(|number| number.parse().unwrap_or(0));
        let mut next = || numbers.next().unwrap_or(0);
        let release = (next(), next(), next());
        // Each list has the first release of a line. A later line than any listed has it from its start.
        let since = |firsts: &[Release]| match firsts.iter().find(|first| first.0 == release.0) {
            Some(first) => release >= *first,
            None => firsts.iter().all(|first| release.0 > first.0),
        };
        Self {
            is_supported: since(&[(20, 19, 0), (22, 12, 0)]),
            // Earlier releases have `registerHooks()`, but with it imported CommonJS gets a makeshift `require`, and
            // another package's `register()` throws. https://github.com/nodejs/node/pull/59929
            has_sound_sync_hooks: since(&[(22, 22, 3), (24, 11, 1), (25, 1, 0)]),
            // Before this, the static imports of a required ES module pass through no hook at all.
            // https://github.com/nodejs/node/pull/55698
            hooks_required_modules: since(&[(22, 15, 0), (23, 5, 0)]),
            // An import is loaded with all that it imports before the next one is. Only speed depends on this.
            links_depth_first: since(&[(24, 12, 0), (25, 2, 0)]),
            // `using` and `await using` run without lowering.
            has_using: since(&[(24, 0, 0)]),
            // `#/name` is a valid subpath import. https://github.com/nodejs/node/pull/60864
            allows_hash_slash: since(&[(24, 14, 0), (25, 4, 0)]),
            // `"exports": true`, or a number, counts as absent. Before, it exported nothing.
            ignores_odd_exports: since(&[(22, 0, 0)]),
            // With type stripping on, `--test` looks for TypeScript too. Node 24.0 finds none, and reports success.
            finds_tests_it_strips: since(&[(22, 18, 0), (24, 1, 0)]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn goes_by_release_line() {
        let versions = ["20.20.2", "22.22.2", "22.22.3", "23.11.0", "24.11.0", "24.12.0", "25.0.0", "27.0.0-nightly1"];
        let sound = versions.map(|version| Capabilities::of(version).has_sound_sync_hooks);
        assert_eq!(sound, [false, false, true, false, false, true, false, true]);
    }
}
