//! pnpm's rule that only a clean, current checkout of the publishing branch is published.

use std::path::Path;
use std::process::{Command, Stdio};

use super::registry::npmrc::Npmrc;
use crate::commands::workspace::Workspace;
use crate::error::{Error, Result};

#[derive(Default)]
pub struct GitChecks {
    wanted: Option<bool>,
    branch: Option<String>,
}

impl GitChecks {
    /// Takes pnpm's flags for them out of `flags`, since npm would refuse those.
    pub fn take_from(flags: &mut Vec<String>) -> Self {
        let mut checks = Self::default();
        let mut given = std::mem::take(flags).into_iter();
        while let Some(flag) = given.next() {
            match flag.split_once('=').unwrap_or((&flag, "")) {
                ("--no-git-checks", _) => checks.wanted = Some(false),
                ("--git-checks", value) => checks.wanted = Some(value != "false"),
                ("--publish-branch", "") => checks.branch = given.next(),
                ("--publish-branch", branch) => checks.branch = Some(branch.to_owned()),
                _ => flags.push(flag),
            }
        }
        checks
    }

    /// Refuses where the project asks for the checks. Where they are only pnpm's default, it warns.
    pub fn run(&self, workspace: &Workspace, settings: &Npmrc, are_default: bool) -> Result<()> {
        let branch = self.branch.clone().or_else(|| settings.get("publish-branch"));
        let wanted = self.wanted.or_else(|| settings.get("git-checks").map(|value| value != "false"));
        let wanted = wanted.or(branch.is_some().then_some(true));
        let Some(fault) = wanted.unwrap_or(are_default).then(|| fault(&workspace.root, branch.as_deref())).flatten()
        else {
            return Ok(());
        };
        if wanted.is_some() {
            return Err(Error::command(format!(
                "Nothing was published, because {fault}. See to it, or give --no-git-checks."
            )));
        }
        workspace.console.warn(format_args!(
            "pnpm would stop here, because {fault}. Set gitChecks in pnpm-workspace.yaml to true to stop, or to false."
        ));
        Ok(())
    }
}

fn fault(root: &Path, wanted_branch: Option<&str>) -> Option<String> {
    let git = |arguments: &[&str]| {
        let output = Command::new("git").args(arguments).current_dir(root).stdin(Stdio::null()).output().ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    };
    if !git(&["status", "--porcelain"])?.is_empty() {
        return Some("the working tree has changes that are not committed".to_owned());
    }
    let branches = wanted_branch.map_or(vec!["main", "master"], |branch| vec![branch]);
    match git(&["symbolic-ref", "--short", "HEAD"]) {
        Some(branch) if branches.contains(&branch.as_str()) => {}
        // CI checks out a commit or a tag, which pnpm 11 allows there.
        None if std::env::var_os("CI").is_some() => return None,
        _ => return Some(format!("the branch is not {}", branches.join(" or "))),
    }
    let behind = git(&["rev-list", "--count", "HEAD..@{upstream}"])?;
    (behind != "0").then(|| "the branch is behind its remote".to_owned())
}
