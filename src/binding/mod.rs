//! The only layer that knows napi. It converts values and errors, and decides nothing. `lib/addon.d.ts` types it.

mod loader;
mod shared;
mod tools;
