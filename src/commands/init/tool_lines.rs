//! The line that each editor and tool of the workspace needs. Their files are code, so the user adds it.

use std::collections::BTreeSet;

use crate::commands::console::STRONG;
use crate::commands::workspace::Workspace;
use crate::files::{self, url};

struct Tool {
    title: &'static str,
    /// Names of dependencies, or starts of the names of files. ` + ` joins two that both have to be there.
    signs: &'static [&'static str],
    /// `LOADER` stands for the URL of `loader.mjs`.
    lines: &'static [&'static str],
}

const TOOLS: &[Tool] = &[
    Tool { title: "Jest, in its config", signs: &["jest", "jest.config."], lines: &["preset: '@x/devloader/jest'"] },
    Tool {
        title: "Vite and Vitest, in their config",
        signs: &["vite", "vitest", "vite.config.", "vitest.config."],
        lines: &["import devloader from '@x/devloader/vite';", "plugins: [devloader()]"],
    },
    Tool {
        title: "Astro, in its config",
        signs: &["astro.config."],
        lines: &["import devloader from '@x/devloader/vite';", "vite: { plugins: [devloader()] }"],
    },
    Tool {
        title: "Next, in its config",
        signs: &["next", "next.config."],
        lines: &["import { withDevloader } from '@x/devloader/next';", "export default withDevloader(config);"],
    },
    Tool {
        title: "webpack, in its config",
        signs: &["webpack", "webpack.config."],
        lines: &["import DevloaderPlugin from '@x/devloader/webpack';", "plugins: [new DevloaderPlugin()]"],
    },
    Tool {
        title: "Rspack and Rsbuild, in their config",
        signs: &["@rspack/core", "@rspack/cli", "@rsbuild/core", "rspack.config.", "rsbuild.config."],
        lines: &["import DevloaderPlugin from '@x/devloader/rspack';", "plugins: [new DevloaderPlugin()]"],
    },
    Tool {
        title: "Rollup, Rolldown and tsdown, in their config",
        signs: &["rollup", "rolldown", "tsdown", "rollup.config.", "rolldown.config.", "tsdown.config."],
        lines: &["import devloader from '@x/devloader/rollup';", "plugins: [devloader()]"],
    },
    Tool {
        title: "esbuild, in its options",
        signs: &["esbuild"],
        lines: &["import devloader from '@x/devloader/esbuild';", "plugins: [devloader()]"],
    },
    Tool {
        title: "Turborepo, in turbo.json, with \"transit\" in \"dependsOn\" of each cached task that waits for no build",
        signs: &["turbo.json"],
        lines: &[r#""globalEnv": ["DEVLOADER_MODE"]"#, r#""tasks": { "transit": { "dependsOn": ["^transit"] } }"#],
    },
    Tool {
        title: "ESLint with eslint-plugin-import-x, in its config",
        signs: &["eslint-plugin-import-x"],
        lines: &[
            "import { createResolver } from '@x/devloader/eslint';",
            "settings: { 'import-x/resolver-next': [createResolver()] }",
        ],
    },
    Tool {
        title: "ESLint with eslint-plugin-import, in its config",
        signs: &["eslint-plugin-import"],
        lines: &["settings: { 'import/resolver': '@x/devloader/eslint' }"],
    },
    Tool {
        title: "Metro, in its config",
        signs: &["metro", "metro.config."],
        lines: &["module.exports = require('@x/devloader/metro').withDevloader(config);"],
    },
    Tool {
        title: "Mocha, in .mocharc.json",
        signs: &["mocha", ".mocharc."],
        lines: &[r#""require": ["@x/devloader"]"#],
    },
    Tool {
        title: "Prettier, at the top of a CommonJS config that loads a workspace package",
        signs: &["prettier.config.", ".prettierrc.js", ".prettierrc.cjs"],
        lines: &["require('@x/devloader');"],
    },
    Tool {
        title: "Babel, at the top of a CommonJS config that loads a workspace package",
        signs: &["babel.config.js", "babel.config.cjs", ".babelrc.js", ".babelrc.cjs"],
        lines: &["require('@x/devloader');"],
    },
    Tool {
        title: "VS Code, in .vscode/launch.json",
        signs: &[".vscode"],
        lines: &[r#""runtimeArgs": ["--import", "@x/devloader"]"#],
    },
    Tool {
        title: "VS Code's ESLint extension, in .vscode/settings.json",
        signs: &[".vscode + eslint", ".vscode + eslint.config."],
        lines: &[r#""eslint.runtime": "node", "eslint.execArgv": ["--import=LOADER"]"#],
    },
    Tool {
        title: "JetBrains IDEs, under Environment variables in the Node.js run configuration template",
        signs: &[".idea"],
        lines: &["NODE_OPTIONS=--import=LOADER"],
    },
];

pub fn print(workspace: &Workspace) {
    let mut dependencies = BTreeSet::new();
    let mut file_names = BTreeSet::new();
    for package in &workspace.packages {
        // A peer is a tool of the package's users.
        let lists = ["dependencies", "devDependencies"].into_iter().filter_map(|field| package.get(field)?.as_object());
        dependencies.extend(lists.flat_map(|list| list.keys().map(String::as_str)));
        let entries = std::fs::read_dir(package.folder()).into_iter().flatten().flatten();
        file_names.extend(entries.map(|entry| entry.file_name().to_string_lossy().into_owned()));
    }
    let has = |sign: &str| match sign.contains('.') {
        true => {
            file_names.iter().any(|name| name.starts_with(sign) && !(sign.ends_with("js") && name.ends_with("json")))
        }
        false => dependencies.contains(sign),
    };
    let is_there = |sign: &&str| sign.split(" + ").all(has);
    let installed = files::find_installed(&workspace.root, "@x/devloader");
    let folder = installed.as_ref().unwrap_or(&workspace.context.invocation.host.package_folder);
    let loader = url::from_path(&folder.join("loader.mjs"));
    let console = workspace.console;
    console.say(format_args!("\n{STRONG}To run a file:{STRONG:#}\n  node --import @x/devloader app.ts"));
    for tool in TOOLS.iter().filter(|tool| tool.signs.iter().any(is_there)) {
        console.say(format_args!("\n{STRONG}{}:{STRONG:#}", tool.title));
        tool.lines.iter().for_each(|line| console.say(format_args!("  {}", line.replace("LOADER", &loader))));
    }
}
