//! Starts other programs with the loader in their `NODE_OPTIONS`.

use std::ffi::OsString;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use super::arguments::RunOptions;
use super::node_line::NodeLine;
use super::{Context, Status, node_options};
use crate::error::{Error, Result};
use crate::files::paths;
use crate::resolve::{Importer, Kind, Request, Resolver};

/// What is left for JavaScript to do when a command returns.
pub enum Outcome {
    Ended(Status),
    /// Run the file in this process, which saves a second start of Node.
    RunHere(Launch),
    /// Start Node and carry its IPC messages, on Windows, where a channel cannot be handed on.
    #[cfg(windows)]
    Relay(Launch),
}

pub struct Launch {
    pub program: PathBuf,
    pub arguments: Vec<String>,
    /// In addition to ours.
    pub variables: Vec<(&'static str, OsString)>,
    /// In place of our stdin.
    pub input: Option<Vec<u8>>,
}

impl Launch {
    pub(super) fn of_node(context: &Context, options: &RunOptions, line: &NodeLine) -> Result<Self> {
        let variables = variables(context, options, line)?;
        Ok(Self { program: context.invocation.node.clone(), arguments: line.words(), variables, input: None })
    }

    pub(super) fn of_program(
        context: &Context,
        options: &RunOptions,
        program: PathBuf,
        arguments: &[String],
    ) -> Result<Self> {
        let line = if is_node(&program) { NodeLine::parse(arguments) } else { NodeLine::default() };
        let variables = variables(context, options, &line)?;
        Ok(Self { program, arguments: arguments.to_vec(), variables, input: None })
    }

    pub(super) fn command(&self) -> io::Result<Command> {
        share_standard_streams();
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).envs(self.variables.iter().cloned());
        if let Some(input) = &self.input {
            // A pipe would need us to stay and fill it.
            let mut file = tempfile::tempfile()?;
            file.write_all(input)?;
            file.rewind()?;
            command.stdin(file);
        }
        Ok(command)
    }

    /// Lets the program take our place, so that its status, signals and messages are the caller's to see.
    pub(super) fn hand_over(self, context: &Context) -> Result<Outcome> {
        let invocation = &context.invocation;
        let starts_with_file = self.arguments.first().is_some_and(|first| !first.starts_with('-'));
        if self.program == invocation.node
            && starts_with_file
            && self.arguments[0] != "inspect"
            && node_options::leave_node_untouched(&invocation.host)
        {
            return Ok(Outcome::RunHere(self));
        }
        let program = self.program.clone();
        self.replace_process(context).map_err(Error::io("run", &program))
    }

    #[cfg(unix)]
    fn replace_process(self, context: &Context) -> io::Result<Outcome> {
        let mut command = self.command()?;
        if let Some(channel) = context.invocation.channel.as_ref().filter(|channel| channel.descriptor >= 0) {
            #[expect(unsafe_code, reason = "Node owns the descriptor, and cannot close it while this call blocks it")]
            keep_open(unsafe { std::os::fd::BorrowedFd::borrow_raw(channel.descriptor) });
            command.env("NODE_CHANNEL_FD", channel.descriptor.to_string());
            command.env("NODE_CHANNEL_SERIALIZATION_MODE", &channel.serialization);
        }
        Err(std::os::unix::process::CommandExt::exec(&mut command))
    }

    /// Windows cannot replace a process, so we wait for the program, and it ends if we are killed.
    #[cfg(windows)]
    fn replace_process(self, context: &Context) -> io::Result<Outcome> {
        if context.invocation.channel.is_some() && is_node(&self.program) {
            return Ok(Outcome::Relay(self));
        }
        let status = super::job::run_in_our_place(&mut self.command()?)?;
        Ok(Outcome::Ended(status.code().unwrap_or(super::FAILURE)))
    }
}

fn is_node(program: &Path) -> bool {
    program.file_name().is_some_and(|name| name == "node" || name.eq_ignore_ascii_case("node.exe"))
}

fn variables(context: &Context, options: &RunOptions, line: &NodeLine) -> Result<Vec<(&'static str, OsString)>> {
    let mut variables = vec![("NODE_OPTIONS", node_options::for_program(context, line).into())];
    if let Some(tsconfig) = chosen_tsconfig(context, options)? {
        variables.push(("DEVLOADER_TSCONFIG", tsconfig.into()));
    }
    if let Some(json) = &options.compiler_options {
        variables.push(("TS_NODE_COMPILER_OPTIONS", json.into()));
    }
    if options.no_cache {
        variables.push(("NODE_DISABLE_COMPILE_CACHE", "1".into()));
    }
    Ok(variables)
}

/// Absolute, since children may start in other folders.
pub fn chosen_tsconfig(context: &Context, options: &RunOptions) -> Result<Option<PathBuf>> {
    let Some(given) = &options.tsconfig else { return Ok(None) };
    let path = paths::join(&context.folder, given);
    match path.exists() {
        true => Ok(Some(path)),
        false => Err(Error::command(format!("--tsconfig names {}, which does not exist.", given.display()))),
    }
}

/// The file that `node <path>` would run under the loader.
pub fn find_entry_point(resolver: &Resolver, path: &Path) -> Option<PathBuf> {
    let found = resolver.attempt(&Request::new(path.to_str()?, Importer::Entry, Kind::Require))?;
    found.path().map(Path::to_owned)
}

/// The project's own executables are found first, as they are in a script of package.json.
pub fn run_program(context: &Context, options: &RunOptions, program: &str, arguments: &[String]) -> Result<Outcome> {
    let inherited = std::env::var_os("PATH").unwrap_or_default();
    let search_path = join_folders(bin_folders(&context.folder).chain(std::env::split_paths(&inherited)));
    let file = which::which_in(program, Some(&search_path), &context.folder).map_err(|_| {
        Error::command(format!("There is no command \"{program}\" in node_modules/.bin or on the PATH."))
    })?;
    let mut launch = Launch::of_program(context, options, file, arguments)?;
    launch.variables.push(("PATH", search_path));
    launch.hand_over(context)
}

pub fn bin_folders(folder: &Path) -> impl Iterator<Item = PathBuf> {
    paths::node_modules_folders(folder).map(|modules| modules.join(".bin")).filter(|bin| bin.is_dir())
}

/// A folder whose name holds the separator cannot be on a PATH.
pub fn join_folders(folders: impl Iterator<Item = PathBuf>) -> OsString {
    std::env::join_paths(folders.filter(|folder| std::env::join_paths([folder]).is_ok())).unwrap_or_default()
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
