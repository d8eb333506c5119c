//! `doctor`: checks the whole workspace, and says nothing about a healthy one.

mod finding;
mod jest;
mod products;
mod settings;
mod spelling;
mod targets;
mod turbo;
mod typescript;

use serde_json::json;

use super::console::{self, count};
use super::tsconfigs::Tsconfigs;
use super::workspace::Workspace;
use super::{Context, FAILURE, SUCCESS, Status};
use crate::error::Result;
use finding::{Finding, Severity};

pub fn run(context: &Context, as_json: bool) -> Result<Status> {
    // What they would say is among the findings.
    crate::log::silence_warnings();
    context.in_workspace(|workspace| {
        let mut findings = examine(workspace);
        findings.sort_by(|one, other| (&one.file, one.severity).cmp(&(&other.file, other.severity)));
        findings.dedup();
        let errors = findings.iter().filter(|finding| finding.severity == Severity::Error).count();
        if as_json {
            let findings: Vec<_> = findings.iter().map(|finding| finding.to_json(workspace)).collect();
            console::print_verbatim(format_args!("{:#}", json!({ "findings": findings })));
        } else if !findings.is_empty() {
            findings.iter().for_each(|finding| workspace.console.say(format_args!("{finding}\n")));
            workspace.console.say(format_args!(
                "{}, {}",
                count(errors, "error"),
                count(findings.len() - errors, "warning")
            ));
        }
        Ok(if errors == 0 { SUCCESS } else { FAILURE })
    })
}

fn examine(workspace: &Workspace) -> Vec<Finding> {
    let mut findings = Vec::new();
    let tsconfigs = Tsconfigs::of(workspace);
    let misspelt = spelling::check(workspace, &tsconfigs, &mut findings);
    let conditions = settings::check(workspace, &tsconfigs, &misspelt, &mut findings);
    typescript::check(workspace, &tsconfigs, &misspelt, &mut findings);
    for package in &workspace.packages {
        targets::check(workspace, package, &conditions, &mut findings);
    }
    products::check(workspace, &mut findings);
    jest::check(workspace, &mut findings);
    turbo::check(workspace, &mut findings);
    findings
}
