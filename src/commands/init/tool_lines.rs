//! The line that each editor and tool of the workspace needs. Their files are code, so the user adds it.

use std::collections::BTreeSet;

use crate::commands::console::STRONG;
use crate::commands::workspace::Workspace;
use crate::files::{self, url};

struct Tool {
    title: &'static str,
    /// Names of dependencies, or starts of the names of files.
    signs: &'static [&'static str],
    /// `LOADER` stands for the URL of `loader.mjs`.
    lines: &'static [&'static str],
}

const TOOLS: [Tool; 10] = [
    Tool { title: "Jest, in its config", signs: &["jest", "jest.config."], lines: &["preset: '@x/devloader/jest'"] },
    Tool {
        title: "Vite and Vitest, in their config",
        signs: &["vite", "vitest", "vite.config.", "vitest.config."],
        lines: &["import devloader from '@x/devloader/vite';", "plugins: [devloader()]"],
    },
    Tool {
        title: "webpack, in its config (for Next, in the webpack() function)",
        signs: &["webpack", "webpack.config.", "next.config."],
        lines: &["import DevloaderPlugin from '@x/devloader/webpack';", "plugins: [new DevloaderPlugin()]"],
    },
    Tool {
        title: "ESLint with eslint-plugin-import-x, in its config",
        signs: &["eslint", "eslint.config."],
        lines: &[
            "import { createResolver } from '@x/devloader/eslint';",
            "settings: { 'import-x/resolver-next': [createResolver()] }",
        ],
    },
    Tool {
        title: "Metro, in its config",
        signs: &["metro", "react-native", "metro.config."],
        lines: &["module.exports = require('@x/devloader/metro').withDevloader(config);"],
    },
    Tool {
        title: "Mocha, in .mocharc.json",
        signs: &["mocha", ".mocharc."],
        lines: &[r#""require": ["@x/devloader"]"#],
    },
    Tool {
        title: "Prettier and Babel, at the top of a CommonJS config that loads a workspace package",
        signs: &["prettier", "@babel/core", "prettier.config.", "babel.config."],
        lines: &["require('@x/devloader');"],
    },
    Tool {
        title: "VS Code, in .vscode/launch.json",
        signs: &[".vscode"],
        lines: &[r#""runtimeArgs": ["--import", "@x/devloader"]"#],
    },
    Tool {
        title: "VS Code's ESLint extension, in .vscode/settings.json",
        signs: &[".vscode"],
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
        dependencies.extend(package.dependencies());
        let entries = std::fs::read_dir(package.folder()).into_iter().flatten().flatten();
        file_names.extend(entries.map(|entry| entry.file_name().to_string_lossy().into_owned()));
    }
    let is_there = |sign: &&str| match sign.contains('.') {
        true => file_names.iter().any(|name| name.starts_with(sign)),
        false => dependencies.contains(sign),
    };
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
