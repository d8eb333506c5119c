//! A command line of Node's, split as Node splits it: flags, then the entry and its arguments.

/// The flags that take the next word when they have no `=`. V8's never do.
const TAKE_A_VALUE: &str = "
    -C -e -pe -r --allow-fs-read --allow-fs-write --bench-isolation --bench-name-pattern --bench-reporter
    --bench-reporter-destination --bench-samples --bench-warmup --build-sea --build-snapshot-config --conditions
    --cpu-prof-dir --cpu-prof-interval --cpu-prof-name --debug-port --diagnostic-dir --disable-proto --disable-warning
    --dns-result-order --env-file --env-file-if-exists --eval --experimental-default-type --experimental-loader
    --experimental-package-map --experimental-policy --experimental-sea-config --experimental-test-isolation
    --experimental-test-tag-filter --heap-prof-dir --heap-prof-interval --heap-prof-name --heapsnapshot-near-heap-limit
    --heapsnapshot-signal --icu-data-dir --import --input-type --inspect-port --inspect-publish-uid --loader
    --localstorage-file --max-http-header-size --max-old-space-size-percentage
    --network-family-autoselection-attempt-timeout --openssl-config --policy-integrity --process-timeout
    --redirect-warnings --report-dir --report-directory --report-filename --report-signal --require --run --secure-heap
    --secure-heap-min --snapshot-blob --test-concurrency --test-coverage-branches --test-coverage-exclude
    --test-coverage-functions --test-coverage-include --test-coverage-lines --test-global-setup --test-isolation
    --test-name-pattern --test-random-seed --test-reporter --test-reporter-destination --test-rerun-failures
    --test-shard --test-skip-pattern --test-timeout --title --tls-cipher-list --tls-keylog --trace-event-categories
    --trace-event-file-pattern --trace-require-module --unhandled-rejections --use-largepages --v8-pool-size --vfs-load
    --watch-kill-signal --watch-path";

pub const REQUIRES: &[&str] = &["-r", "--require"];
pub const PRELOADS: &[&str] = &["-r", "--require", "--import", "--loader", "--experimental-loader"];
pub const PRINTS: &[&str] = &["-p", "--print", "-pe"];
pub const EVALUATES: &[&str] = &["-e", "--eval", "-p", "--print", "-pe"];
/// With these Node reads no code from stdin, and what follows is not the path of an entry.
pub const OTHER_JOBS: &[&str] = &[
    "--bench",
    "--build-sea",
    "--build-snapshot-config",
    "--completion-bash",
    "--entry-url",
    "--experimental-sea-config",
    "--prof-process",
    "--run",
    "--snapshot-blob",
    "--test",
    "--v8-options",
    "--vfs-load",
    "--watch",
    "--watch-path",
];
const ENV_FILES: &[&str] = &["--env-file", "--env-file-if-exists"];

#[derive(Debug, Clone, PartialEq)]
pub struct Flag {
    pub name: String,
    pub value: Option<String>,
    /// As they were typed, which is how the program sees them in `process.execArgv`.
    pub words: Vec<String>,
}

impl Flag {
    pub fn new(name: &str, value: Option<&str>) -> Self {
        let words = [name].into_iter().chain(value).map(str::to_owned).collect();
        Self { name: name.to_owned(), value: value.map(str::to_owned), words }
    }

    pub fn is(&self, names: &[&str]) -> bool {
        names.contains(&self.name.as_str())
    }
}

#[derive(Debug, Clone, Default)]
pub struct NodeLine {
    pub flags: Vec<Flag>,
    /// The entry and its arguments. After `-e` there are only arguments, and after `--test` only patterns.
    pub operands: Vec<String>,
}

impl NodeLine {
    pub fn parse(words: &[String]) -> Self {
        Self::parse_among(words, |_| false)
    }

    /// `takes_value` knows the flags that stand among Node's and are not its own.
    pub fn parse_among(words: &[String], takes_value: impl Fn(&str) -> bool) -> Self {
        let mut flags = Vec::new();
        let mut words = words.iter().peekable();
        while let Some(word) = words.next_if(|word| word.starts_with('-') && *word != "-") {
            let inline = word.split_once('=').filter(|_| word.starts_with("--"));
            let name = inline.map_or(word.as_str(), |(name, _)| name).replace('_', "-");
            let next = words.next_if(|next| match name.as_str() {
                _ if inline.is_some() => false,
                "-p" | "--print" => !next.is_empty() && !next.starts_with('-'),
                name => takes_value(name) || TAKE_A_VALUE.split_ascii_whitespace().any(|known| known == name),
            });
            let value = inline.map(|(_, value)| value.to_owned()).or_else(|| next.cloned());
            flags.push(Flag { name, value, words: [word].into_iter().chain(next).cloned().collect() });
            if word == "--" {
                break;
            }
        }
        Self { flags, operands: words.cloned().collect() }
    }

    pub fn has(&self, names: &[&str]) -> bool {
        self.flags.iter().any(|flag| flag.is(names))
    }

    /// The last one counts.
    pub fn value(&self, names: &[&str]) -> Option<&str> {
        self.values(names).next_back()
    }

    pub fn env_files(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.values(ENV_FILES)
    }

    fn values<'a>(&'a self, names: &[&str]) -> impl DoubleEndedIterator<Item = &'a str> {
        self.flags.iter().filter(move |flag| flag.is(names)).filter_map(|flag| flag.value.as_deref())
    }

    pub fn remove(&mut self, is_removed: impl Fn(&Flag) -> bool) -> Vec<Flag> {
        self.flags.extract_if(.., |flag| is_removed(flag)).collect()
    }

    /// At the start, since the flags may end with `--`.
    pub fn add(&mut self, flag: Flag) {
        self.flags.insert(0, flag);
    }

    pub fn words(&self) -> Vec<String> {
        self.flags.iter().flat_map(|flag| &flag.words).chain(&self.operands).cloned().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> NodeLine {
        NodeLine::parse(&line.split(' ').map(str::to_owned).collect::<Vec<_>>())
    }

    #[test]
    fn the_entry_is_the_first_word_that_no_flag_takes() {
        for line in ["a.ts -e x", "-r b.ts --inspect a.ts -e x", "--env_file .env --title=t -- a.ts -e x"] {
            assert_eq!(parse(line).operands, ["a.ts", "-e", "x"]);
            assert_eq!(parse(line).words().join(" "), line);
        }
        assert_eq!(parse("-- --odd").operands, ["--odd"]);
        assert_eq!(parse("-p - x").operands, ["-", "x"]);
    }

    #[test]
    fn code_comes_in_several_ways() {
        for line in ["-e a=1", "--eval=a=1", "-p a=1", "-pe a=1", "-p -e a=1", "-e b --print a=1"] {
            assert_eq!(parse(line).value(EVALUATES), Some("a=1"), "{line}");
        }
    }
}
