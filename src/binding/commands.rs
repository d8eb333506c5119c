//! The functions behind the `devloader` command and the launchers that it writes.

use std::collections::HashMap;
use std::path::Path;

use napi::Env;
use napi::bindgen_prelude::*;
use napi_derive::napi;

use super::shared::{HostOptions, guarded, to_text};
use crate::commands::{self, Language};

#[napi(object, object_to_js = false)]
pub struct Channel {
    pub descriptor: i32,
    #[napi(ts_type = "'json' | 'advanced'")]
    pub serialization: String,
}

#[napi(object, object_to_js = false)]
pub struct Invocation {
    pub host: HostOptions,
    pub node: String,
    pub arguments: Vec<String>,
    pub channel: Option<Channel>,
    pub strips_types: bool,
    #[napi(ts_type = "(envFileText: string) => string | undefined")]
    pub node_options_in: FunctionRef<String, Option<String>>,
}

impl Invocation {
    fn bound(self, env: Env) -> commands::Invocation {
        let Self { host, node, arguments, channel, strips_types, node_options_in } = self;
        commands::Invocation {
            host: host.into(),
            node: node.into(),
            arguments,
            channel: channel
                .map(|Channel { descriptor, serialization }| commands::Channel { descriptor, serialization }),
            strips_types,
            node_options_in: Box::new(move |text| {
                node_options_in.borrow_back(&env).ok()?.call(text.to_owned()).ok()?
            }),
        }
    }
}

#[napi(object, object_from_js = false)]
pub struct Launch {
    pub program: String,
    pub arguments: Vec<String>,
    pub variables: HashMap<String, String>,
    pub input: Option<String>,
}

impl From<commands::Launch> for Launch {
    fn from(commands::Launch { program, arguments, variables, input }: commands::Launch) -> Self {
        let variables = variables.iter().map(|(name, value)| ((*name).to_owned(), to_text(value.as_ref()))).collect();
        let input = input.map(|input| String::from_utf8_lossy(&input).into_owned());
        Self { program: to_text(&program), arguments, variables, input }
    }
}

/// One of these is set.
#[napi(object, object_from_js = false)]
#[derive(Default)]
pub struct Outcome {
    pub status: Option<i32>,
    pub run_here: Option<Launch>,
    pub relay: Option<Launch>,
}

impl From<commands::Outcome> for Outcome {
    fn from(outcome: commands::Outcome) -> Self {
        match outcome {
            commands::Outcome::Ended(status) => Self { status: Some(status), ..Self::default() },
            commands::Outcome::RunHere(launch) => Self { run_here: Some(launch.into()), ..Self::default() },
            #[cfg(windows)]
            commands::Outcome::Relay(launch) => Self { relay: Some(launch.into()), ..Self::default() },
        }
    }
}

#[napi]
pub fn run_command(env: Env, invocation: Invocation) -> Outcome {
    commands::run(invocation.bound(env)).into()
}

#[napi]
pub fn launch_bin(env: Env, invocation: Invocation, package_folder: String, name: String) -> Outcome {
    commands::launch(invocation.bound(env), Path::new(&package_folder), &name).into()
}

#[napi(ts_return_type = "'javascript' | 'typescript' | 'unfinished'")]
pub fn language_of(env: &Env, input: String) -> Result<&'static str> {
    Ok(match guarded(env, || commands::language_of(&input))? {
        Language::JavaScript => "javascript",
        Language::TypeScript => "typescript",
        Language::Unfinished => "unfinished",
    })
}
