//! The only layer that knows napi. It converts values and errors, and decides nothing. `npm run types` writes
//! `lib/native.d.ts` from it.

mod commands;
mod loader;
mod shared;
mod tools;
