//! One run of the watched program, with every process that it starts.
//!
//! It stays in our process group, so that it can read the terminal and Ctrl+Z reaches it. Its processes are therefore
//! found by their parents.

use std::io;
use std::process::Command;

use rustc_hash::FxHashSet;
use rustix::process::{self as system, Pid, WaitOptions};

use super::signals::Signal;
use crate::commands::{FAILURE, Status};

pub struct Program {
    id: i32,
    status: Option<Status>,
    /// Where we cannot adopt orphans, this is how we still know them.
    members: FxHashSet<i32>,
    asked: FxHashSet<i32>,
}

impl Program {
    pub fn start(mut command: Command) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        tie_to_us(&mut command);
        let id = command.spawn()?.id().cast_signed();
        Ok(Self { id, status: None, members: FxHashSet::default(), asked: FxHashSet::default() })
    }

    /// Collects the orphans that have ended too.
    pub fn status(&mut self) -> Option<Status> {
        while let Ok(Some((id, ended))) = system::wait(WaitOptions::NOHANG) {
            if id.as_raw_pid() == self.id {
                let by_signal = ended.terminating_signal().map(|number| 128 + number);
                self.status = Some(ended.exit_status().or(by_signal).unwrap_or(FAILURE));
            }
        }
        self.status
    }

    /// The program is asked first, so that it can shut its children down in its own way.
    pub fn ask_to_stop(&mut self, signal: Signal) {
        self.find_members();
        if self.status().is_none() && !signal.has_reached_program {
            send(self.id, signal.number);
        }
    }

    /// Once the program has ended, this also asks what it left behind to stop.
    pub fn is_gone(&mut self) -> bool {
        if self.status().is_none() {
            return false;
        }
        self.find_members();
        self.members.iter().filter(|id| self.asked.insert(**id)).for_each(|id| send(*id, libc::SIGTERM));
        self.members.is_empty()
    }

    pub fn kill(&mut self) {
        self.find_members();
        let program = self.status().is_none().then_some(self.id);
        self.members.iter().copied().chain(program).for_each(|id| send(id, libc::SIGKILL));
    }

    fn find_members(&mut self) {
        let all = if cfg!(target_os = "linux") { listed_in_proc() } else { listed_by_ps() };
        let us = system::getpid().as_raw_pid();
        // An orphan in a group that we lead can only have come from the program.
        let is_known =
            |process: &&Process| self.members.contains(&process.id) || (process.parent == 1 && process.group == us);
        let mut found: FxHashSet<i32> = all.iter().filter(is_known).map(|process| process.id).chain([us]).collect();
        while let Some(child) =
            all.iter().find(|process| found.contains(&process.parent) && !found.contains(&process.id))
        {
            found.insert(child.id);
        }
        found.remove(&us);
        self.members = found;
    }
}

fn send(id: i32, number: i32) {
    if let Some((id, signal)) = Pid::from_raw(id).zip(system::Signal::from_named_raw(number)) {
        // It may have ended since.
        let _ = system::kill_process(id, signal);
    }
}

/// Orphans become our children, and the program is told to stop if we are killed outright.
#[cfg(target_os = "linux")]
fn tie_to_us(command: &mut Command) {
    let _ = system::set_child_subreaper(Some(system::getpid()));
    let end_with_us = || {
        let _ = system::set_parent_process_death_signal(Some(system::Signal::TERM));
        Ok(())
    };
    #[expect(unsafe_code, reason = "the closure makes one system call and allocates nothing")]
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, end_with_us)
    };
}

#[derive(Debug, PartialEq)]
struct Process {
    id: i32,
    parent: i32,
    group: i32,
}

impl Process {
    /// From its state, parent and group. A zombie counts, since its other threads may still hold a port.
    fn parse(id: &str, fields: &str) -> Option<Self> {
        let mut fields = fields.split_whitespace().skip(1);
        Some(Self { id: id.parse().ok()?, parent: fields.next()?.parse().ok()?, group: fields.next()?.parse().ok()? })
    }
}

/// Small Linux images have no `ps`.
fn listed_in_proc() -> Vec<Process> {
    let read = |entry: std::fs::DirEntry| {
        let id = entry.file_name().into_string().ok().filter(|name| name.bytes().all(|byte| byte.is_ascii_digit()))?;
        let text = std::fs::read(entry.path().join("stat")).ok()?;
        // The name before it, in brackets, may hold anything.
        Process::parse(&id, String::from_utf8_lossy(&text).rsplit_once(')')?.1)
    };
    std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(read).collect()
}

fn listed_by_ps() -> Vec<Process> {
    let mut ps = Command::new("/bin/ps");
    ps.args(["-A", "-o", "pid=", "-o", "stat=", "-o", "ppid=", "-o", "pgid="]).stdout(std::process::Stdio::piped());
    let Ok((own_id, Ok(output))) = ps.spawn().map(|ps| (ps.id(), ps.wait_with_output())) else { return Vec::new() };
    let parse = |line: &str| line.trim().split_once(' ').and_then(|(id, fields)| Process::parse(id, fields));
    let listing = String::from_utf8_lossy(&output.stdout);
    listing.lines().filter_map(parse).filter(|process| process.id != own_id.cast_signed()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_listings_have_this_process() {
        let us = Process {
            id: system::getpid().as_raw_pid(),
            parent: Pid::as_raw(system::getppid()),
            group: system::getpgrp().as_raw_pid(),
        };
        assert_eq!(listed_in_proc().contains(&us), cfg!(target_os = "linux"));
        assert_eq!(listed_by_ps().contains(&us), std::path::Path::new("/bin/ps").exists());
    }
}
