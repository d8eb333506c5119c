//! The only layer that knows napi. It converts values and errors, and decides nothing. `lib/native.d.ts` types it.

mod commands;
mod loader;
mod shared;
mod tools;
