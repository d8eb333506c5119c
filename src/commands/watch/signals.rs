//! The signals that end the watch. Node's event loop does not turn while a command runs, so they are caught here.

use crate::commands::Status;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Signal {
    pub number: i32,
    /// A terminal sends it to the program too, which would take a second one for impatience.
    pub has_reached_program: bool,
}

impl Signal {
    pub const TERMINATE: Self = Self { number: 15, has_reached_program: false };

    /// As a shell reports it.
    pub fn status(self) -> Status {
        128 + self.number
    }
}

pub use system::{catch, take};

#[cfg(unix)]
#[expect(unsafe_code, reason = "only sigaction tells who sent a signal")]
mod system {
    use std::sync::atomic::{AtomicI32, Ordering};

    use super::Signal;

    /// Negative if the terminal sent it.
    static CAUGHT: AtomicI32 = AtomicI32::new(0);

    extern "C" fn handle(number: i32, details: *mut libc::siginfo_t, _: *mut libc::c_void) {
        // SAFETY: with SA_SIGINFO the kernel passes valid details.
        let is_from_terminal = number != libc::SIGTERM && number != libc::SIGHUP && unsafe { (*details).si_pid() } == 0;
        CAUGHT.store(if is_from_terminal { -number } else { number }, Ordering::Relaxed);
    }

    pub fn catch() {
        for number in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM] {
            // SAFETY: zeroes are an empty action, and the handler only stores a number.
            unsafe {
                let mut action: libc::sigaction = std::mem::zeroed();
                action.sa_sigaction = handle as *const () as usize;
                action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
                libc::sigaction(number, &raw const action, std::ptr::null_mut());
            }
        }
    }

    pub fn take() -> Option<Signal> {
        let caught = CAUGHT.swap(0, Ordering::Relaxed);
        (caught != 0).then_some(Signal { number: caught.abs(), has_reached_program: caught < 0 })
    }
}

#[cfg(windows)]
mod system {
    use super::Signal;
    use crate::commands::job;
    pub use crate::commands::job::survive_interrupts as catch;

    pub fn take() -> Option<Signal> {
        job::take_interrupt().then_some(Signal { number: 2, has_reached_program: true })
    }
}
