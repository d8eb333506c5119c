//! `devloader watch`: runs a file, and runs it again when anything that it used changes.

mod changes;
mod enter;
mod patterns;
#[cfg_attr(unix, path = "program/unix.rs")]
#[cfg_attr(windows, path = "program/windows.rs")]
mod program;
mod signals;

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::arguments::WatchOptions;
use super::console::{FAINT, print_verbatim};
use super::node_line::NodeLine;
use super::process::Launch;
use super::running::entry;
use super::{Context, SUCCESS, Status};
use crate::error::{Error, Result};
use crate::files::{paths, witness};
use changes::Changes;
use enter::Enter;
use patterns::Patterns;
use program::Program;
use signals::Signal;

/// How long a signal, a key or the program's end may go unnoticed.
const TICK: Duration = Duration::from_millis(50);
const TICK_WHILE_STOPPING: Duration = Duration::from_millis(10);
/// How long a program has to shut down before it is killed.
const GRACE: Duration = Duration::from_secs(5);
const CLEAR_SCREEN: &str = "\x1bc";

enum Event {
    Restart(String),
    Quit(Signal),
}

pub fn run(context: &Context, options: &WatchOptions) -> Result<Status> {
    let line = NodeLine::parse(&options.line);
    let patterns = Patterns::new(&context.folder, &options.include, &options.exclude);
    // A wrong flag is better said once than waited on.
    Launch::of_node(context, &options.run, &line)?;
    signals::catch();
    let enter = Enter::listen();
    loop {
        let mut changes = Changes::new(context, &patterns, options.poll || polls_for_tsx())?;
        let mut program = start(context, options, line.clone(), &mut changes)
            .inspect_err(|error| context.console.error(&error.message))
            .ok();
        let (event, was_running) = wait(program.as_mut(), &mut changes, &enter, context);
        let signal = match &event {
            Event::Restart(reason) => {
                say(format_args!("{reason} {}...", if was_running { "Restarting" } else { "Rerunning" }));
                Signal::TERMINATE
            }
            Event::Quit(signal) => *signal,
        };
        let interruption = program.as_mut().and_then(|program| stop(program, signal, &enter));
        enter.restore_terminal();
        match (event, interruption) {
            (Event::Quit(_), _) => {
                let own_status = program.as_mut().and_then(Program::status).filter(|_| was_running);
                return Ok(own_status.unwrap_or(signal.status()));
            }
            (Event::Restart(_), Some(signal)) => return Ok(signal.status()),
            (Event::Restart(_), None) => {}
        }
        if options.clear_screen && io::stdout().is_terminal() {
            let _ = write!(io::stdout(), "{CLEAR_SCREEN}").and_then(|()| io::stdout().flush());
        }
    }
}

/// The variable that makes tsx's watcher poll, which containers already set.
fn polls_for_tsx() -> bool {
    std::env::var("CHOKIDAR_USEPOLLING").is_ok_and(|value| !["", "0", "false"].contains(&value.to_lowercase().as_str()))
}

fn start(context: &Context, options: &WatchOptions, mut line: NodeLine, changes: &mut Changes) -> Result<Program> {
    // Node reads these before there is a loader to report them.
    let named = line.env_files().chain(line.operands.first().map(String::as_str)).map(Into::into);
    changes.add(named.chain(options.run.tsconfig.clone()).map(|file| paths::join(&context.folder, file)));
    if let Some(missing) = entry::prepare(context, &mut line) {
        changes.add(missing.tried);
        return Err(missing.error);
    }
    let mut launch = Launch::of_node(context, &options.run, &line)?;
    launch.variables.push((witness::VARIABLE, changes.report_path().into()));
    launch.command().and_then(Program::start).map_err(Error::io("run", &launch.program))
}

/// Also gives whether the program was still running before the event.
fn wait(mut running: Option<&mut Program>, changes: &mut Changes, enter: &Enter, context: &Context) -> (Event, bool) {
    let mut has_ended = running.is_none();
    loop {
        if let Some(signal) = signals::take() {
            return (Event::Quit(signal), !has_ended);
        }
        let status = running.as_mut().and_then(|program| program.status());
        if let Some(status) = status.filter(|status| *status != SUCCESS && !has_ended) {
            say(format_args!("Exited with {status}. Waiting for a change, or Enter."));
        }
        has_ended |= status.is_some();
        if enter.was_pressed(has_ended) {
            return (Event::Restart("Enter".to_owned()), !has_ended);
        }
        if let Some(change) = changes.next(TICK) {
            let reason = format!("{} in {}", change.kind, paths::specifier(&context.folder, &change.path));
            return (Event::Restart(reason), !has_ended);
        }
    }
}

/// Returns when the program and all that it started are gone, with the signal that we got meanwhile, if any.
fn stop(program: &mut Program, signal: Signal, enter: &Enter) -> Option<Signal> {
    let started = Instant::now();
    let (mut interruption, mut is_forced) = (None, false);
    program.ask_to_stop(signal);
    while !program.is_gone() {
        interruption = interruption.or_else(signals::take);
        let is_late = started.elapsed() > GRACE;
        if !is_forced && (is_late || interruption.is_some() || enter.was_pressed(false)) {
            say("The program has not stopped. Killing it.");
            is_forced = true;
        }
        if is_forced {
            program.kill();
        }
        // A process of another user, or one that is stuck in the kernel.
        if started.elapsed() > 2 * GRACE {
            say("Some of its processes cannot be killed.");
            break;
        }
        sleep(TICK_WHILE_STOPPING);
    }
    interruption
}

fn say(text: impl Display) {
    print_verbatim(format_args!("{FAINT}[devloader]{FAINT:#} {text}"));
}
