//! The Enter key. The program has the same stdin, so on Unix only input that it leaves unread is taken.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Default)]
struct Shared {
    was_pressed: AtomicBool,
    program_has_ended: AtomicBool,
}

pub struct Enter {
    shared: Arc<Shared>,
    #[cfg(unix)]
    terminal: Option<rustix::termios::Termios>,
}

impl Enter {
    pub fn listen() -> Self {
        let shared = Arc::<Shared>::default();
        let listener = Arc::clone(&shared);
        let mut input = input::Input::new();
        // On a thread, since the program may take the input first and leave the read waiting.
        let _ = std::thread::Builder::new().spawn(move || {
            while input.wait_for_ours(&listener.program_has_ended)
                && io::stdin().read(&mut [0; 8192]).is_ok_and(|count| count > 0)
            {
                listener.was_pressed.store(true, Ordering::Relaxed);
            }
        });
        Self {
            shared,
            #[cfg(unix)]
            terminal: input::terminal_settings(),
        }
    }

    pub fn was_pressed(&self, program_has_ended: bool) -> bool {
        self.shared.program_has_ended.store(program_has_ended, Ordering::Relaxed);
        self.shared.was_pressed.swap(false, Ordering::Relaxed)
    }

    /// A program that is killed leaves the terminal as it had set it, perhaps with no echo and no Ctrl+C.
    pub fn restore_terminal(&self) {
        #[cfg(unix)]
        if let Some((settings, _)) = self.terminal.as_ref().zip(input::terminal_settings()) {
            let _ = rustix::termios::tcsetattr(io::stdin(), rustix::termios::OptionalActions::Now, settings);
        }
    }
}

#[cfg(unix)]
mod input {
    use std::io::{IsTerminal, stdin};
    use std::sync::atomic::{AtomicBool, Ordering};
    use std::time::Duration;

    use rustix::fs::FileType;
    use rustix::termios::{self, LocalModes, Termios};

    /// How long input has to lie unread before it is ours.
    const PATIENCE: Duration = Duration::from_millis(75);
    /// More than this in a pipe is data for a program that is busy.
    const LONGEST_KEY: u64 = 8;

    pub struct Input {
        /// What was piped in before the program started is meant for it.
        holds_early_data: bool,
    }

    impl Input {
        pub fn new() -> Self {
            Self { holds_early_data: !stdin().is_terminal() && unread().is_some_and(|count| count > 0) }
        }

        /// False where no key can ever come.
        pub fn wait_for_ours(&mut self, program_has_ended: &AtomicBool) -> bool {
            let kind = rustix::fs::fstat(stdin()).map(|found| FileType::from_raw_mode(found.st_mode));
            if kind == Ok(FileType::RegularFile) {
                return false;
            }
            let is_terminal = stdin().is_terminal();
            let mut before = 0;
            while let Some(count) = unread() {
                self.holds_early_data &= count > 0;
                let is_unwanted = program_has_ended.load(Ordering::Relaxed) && !self.holds_early_data;
                let may_be_enter = match is_terminal {
                    // In raw mode the keys are the program's, however busy it is.
                    true => terminal_settings()
                        .is_some_and(|now| is_unwanted || now.local_modes.contains(LocalModes::ICANON)),
                    false => count <= LONGEST_KEY && !self.holds_early_data,
                };
                if count > 0 && count == before && may_be_enter {
                    return true;
                }
                before = count;
                std::thread::sleep(PATIENCE);
            }
            false
        }
    }

    fn unread() -> Option<u64> {
        rustix::io::ioctl_fionread(stdin()).ok()
    }

    /// Nothing for a job in the background, which would be suspended for touching the terminal.
    pub fn terminal_settings() -> Option<Termios> {
        let is_in_background = termios::tcgetpgrp(stdin()).is_ok_and(|group| group != rustix::process::getpgrp());
        termios::tcgetattr(stdin()).ok().filter(|_| !is_in_background)
    }
}

/// Windows cannot tell whether a whole line is waiting, so there whoever reads first gets it.
#[cfg(windows)]
mod input {
    pub struct Input;

    impl Input {
        pub fn new() -> Self {
            Self
        }

        pub fn wait_for_ours(&mut self, _: &std::sync::atomic::AtomicBool) -> bool {
            true
        }
    }
}
