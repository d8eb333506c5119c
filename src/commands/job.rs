//! Windows' job objects, which are how a process and all that it starts end together, and its console's Ctrl+C.
#![expect(unsafe_code, reason = "the Windows API")]

use std::io;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle, RawHandle};
use std::process::{Command, ExitStatus};
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};

use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOBOBJECT_BASIC_ACCOUNTING_INFORMATION, JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectBasicAccountingInformation,
    JobObjectExtendedLimitInformation, QueryInformationJobObject, SetInformationJobObject, TerminateJobObject,
};
use windows_sys::Win32::System::Threading::GetCurrentProcess;
use windows_sys::core::BOOL;

/// Its processes end when it is dropped, and when we are killed.
pub struct Job(OwnedHandle);

impl Job {
    pub fn around(process: RawHandle) -> io::Result<Self> {
        // SAFETY: both arguments may be null, and nothing else owns the new handle.
        let job = unsafe {
            let handle = CreateJobObjectW(ptr::null(), ptr::null());
            check((!handle.is_null()).into())?;
            Self(OwnedHandle::from_raw_handle(handle))
        };
        job.set_limits(JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE)?;
        // SAFETY: a handle that is not a process's only makes the call fail.
        check(unsafe { AssignProcessToJobObject(job.0.as_raw_handle(), process) })?;
        Ok(job)
    }

    fn set_limits(&self, flags: u32) -> io::Result<()> {
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        limits.BasicLimitInformation.LimitFlags = flags;
        let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
        // SAFETY: the structure is the one for this class, and the size is its own.
        check(unsafe { SetInformationJobObject(self.0.as_raw_handle(), class, (&raw const limits).cast(), size) })
    }

    pub fn kill(&self) {
        // SAFETY: the handle is open.
        unsafe { TerminateJobObject(self.0.as_raw_handle(), 1) };
    }

    pub fn is_empty(&self) -> bool {
        let mut found = JOBOBJECT_BASIC_ACCOUNTING_INFORMATION::default();
        let (class, size) = (JobObjectBasicAccountingInformation, size_of_val(&found) as u32);
        // SAFETY: the structure is the one for this class, and the size is its own.
        unsafe {
            QueryInformationJobObject(self.0.as_raw_handle(), class, (&raw mut found).cast(), size, ptr::null_mut())
        };
        found.ActiveProcesses == 0
    }
}

fn check(succeeded: BOOL) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// Runs `command` so that killing us kills it. What it leaves running on purpose outlives us, as it would outlive it.
pub fn run_in_our_place(command: &mut Command) -> io::Result<ExitStatus> {
    survive_interrupts();
    // We join the job ourselves, so that nothing can start outside it. A sandbox may forbid that.
    // SAFETY: the call has no preconditions.
    let job = Job::around(unsafe { GetCurrentProcess() }).ok();
    let status = command.status();
    if let Some(job) = job.filter(|job| job.set_limits(0).is_err()) {
        // Closing it would end this process before it can give its status.
        std::mem::forget(job);
    }
    status
}

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// The console sends Ctrl+C to the program too, which has to be given the time to act on it.
pub fn survive_interrupts() {
    unsafe extern "system" fn handle(event: u32) -> BOOL {
        INTERRUPTED.store(true, Ordering::Relaxed);
        matches!(event, CTRL_C_EVENT | CTRL_BREAK_EVENT).into()
    }
    // SAFETY: the handler lives as long as the process, and only sets a flag.
    unsafe { SetConsoleCtrlHandler(Some(handle), 1) };
}

pub fn take_interrupt() -> bool {
    INTERRUPTED.swap(false, Ordering::Relaxed)
}
