//! The two things devloader may print while a program runs: warnings, and the log that `DEVLOADER_LOG` asks for.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{LazyLock, Once};

use dashmap::DashSet;
use tracing::Level;

pub fn start() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        // Rust's own report would go to the user's stderr even for a panic that we catch.
        std::panic::set_hook(Box::new(|panic| tracing::error!("{panic}")));
        if let Some(level) = std::env::var("DEVLOADER_LOG").ok().and_then(|name| name.trim().parse::<Level>().ok()) {
            let subscriber = tracing_subscriber::fmt().with_max_level(level).with_writer(io::stderr).without_time();
            // It fails only where a subscriber is in place already, which serves as well.
            let _ = subscriber.try_init();
        }
    });
}

static IS_SILENCED: AtomicBool = AtomicBool::new(false);

pub fn silence_warnings() {
    IS_SILENCED.store(true, Ordering::Relaxed);
}

pub fn warn_once(message: String) {
    static SAID: LazyLock<DashSet<String>> = LazyLock::new(DashSet::new);
    let line = format!("devloader: {message}\n");
    if !IS_SILENCED.load(Ordering::Relaxed) && SAID.insert(message) {
        // A closed stderr is no reason to stop the program.
        let _ = io::stderr().write_all(line.as_bytes());
    }
}
