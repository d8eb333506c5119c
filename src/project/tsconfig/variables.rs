//! The environment variables by which a run chooses its tsconfig, ours and those that people have set for other tools.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::error::{Code, Error, Result};
use crate::files::{paths, system, text};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Variables {
    /// `DEVLOADER_TSCONFIG`
    pub devloader: Option<String>,
    /// `TSX_TSCONFIG_PATH`
    pub tsx: Option<String>,
    /// `TS_NODE_PROJECT`
    pub ts_node: Option<String>,
    /// `TS_NODE_COMPILER_OPTIONS`
    pub ts_node_options: Option<String>,
}

/// The tsconfig that a variable names.
#[derive(Debug, Clone)]
pub struct Chosen {
    pub variable: &'static str,
    pub file: PathBuf,
}

impl Chosen {
    pub fn is_for_ts_node(&self) -> bool {
        self.variable == "TS_NODE_PROJECT"
    }

    pub fn missing(&self) -> Error {
        let flag = if self.variable == "DEVLOADER_TSCONFIG" { "--tsconfig or " } else { "" };
        let (variable, file) = (self.variable, self.file.display());
        Error::new(
            Code::Tsconfig,
            format!("{flag}{variable} names {file}, which does not exist. Correct it, or unset it."),
        )
    }
}

fn filled(value: &Option<String>) -> Option<&str> {
    value.as_deref().map(str::trim).filter(|value| !value.is_empty())
}

impl Variables {
    pub(super) fn chosen(&self, working_folder: Option<&Path>) -> Option<Chosen> {
        let all = [
            ("DEVLOADER_TSCONFIG", &self.devloader),
            ("TSX_TSCONFIG_PATH", &self.tsx),
            ("TS_NODE_PROJECT", &self.ts_node),
        ];
        let (variable, written) = all.into_iter().find_map(|(name, value)| Some((name, filled(value)?)))?;
        let from = |folder: &Path| {
            let path = paths::join(folder, written);
            if system::is_folder(&path) { path.join("tsconfig.json") } else { path }
        };
        // A child that was started in another folder inherits the relative path. `PWD` then still says where the shell
        // was that set it, and npm's variable where the script was. Failing those, it was most likely further up.
        let script_folder = std::env::var_os("npm_package_json").map(|file| paths::folder_of(file.as_ref()).to_owned());
        let earlier = [std::env::var_os("PWD").map(PathBuf::from), script_folder];
        let nearest = from(working_folder.unwrap_or(Path::new("")));
        let above = working_folder.into_iter().flat_map(Path::ancestors).map(Path::to_owned);
        let others = earlier
            .into_iter()
            .flatten()
            .chain(above)
            .filter(|folder| folder.is_absolute())
            .map(|folder| from(&folder));
        let file = std::iter::once(nearest.clone()).chain(others).find(|file| system::is_file(file));
        Some(Chosen { variable, file: file.unwrap_or(nearest) })
    }

    pub(super) fn compiler_options(&self) -> Result<Option<Value>> {
        let parse = |written: &str| {
            text::parse_jsonc(written).ok().filter(Value::is_object).ok_or_else(|| {
                let form = r#"a JSON object such as {"module": "commonjs"}"#;
                Error::new(Code::Tsconfig, format!("TS_NODE_COMPILER_OPTIONS must be {form}, but it is {written}."))
            })
        };
        filled(&self.ts_node_options).map(parse).transpose()
    }
}
