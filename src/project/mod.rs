//! Which project a folder belongs to, and which settings hold there.

mod derived;
mod noderc;
mod plug_and_play;
mod program;
mod root;
pub mod settings;
pub mod source_dependencies;
pub mod tsconfig;
pub mod workspaces;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::error::Result;
use crate::files::cache::{FileCache, Memo, PathMap, path_map};
use crate::files::{Disk, paths, system};
use noderc::Noderc;
pub use program::CustomConditions;
use program::Program;
use settings::{Extensions, Mode, Setting, Settings};
use tsconfig::{Tsconfig, Tsconfigs, Variables};

struct Project {
    root: PathBuf,
    /// Set once, so that a package is never half source and half build.
    chosen: OnceLock<Choice>,
    /// The settings of the first project that imported from this one.
    consumer: OnceLock<Arc<Settings>>,
}

struct Choice {
    settings: Arc<Settings>,
    importer_folder: PathBuf,
}

pub struct Projects {
    pub disk: Disk,
    pub mode: Mode,
    pub plug_and_play: plug_and_play::Manifests,
    tsconfigs: tsconfig::Store,
    program: Program,
    working_folder: Option<PathBuf>,
    by_root: PathMap<Arc<Project>>,
    by_folder: PathMap<Arc<Project>>,
    outside_any_package: Memo<Arc<Project>>,
    root_marks: Memo<bool>,
    found: Memo<Result<Arc<Settings>>>,
    nodercs: FileCache<Option<Result<Arc<Noderc>>>>,
}

impl Projects {
    pub fn new(working_folder: Option<&Path>, mode: Mode) -> Self {
        let disk = Disk::default();
        Self {
            working_folder: working_folder
                .map(|folder| paths::outside_node_modules(&disk.real_folder(folder)).to_owned()),
            disk,
            mode,
            tsconfigs: tsconfig::Store::new(working_folder),
            program: Program::default(),
            plug_and_play: plug_and_play::Manifests::default(),
            by_root: path_map(),
            by_folder: path_map(),
            outside_any_package: Memo::default(),
            root_marks: Memo::default(),
            found: Memo::default(),
            nodercs: FileCache::default(),
        }
    }

    pub fn with_variables(mut self, variables: Variables) -> Self {
        self.tsconfigs.variables = variables;
        self
    }

    pub fn variables(&self) -> &Variables {
        &self.tsconfigs.variables
    }

    /// Tells of the script on Node's command line, before Node has resolved it.
    pub fn expect_entry(&self, script: impl Into<PathBuf>) {
        self.program.expect_entry(script.into());
    }

    pub fn note_entry(&self, file: &Path) {
        self.program.note_entry(file);
    }

    /// Tells of a file that a specifier led to.
    pub fn note_file(&self, file: &Path) {
        self.program.note_file(file);
    }

    /// Whether any of those was TypeScript in own code.
    pub fn has_met_typescript(&self) -> bool {
        self.program.has_met_typescript()
    }

    pub fn working_folder(&self) -> Option<&Path> {
        self.working_folder.as_deref()
    }

    pub fn root(&self, folder: &Path) -> PathBuf {
        self.project(folder).root.clone()
    }

    /// The settings for an importer in `folder`. The first that are found hold for its whole project from then on.
    pub fn settings(&self, folder: &Path) -> Result<Arc<Settings>> {
        let project = self.project(folder);
        if let Some(choice) = project.chosen.get() {
            return Ok(Arc::clone(&choice.settings));
        }
        let settings = self.choose(&project, folder)?;
        if settings.is_empty() {
            return Ok(settings);
        }
        let choice = project.chosen.get_or_init(|| {
            tracing::debug!(project = %project.root.display(), settings = %settings.to_json(), "chose");
            Choice { settings, importer_folder: folder.to_owned() }
        });
        Ok(Arc::clone(&choice.settings))
    }

    /// Whether a choice would come out otherwise now. A running program keeps its choices; a tool in watch mode does not.
    pub fn has_outdated_choice(&self) -> bool {
        let projects: Vec<Arc<Project>> = self.by_root.iter().map(|entry| Arc::clone(&entry)).collect();
        let lists_them = |chosen: &Setting<Vec<String>>| {
            let config = self.tsconfig_at(&chosen.file).ok().flatten();
            config.is_some_and(|config| config.list("customConditions").eq(&chosen.value))
        };
        self.program.chosen().is_some_and(|chosen| !lists_them(chosen))
            || projects.iter().any(|project| {
                project.chosen.get().is_some_and(|choice| {
                    !self
                        .choose(project, &choice.importer_folder)
                        .is_ok_and(|now| now.entries() == choice.settings.entries())
                })
            })
    }

    /// Whether [`Self::settings`] would answer without making a choice. Work done ahead of time must not make one.
    pub fn is_settled(&self, folder: &Path) -> bool {
        let project = self.project(folder);
        project.chosen.get().is_some() || self.choose(&project, folder).is_ok_and(|settings| settings.is_empty())
    }

    /// Notes that a project with these settings imports from `folder`, which may belong to a linked project.
    pub fn note_consumer(&self, folder: &Path, settings: &Arc<Settings>) {
        if settings.is_empty() {
            return;
        }
        let project = self.project(folder);
        if project.root.as_os_str() != settings.root.as_os_str() {
            project.consumer.get_or_init(|| Arc::clone(settings));
        }
    }

    /// `extensions` for files in `folder`, which is real: from the package that holds them if it has any.
    pub fn extensions(&self, folder: &Path, chosen: &Settings) -> Result<Option<Arc<Setting<Extensions>>>> {
        let own = if paths::in_node_modules(folder) {
            let package = self.disk.package(folder);
            package.map(|package| settings::extensions_of(&package)).transpose()?.flatten()
        } else {
            self.search(folder)?.extensions.clone()
        };
        Ok(own.or_else(|| chosen.extensions.clone()))
    }

    /// Whether `folder`, which is real, holds own code rather than an installed package.
    pub fn is_own(&self, folder: &Path, settings: &Settings) -> bool {
        !paths::in_node_modules(folder) || self.consumer_of(folder, settings).is_some()
    }

    /// The package of the project that brings in the source dependency at `folder`, if that is one.
    pub fn consumer_of(&self, folder: &Path, settings: &Settings) -> Option<PathBuf> {
        (!self.mode.is_production()).then(|| source_dependencies::consumer_of(&self.disk, folder, settings)).flatten()
    }

    pub fn tsconfigs(&self) -> Tsconfigs<'_> {
        Tsconfigs { store: &self.tsconfigs, disk: &self.disk }
    }

    /// What `tsc -p file` sees.
    pub fn tsconfig_at(&self, file: &Path) -> Result<Option<Arc<Tsconfig>>> {
        self.tsconfigs().at(file)
    }

    /// The tsconfig that `file` runs under.
    pub fn tsconfig_for(&self, file: &Path, settings: &Settings) -> Result<Option<Arc<Tsconfig>>> {
        let file = self.disk.in_real_folder(system::without_virtual_folder(file).as_deref().unwrap_or(file));
        let governing = |file: &Path| self.tsconfigs().governing(file, &self.project(paths::folder_of(file)).root);
        let folder = paths::folder_of(&file);
        if !paths::in_node_modules(folder) {
            return governing(&file);
        }
        let shipped = self.tsconfigs().shipped(&file);
        match self.consumer_of(folder, settings) {
            // A solution file hands its options out by folder, and a package's code is most often under `src`.
            Some(consumer) if shipped.is_none() => governing(&consumer.join("src").join("index.ts")),
            _ => Ok(shipped),
        }
    }

    /// What tsconfig's `customConditions` offer in place of a `conditions` setting. `importer` is a file or a folder of own code.
    pub fn custom_conditions(&self, importer: Option<&Path>, settings: &Settings) -> Result<CustomConditions> {
        if settings.conditions.is_some() || !self.mode.is_dev() {
            return Ok(None);
        }
        self.program.custom_conditions(&self.disk, importer, |file| {
            // The working folder may have chosen the settings, and the entry's own package still have the key.
            let is_unset = self.search(paths::outside_node_modules(paths::folder_of(file)))?.conditions.is_none();
            if is_unset { self.tsconfig_for(file, settings) } else { Ok(None) }
        })
    }

    /// The files that exist and could give settings to a search that starts in `folder`.
    pub fn settings_files(&self, folder: &Path) -> Vec<PathBuf> {
        let (folder, root) = (self.disk.real_folder(folder), self.root(folder));
        let in_folder =
            |up| [self.disk.manifest(up).map(|found| found.file.clone()), self.noderc(up).map(|_| up.join(".noderc"))];
        folder.ancestors().take_while(|up| up.starts_with(&root)).flat_map(in_folder).flatten().collect()
    }

    /// Every settings file outside `node_modules` that has been read.
    pub fn files_read(&self) -> Vec<PathBuf> {
        let mut files = [self.disk.manifest_files(), self.nodercs.inputs(), self.tsconfigs.files_read()].concat();
        files.retain(|file| !paths::in_node_modules(file));
        files.sort();
        files.dedup();
        files
    }

    fn choose(&self, project: &Project, folder: &Path) -> Result<Arc<Settings>> {
        let working = self.working_folder.as_deref().map(|working| (working, self.project(working)));
        if let Some((working, _)) = working.as_ref().filter(|(_, started_in)| started_in.root == project.root) {
            let settings = self.search(working)?;
            if !settings.is_empty() {
                return Ok(settings);
            }
        }
        let settings = self.search(paths::outside_node_modules(&self.disk.real_folder(folder)))?;
        if !settings.is_empty() {
            return Ok(settings);
        }
        match (project.consumer.get(), working) {
            (Some(consumer), _) => Ok(Arc::clone(consumer)),
            // With no workspace and no repository, a nested package still lies in the tree of the one we started in.
            (None, Some((working, started_in))) if project.root.starts_with(&started_in.root) => self.search(working),
            _ => Ok(settings),
        }
    }

    /// The settings seen from `start`: for each key, the nearest value up to the project root.
    pub fn search(&self, start: &Path) -> Result<Arc<Settings>> {
        let physical = system::without_virtual_folder(start);
        let start = physical.as_deref().unwrap_or(start);
        self.found.get(self.disk.generation(), start, || {
            let root = self.root(start);
            let above = match start.parent().filter(|_| start != root && start.starts_with(&root)) {
                Some(parent) if start.as_os_str().len() <= paths::MAX_LENGTH => self.search(parent)?,
                _ => Arc::new(Settings::none(root)),
            };
            let (manifest, noderc) = (self.disk.manifest(start), self.noderc(start).transpose()?);
            settings::layer(above, manifest.as_deref(), noderc.as_deref(), &self.mode)
        })
    }

    fn noderc(&self, folder: &Path) -> Option<Result<Arc<Noderc>>> {
        self.nodercs.get(self.disk.generation(), folder, |inputs| {
            let file = folder.join(".noderc");
            inputs.push(file.clone());
            Noderc::read(file).map(|read| read.map(Arc::new))
        })
    }

    fn project(&self, folder: &Path) -> Arc<Project> {
        if let Some(project) = self.by_folder.get(folder.as_os_str()) {
            return Arc::clone(&project);
        }
        // A folder in no package may get one later, so that answer is not kept.
        self.outside_any_package.get(self.disk.generation(), folder, || {
            let real = self.disk.real_folder(folder);
            let physical = system::without_virtual_folder(&real);
            let start = paths::outside_node_modules(physical.as_deref().unwrap_or(&real));
            let root = root::find(&self.disk, &self.root_marks, start);
            let project = self.project_at(root.unwrap_or(start));
            if root.is_some() && system::is_folder(folder) {
                self.by_folder.insert(folder.into(), Arc::clone(&project));
            }
            project
        })
    }

    fn project_at(&self, root: &Path) -> Arc<Project> {
        let new = || Arc::new(Project { root: root.to_owned(), chosen: OnceLock::new(), consumer: OnceLock::new() });
        Arc::clone(&self.by_root.entry(root.into()).or_insert_with(new))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Tree;

    fn conditions(projects: &Projects, folder: &Path) -> Vec<String> {
        projects.settings(folder).unwrap().conditions().to_vec()
    }

    fn workspace() -> Tree {
        Tree::new(&[
            ("repo/package.json", r#"{"workspaces":["*"]}"#),
            ("repo/a/package.json", r#"{"conditions":"a"}"#),
            ("repo/b/package.json", r#"{"conditions":"b"}"#),
            ("repo/node_modules/dep/package.json", r#"{"conditions":"dep"}"#),
            ("linked/package.json", "{}"),
        ])
    }

    #[test]
    fn the_working_folder_chooses_for_the_whole_project() {
        let tree = workspace();
        let projects = Projects::new(Some(&tree.path("repo/a")), Mode::default());
        assert_eq!(conditions(&projects, &tree.path("repo/b")), ["a"]);
    }

    #[test]
    fn otherwise_the_first_importer_with_settings_chooses() {
        let tree = workspace();
        let projects = Projects::new(Some(&tree.path("repo")), Mode::default());
        assert!(conditions(&projects, &tree.path("repo/node_modules/dep")).is_empty());
        assert!(!projects.is_settled(&tree.path("repo/b")));
        assert_eq!(conditions(&projects, &tree.path("repo/b")), ["b"]);
        assert_eq!(conditions(&projects, &tree.path("repo/a")), ["b"]);
    }

    #[test]
    fn a_linked_project_takes_its_consumers_settings() {
        let tree = workspace();
        let projects = Projects::new(None, Mode::default());
        projects.note_consumer(&tree.path("linked"), &projects.settings(&tree.path("repo/a")).unwrap());
        assert_eq!(conditions(&projects, &tree.path("linked")), ["a"]);
    }

    #[test]
    fn the_search_stops_at_the_repository() {
        let tree = Tree::new(&[
            ("package.json", r#"{"workspaces":["*"],"conditions":"outer"}"#),
            ("repo/.git", ""),
            ("repo/app/package.json", "{}"),
        ]);
        let projects = Projects::new(None, Mode::default());
        assert_eq!(projects.root(&tree.path("repo/app")), tree.path("repo"));
        assert!(conditions(&projects, &tree.path("repo/app")).is_empty());
    }
}
