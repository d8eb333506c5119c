//! What to write where a script or a tool's config names tsx, ts-node, swc-node or ts-jest.

const PRODUCT: &str = "@x/devloader";

/// Each command, and ours.
const COMMANDS: [(&str, &str); 9] = [
    ("tsx", "devloader"),
    ("ts-node", "devloader"),
    ("ts-node-esm", "devloader"),
    ("ts-node-cwd", "devloader"),
    ("ts-node-script", "devloader"),
    ("ts-node-transpile-only", "devloader"),
    ("swc-node", "devloader"),
    ("ts-node-dev", "devloader watch"),
    ("tsnd", "devloader watch"),
];

/// Flags of ts-node and ts-node-dev for what we do unasked.
const NEEDLESS: [&str; 9] = [
    "-T",
    "--transpile-only",
    "--transpileOnly",
    "--esm",
    "--files",
    "--swc",
    "--respawn",
    "--prefer-ts-exts",
    "--exit-child",
];

/// The flags and config keys that take a module to load first, less their dashes.
const PRELOADS: [&str; 9] = [
    "r",
    "require",
    "import",
    "loader",
    "experimental-loader",
    "requireModule",
    "require-module",
    "requires",
    "helpers",
];

/// After any other flag, a word such as `tsx` is that flag's value: `--ext tsx`.
const BEFORE_A_COMMAND: [&str; 8] = ["--", "--exec", "-x", "-y", "--yes", "--no", "--no-install", "--silent"];

const PATHS_HOOK: &str = "tsconfig-paths/register";

fn is_hook(word: &str) -> bool {
    let word = word.rsplit("node_modules/").next().unwrap_or(word);
    ["tsx", "ts-node", "@swc-node/register"]
        .iter()
        .any(|name| word.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('/')))
}

/// Each word, with what stands before it. The last has no word.
fn words(text: &str) -> Vec<(String, String)> {
    let mut pieces = vec![(String::new(), String::new())];
    for letter in text.chars() {
        let is_gap = letter.is_whitespace() || "\"'`\\=,:;&|()[]{}".contains(letter);
        if is_gap && pieces.last().is_some_and(|(_, word)| !word.is_empty()) {
            pieces.push(Default::default());
        }
        if let Some((gap, word)) = pieces.last_mut() {
            if is_gap { gap } else { word }.push(letter);
        }
    }
    pieces
}

/// A script of package.json with our command or loader in it, if it names another's.
pub fn in_script(script: &str) -> Option<String> {
    replace(script, true, &mut String::new())
}

/// A line of a config file likewise. `key` carries the last key over to the next line, for a list that spans several.
pub fn in_config(line: &str, key: &mut String) -> Option<String> {
    if line.contains("ts-jest") {
        let is_preset = line.contains("preset") && !line.contains("import") && !line.contains("require");
        let quoted = line.split(['\'', '"']).find(|piece| piece.starts_with("ts-jest"))?;
        return Some(match is_preset {
            true => line.replace(quoted, "@x/devloader/jest"),
            false => "(remove it, and set preset: '@x/devloader/jest')".to_owned(),
        });
    }
    if line.contains("@swc-node/jest") {
        return Some("(remove it, and set preset: '@x/devloader/jest')".to_owned());
    }
    replace(line, false, key)
}

fn replace(text: &str, is_script: bool, key: &mut String) -> Option<String> {
    let mut pieces = words(text);
    let (mut is_changed, mut takes_own_flags, mut key_at) = (false, false, None);
    for index in 0..pieces.len() {
        let (gap, word) = pieces[index].clone();
        let starts_command = gap.contains(['&', '|', ';']);
        let previous = index.checked_sub(1).filter(|_| !starts_command).map(|before| pieces[before].1.clone());
        let previous = previous.unwrap_or_default();
        takes_own_flags &= !starts_command;
        if !is_script && pieces.get(index + 1).is_some_and(|(next, _)| next.contains([':', '('])) {
            (*key, key_at) = (word.clone(), Some(index));
            continue;
        }
        let is_preload = |name: &str| PRELOADS.contains(&name.trim_start_matches('-'));
        let follows_flag = is_preload(&previous) && (previous.starts_with('-') || !is_script);
        let command = COMMANDS.iter().find(|(name, _)| word.rsplit(".bin/").next() == Some(name));
        let is_esbuilds_loader = word == "tsx" && previous == "--loader" && text.contains("esbuild");
        if is_hook(&word) && (follows_flag || (!is_script && is_preload(key))) && !is_esbuilds_loader {
            let holder = if follows_flag { Some(index - 1) } else { key_at };
            if let Some((_, name)) = holder.map(|at| &mut pieces[at]).filter(|(_, name)| name.ends_with("loader")) {
                *name = format!("{}import", if name.starts_with('-') { "--" } else { "" });
            }
            // In YAML, a bare value may not start with `@`.
            let is_bare = !is_script && !previous.starts_with("--") && !text.contains(['"', '\'']);
            (pieces[index].1, is_changed) = (if is_bare { format!("'{PRODUCT}'") } else { PRODUCT.to_owned() }, true);
        } else if let Some((name, ours)) = command.filter(|_| is_command_place(&previous, &gap, is_script, key)) {
            (pieces[index].1, is_changed, takes_own_flags) = ((*ours).to_owned(), true, *name != "tsx");
        } else if word == PATHS_HOOK && follows_flag && is_script {
            pieces[index - 1].1.clear();
            pieces[index - 1].0 = pieces[index - 1].0.trim_end().to_owned();
            pieces[index] = Default::default();
        } else if takes_own_flags && NEEDLESS.contains(&word.as_str()) {
            pieces[index] = Default::default();
        } else if takes_own_flags && (word == "-P" || word == "--project") {
            pieces[index].1 = "--tsconfig".to_owned();
        } else if !word.starts_with('-') && !["--tsconfig", "-r", "--require"].contains(&previous.as_str()) {
            // What follows the file is the program's.
            takes_own_flags = false;
        }
    }
    is_changed.then(|| pieces.into_iter().flat_map(|(gap, word)| [gap, word]).collect())
}

fn is_command_place(previous: &str, gap: &str, is_script: bool, key: &str) -> bool {
    if !is_script {
        return ["exec", "seed", "command", "ts"].contains(&key);
    }
    let is_in_list = gap.contains([',', '{', ':']) || (gap.contains('=') && previous != "--exec");
    let is_argument = ["install", "add", "i", "echo", "remove", "why"].contains(&previous);
    !is_in_list && !is_argument && (!previous.starts_with('-') || BEFORE_A_COMMAND.contains(&previous))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scripts() {
        for (before, after) in [
            ("tsx watch a.ts", "devloader watch a.ts"),
            (
                "A=1 npx tsx a.ts && ts-node -T -P b.json b.ts -T",
                "A=1 npx devloader a.ts && devloader --tsconfig b.json b.ts -T",
            ),
            ("ts-node -r tsconfig-paths/register a.ts", "devloader a.ts"),
            ("ts-node-dev --respawn a.ts", "devloader watch a.ts"),
            ("nodemon --exec \"ts-node a.ts\"", "nodemon --exec \"devloader a.ts\""),
            ("node --loader ts-node/esm a.ts", "node --import @x/devloader a.ts"),
            ("NODE_OPTIONS='--import=tsx' ava", "NODE_OPTIONS='--import=@x/devloader' ava"),
            ("mocha -r @swc-node/register 'a/*.tsx'", "mocha -r @x/devloader 'a/*.tsx'"),
        ] {
            assert_eq!(in_script(before).as_deref(), Some(after));
        }
        for other in
            ["eslint --ext ts,tsx .", "eslint --ext tsx", "prettier '*.{ts,tsx}'", "esbuild --loader=tsx", "npm i tsx"]
        {
            assert_eq!(in_script(other), None, "{other}");
        }
    }

    #[test]
    fn configs() {
        let replaced = |text: &str| {
            let mut key = String::new();
            text.lines().filter_map(|line| in_config(line, &mut key)).collect::<String>()
        };
        assert_eq!(replaced("\"require\": [\n\"chai\",\n\"ts-node/register\"\n]"), "\"@x/devloader\"");
        assert_eq!(replaced("loader: ts-node/esm"), "import: '@x/devloader'");
        assert_eq!(replaced("preset: 'ts-jest/presets/default-esm',"), "preset: '@x/devloader/jest',");
        assert_eq!(replaced("nodeArguments: ['--import=tsx']"), "nodeArguments: ['--import=@x/devloader']");
        assert_eq!(replaced("require: ['chai'],\nextension: ['ts', 'tsx']"), "");
    }
}
