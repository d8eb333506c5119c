//! Classes. One that needs variables of its own is wrapped: `let A; { let …; A = class { … }; … }`.

mod fields;
mod legacy;
mod members;
mod metadata;
mod plan;
mod standard;
mod work;
mod wrapping;
