//! The state of one walk.

use std::path::Path;
use std::sync::Arc;

use crate::error::{Code, Result};
use crate::files::manifest::Manifest;
use crate::resolve::answer::Departure;
use crate::resolve::context::Context;
use crate::resolve::conventions::tsconfig_outputs::Wanted;
use crate::resolve::record::Record;
use crate::resolve::trace::Trace;

/// What the walk met on its way.
#[derive(Default, Clone)]
pub struct Findings {
    /// Node has a deprecation warning to give, or its releases disagree.
    pub is_doubtful: bool,
    /// The own package whose manifest was last followed. An error's advice is about it.
    pub entered: Option<Arc<Manifest>>,
    /// The condition, other than Node's own, under which the current target stands.
    pub custom_condition: Option<String>,
    /// Whether a list of targets was followed past a missing one.
    pub tried_fallback: bool,
    pub wanted: Option<Wanted>,
}

pub struct Walk<'a> {
    pub(super) context: &'a Context<'a>,
    pub record: Record<'a>,
    pub findings: Findings,
    /// Off while an installed package that did not ship a condition's target is read again.
    pub(super) adds_conditions: bool,
}

impl<'a> Walk<'a> {
    pub fn new(context: &'a Context<'a>, trace: &'a mut Trace) -> Self {
        Self { context, record: Record::new(trace), findings: Findings::default(), adds_conditions: true }
    }

    /// Notes that the own `package` leads to `path`, unless it has led somewhere already.
    pub(super) fn want(&mut self, package: &Arc<Manifest>, path: &Path) {
        self.findings.wanted.get_or_insert_with(|| Wanted { package: Arc::clone(package), path: path.to_owned() });
    }

    pub(super) fn manifest(&mut self, folder: &Path) -> Result<Option<Arc<Manifest>>> {
        let manifest = self.context.disk.manifest(&self.context.disk.real_folder(folder));
        if let Some(manifest) = &manifest {
            self.record.trace.read(&manifest.file);
        }
        self.checked(manifest)
    }

    pub fn scope(&mut self, folder: &Path) -> Result<Option<Arc<Manifest>>> {
        self.checked(self.context.disk.scope(folder))
    }

    fn checked(&mut self, manifest: Option<Arc<Manifest>>) -> Result<Option<Arc<Manifest>>> {
        let Some((file, fault)) =
            manifest.as_ref().and_then(|manifest| Some((&manifest.file, manifest.fault.as_ref()?)))
        else {
            return Ok(manifest);
        };
        if fault.refused {
            self.record.depart(Departure::Setting);
        }
        self.record.trace.decision(|| format!("{} cannot be read: {}", file.display(), fault.reason));
        Err(self.context.error(Code::InvalidPackageConfig, format_args!("Invalid package config {}", file.display())))
    }
}
