//! One run of the watched program, with every process that it starts. Windows has no signal that asks one to stop.

use std::io;
use std::os::windows::io::AsRawHandle;
use std::process::{Child, Command};

use super::signals::Signal;
use crate::commands::job::Job;
use crate::commands::{FAILURE, Status};

pub struct Program {
    child: Child,
    /// A sandbox may forbid one.
    job: Option<Job>,
}

impl Program {
    pub fn start(mut command: Command) -> io::Result<Self> {
        let child = command.spawn()?;
        Ok(Self { job: Job::around(child.as_raw_handle()).ok(), child })
    }

    pub fn status(&mut self) -> Option<Status> {
        Some(self.child.try_wait().ok()??.code().unwrap_or(FAILURE))
    }

    pub fn ask_to_stop(&mut self, signal: Signal) {
        if !signal.has_reached_program {
            self.kill();
        }
    }

    /// Once the program has ended, this also stops what it left behind.
    pub fn is_gone(&mut self) -> bool {
        self.status().is_some() && {
            self.kill();
            self.job.as_ref().is_none_or(Job::is_empty)
        }
    }

    pub fn kill(&mut self) {
        self.job.iter().for_each(Job::kill);
        let _ = self.child.kill();
    }
}
