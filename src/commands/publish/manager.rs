//! Which package manager a workspace belongs to.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::commands::workspace::Workspace;
use crate::files::{manifest::Manifest, text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Npm,
    Pnpm,
    /// Yarn 2 and later.
    Yarn,
    YarnClassic,
    Bun,
}

/// The files that give a manager away where the manifest names none, the most telling first.
const MARKS: [(Kind, &[&str]); 4] = [
    (Kind::Pnpm, &["pnpm-workspace.yaml", "pnpm-lock.yaml"]),
    (Kind::Yarn, &[".yarnrc.yml"]),
    (Kind::Bun, &["bun.lock", "bun.lockb", "bunfig.toml"]),
    (Kind::YarnClassic, &["yarn.lock", ".yarnrc"]),
];

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Npm => "npm",
            Self::Pnpm => "pnpm",
            Self::Yarn | Self::YarnClassic => "Yarn",
            Self::Bun => "Bun",
        })
    }
}

pub struct Manager {
    pub kind: Kind,
    pub major: Option<u32>,
    /// Other managers whose files are there too, where the manifest does not say which one counts.
    pub rivals: Vec<Kind>,
    /// pnpm's or Yarn's command, once it has answered.
    pub program: Option<PathBuf>,
}

impl Manager {
    /// As the files tell it. Nothing is run.
    pub fn of(workspace: &Workspace) -> Self {
        let root = &workspace.root;
        let has = |files: &[&str]| files.iter().any(|file| root.join(file).is_file());
        let mut marked: Vec<Kind> = MARKS.iter().filter(|(_, files)| has(files)).map(|(kind, _)| *kind).collect();
        if marked.contains(&Kind::Yarn) || has_modern_yarn_lock(root) {
            marked.iter_mut().filter(|kind| **kind == Kind::YarnClassic).for_each(|kind| *kind = Kind::Yarn);
            marked.dedup();
        }
        let manifest = workspace.disk.manifest(root);
        let named = manifest.as_deref().and_then(named_in).and_then(|(name, version)| {
            let major = major_in(version);
            let kind = match name {
                "npm" => Kind::Npm,
                "pnpm" => Kind::Pnpm,
                "bun" => Kind::Bun,
                "yarn" if major.map_or(marked.contains(&Kind::Yarn), |major| major > 1) => Kind::Yarn,
                "yarn" => Kind::YarnClassic,
                _ => return None,
            };
            Some(Self { kind, major, rivals: Vec::new(), program: None })
        });
        named.unwrap_or_else(|| {
            let kind = marked.first().copied().unwrap_or(Kind::Npm);
            marked.retain(|other| *other != kind);
            Self { kind, major: None, rivals: marked, program: None }
        })
    }

    /// With its command, if that is on the PATH. Its answer is asked in `folder`, since both switch versions by project.
    pub fn with_program(self, folder: &Path) -> Self {
        let name = match self.kind {
            Kind::Pnpm => "pnpm",
            Kind::Yarn => "yarn",
            Kind::Npm | Kind::YarnClassic | Kind::Bun => return self,
        };
        let Ok(program) = which::which(name) else { return self };
        let answer = Command::new(&program).arg("--version").current_dir(folder).stdin(Stdio::null()).output();
        let answer = answer.ok().filter(|answer| answer.status.success());
        match answer.and_then(|answer| major_in(String::from_utf8_lossy(&answer.stdout).lines().last()?)) {
            Some(major) if major > 1 => Self { major: Some(major), program: Some(program), ..self },
            _ => self,
        }
    }

    /// pnpm 11 stopped calling npm to publish, and changed what it reads. Nothing if the version is unknown.
    pub fn is_pnpm_from_11(&self) -> Option<bool> {
        if self.kind == Kind::Pnpm { self.major.map(|major| major >= 11) } else { Some(false) }
    }
}

/// The name and the version or range, from `packageManager` or else `devEngines`.
fn named_in(root: &Manifest) -> Option<(&str, &str)> {
    if let Some(named) = root.text("packageManager") {
        return Some(named.split_once('@').unwrap_or((named, "")));
    }
    let engine = match root.get("devEngines")?.get("packageManager")? {
        Value::Array(engines) => engines.first()?,
        engine => engine,
    };
    Some((engine["name"].as_str()?, engine["version"].as_str().unwrap_or_default()))
}

/// Nothing for a range such as `>=10`, which leaves it open.
fn major_in(version: &str) -> Option<u32> {
    version.trim().trim_start_matches(['^', '~', 'v', '=']).split('.').next()?.parse().ok()
}

fn has_modern_yarn_lock(root: &Path) -> bool {
    text::read(&root.join("yarn.lock"), text::MAX_CONFIG_BYTES).is_ok_and(|lock| lock.contains("\n__metadata:"))
}
