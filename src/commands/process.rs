//! Starts other programs with the loader in their `NODE_OPTIONS`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::{Context, Status};
use crate::error::{Error, Result};
use crate::files::paths;
use crate::loader::flags::node_options_with_loader;
use crate::resolve::{Importer, Kind, Request, Resolver};

pub fn is_entry_point(context: &Context, word: &str) -> bool {
    find_entry_point(&context.compiler().resolver, &paths::join(&context.folder, word)).is_some()
}

/// The file that `node <path>` would run under the loader.
pub fn find_entry_point(resolver: &Resolver, path: &Path) -> Option<PathBuf> {
    let found = resolver.attempt(&Request::new(path.to_str()?, Importer::Entry, Kind::Require))?;
    found.path().map(Path::to_owned)
}

pub fn run_node(context: &Context, arguments: &[String]) -> Result<Status> {
    hand_over(context, Command::new(&context.invocation.node).args(arguments))
}

/// The project's own executables are found first, as they are in a script of package.json.
pub fn run_program(context: &Context, program: &str, arguments: &[String]) -> Result<Status> {
    let inherited = std::env::var_os("PATH").unwrap_or_default();
    let search_path = join_folders(bin_folders(&context.folder).chain(std::env::split_paths(&inherited)));
    let file = which::which_in(program, Some(&search_path), &context.folder).map_err(|_| {
        Error::command(format!("There is no command \"{program}\" in node_modules/.bin or on the PATH."))
    })?;
    hand_over(context, Command::new(file).args(arguments).env("PATH", search_path))
}

pub fn bin_folders(folder: &Path) -> impl Iterator<Item = PathBuf> {
    paths::node_modules_folders(folder).map(|modules| modules.join(".bin")).filter(|bin| bin.is_dir())
}

/// A folder whose name holds the separator cannot be on a PATH.
pub fn join_folders(folders: impl Iterator<Item = PathBuf>) -> OsString {
    std::env::join_paths(folders.filter(|folder| std::env::join_paths([folder]).is_ok())).unwrap_or_default()
}

/// Lets `command` take our place, so that its status and signals are the caller's to see.
pub fn hand_over(context: &Context, command: &mut Command) -> Result<Status> {
    command.env("NODE_OPTIONS", node_options_with_loader(&context.invocation.host));
    share_standard_streams();
    let program = PathBuf::from(command.get_program());
    replace_process(command, context.invocation.channel).map_err(Error::io("run", &program))
}

#[cfg(unix)]
fn replace_process(command: &mut Command, channel: Option<i32>) -> std::io::Result<Status> {
    if let Some(channel) = channel.filter(|descriptor| *descriptor >= 0) {
        #[expect(unsafe_code, reason = "Node owns the descriptor, and cannot close it while this call blocks it")]
        keep_open(unsafe { std::os::fd::BorrowedFd::borrow_raw(channel) });
        command.env("NODE_CHANNEL_FD", channel.to_string());
    }
    Err(std::os::unix::process::CommandExt::exec(command))
}

/// Windows cannot replace a process. Its console sends Ctrl+C to the child by itself.
#[cfg(not(unix))]
fn replace_process(command: &mut Command, _channel: Option<i32>) -> std::io::Result<Status> {
    Ok(command.status()?.code().unwrap_or(super::FAILURE))
}

/// Node marks every descriptor that it inherits to be closed when another program starts.
pub fn share_standard_streams() {
    #[cfg(unix)]
    [rustix::stdio::stdin(), rustix::stdio::stdout(), rustix::stdio::stderr()].into_iter().for_each(keep_open);
}

#[cfg(unix)]
fn keep_open(descriptor: std::os::fd::BorrowedFd) {
    // It fails only for a descriptor that is closed already.
    let _ = rustix::io::fcntl_setfd(descriptor, rustix::io::FdFlags::empty());
}
