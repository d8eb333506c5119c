//! How generated code gets the helpers that it calls. They come from our package, whatever the user's layout.

use std::collections::BTreeSet;
use std::path::Path;

use oxc::ast::ast::{Program, StaticMemberExpression};
use oxc::ast_visit::{Visit, walk};
use oxc::semantic::Scoping;

use super::snippets::quote;
use super::{Consumer, Runtime};
use crate::files::{self, paths, url};

/// The object on which oxc's output expects its helpers. Ours live there too.
pub const HELPERS: &str = "babelHelpers";

const OXC_RUNTIME: &str = "@oxc-project/runtime";

pub struct Helpers<'r> {
    /// Those of oxc's that are called.
    names: BTreeSet<String>,
    /// A bundler cannot follow `lib/helpers.cjs`, which loads each helper when it is asked for.
    is_for_bundler: bool,
    file: &'r Path,
}

impl<'r> Helpers<'r> {
    pub fn of(program: &Program, scoping: &Scoping, consumer: Consumer, runtime: &'r Runtime) -> Self {
        let mut helpers =
            Self { names: BTreeSet::new(), is_for_bundler: consumer == Consumer::Bundler, file: &runtime.helpers };
        if scoping.root_unresolved_references().keys().any(|name| name == HELPERS) {
            helpers.visit_program(program);
        }
        helpers
    }

    pub fn are_used(&self) -> bool {
        !self.names.is_empty()
    }

    pub fn imported(&self) -> String {
        if !self.is_for_bundler {
            return format!("import {HELPERS} from {};", quote(&url::from_path(self.file)));
        }
        let imports = self.listed(|name| format!("import {HELPERS}_{name} from {};", self.oxc_helper("esm/", name)));
        format!("{imports}const {HELPERS} = {{{}}};", self.listed(|name| format!("{name}: {HELPERS}_{name},")))
    }

    pub fn required(&self) -> String {
        if !self.is_for_bundler {
            return format!("const {HELPERS} = require({});", quote(&self.file.to_string_lossy()));
        }
        let interop = quote(&self.file.with_file_name("interop.cjs").to_string_lossy());
        let members = self.listed(|name| format!("{name}: require({}),", self.oxc_helper("", name)));
        format!("const {HELPERS} = {{ ...require({interop}), {members} }};")
    }

    fn listed(&self, text: impl Fn(&String) -> String) -> String {
        self.names.iter().map(text).collect()
    }

    fn oxc_helper(&self, folder: &str, name: &str) -> String {
        quote(&match files::find_installed(paths::folder_of(self.file), OXC_RUNTIME) {
            Some(package) => {
                paths::join(&package, format!("src/helpers/{folder}{name}.js")).to_string_lossy().into_owned()
            }
            None => format!("{OXC_RUNTIME}/helpers/{name}"),
        })
    }
}

impl<'a> Visit<'a> for Helpers<'_> {
    fn visit_static_member_expression(&mut self, member: &StaticMemberExpression<'a>) {
        if member.object.is_specific_id(HELPERS) {
            self.names.insert(member.property.name.to_string());
        }
        walk::walk_static_member_expression(self, member);
    }
}
