//! What JavaScript tells about the Node that it runs on.

use std::path::PathBuf;

use super::capabilities::Capabilities;
use crate::project::settings::Mode;
use crate::project::tsconfig::Variables;

#[derive(Debug, Clone, Default)]
pub struct Host {
    /// Where `@x/devloader` itself is.
    pub package_folder: PathBuf,
    pub exec_argv: Vec<String>,
    /// The variables come from JavaScript because a worker has an environment of its own.
    pub node_options: Option<String>,
    pub mode: Mode,
    pub tsconfig_variables: Variables,
    /// The script on Node's command line.
    pub script: Option<PathBuf>,
    pub global_folders: Vec<PathBuf>,
    pub collects_coverage: bool,
    pub capabilities: Capabilities,
    pub requires_modules: bool,
    pub plug_and_play: bool,
}
