//! The functions behind the `devloader` command and the launchers that it writes.

use std::path::Path;

use napi_derive::napi;

use super::shared::HostOptions;
use crate::commands;

#[napi(object, object_to_js = false)]
pub struct Invocation {
    pub host: HostOptions,
    pub node: String,
    pub arguments: Vec<String>,
    pub channel: Option<i32>,
}

impl From<Invocation> for commands::Invocation {
    fn from(Invocation { host, node, arguments, channel }: Invocation) -> Self {
        Self { host: host.into(), node: node.into(), arguments, channel }
    }
}

#[napi]
pub fn run_command(invocation: Invocation) -> i32 {
    commands::run(invocation.into())
}

#[napi]
pub fn launch_bin(invocation: Invocation, package_folder: String, name: String) -> i32 {
    commands::launch(invocation.into(), Path::new(&package_folder), &name)
}
