//! Where a package goes. npm does the upload, so another manager's settings are read here and put into npm's terms.

pub mod npmrc;
mod others;
pub mod pnpm;
pub mod routes;
mod yarn;

use std::path::Path;

use serde_json::Value;

use super::manager::{Kind, Manager};
use crate::error::{Error, Result};
use npmrc::Npmrc;
use routes::{Route, Routes};
use yarn::Yarn;

/// What npm makes of its own files, variables and flags.
#[derive(Default)]
pub struct NpmRoutes {
    pub flags: Routes,
    pub variables: Routes,
    /// From files or variables, whichever wins.
    pub configured: Routes,
    pub built_in: Option<Route>,
    /// The `scope` option, whose registry npm takes for any package that has none by its own scope.
    pub borrowed_scope: Option<String>,
}

/// What the project's own manager says.
#[derive(Default)]
pub struct Registries {
    /// Its settings that npm has too.
    pub npmrc: Npmrc,
    own: Routes,
    /// Taken where nothing else names a registry.
    last_resort: Routes,
    /// Settings that the manager does not publish by, though someone meant them. To go against one is to guess.
    rivals: Vec<Routes>,
    /// Code that may send a package anywhere.
    hook: Option<std::path::PathBuf>,
    yarn: Option<Yarn>,
}

pub struct Destination {
    pub route: Route,
    pub scope: Option<String>,
    /// Whether npm has to be told. Its own choice is left to it, since it hides the secret parts of an address.
    pub is_news_to_npm: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Flag,
    Manifest,
    Manager,
    Npm,
}

impl Registries {
    /// `npm_folder` holds the `.npmrc` that npm would read for the package in `folder`.
    pub fn read(manager: &Manager, root: &Path, folder: &Path, npm_folder: &Path) -> Result<Self> {
        let mut found = Self { rivals: vec![others::lerna(root), others::rush(root)], ..Self::default() };
        let mut npmrcs = vec![root.join(".npmrc"), folder.join(".npmrc")];
        npmrcs.dedup();
        let ignores_own_npmrc = match manager.kind {
            Kind::Npm => npm_folder != folder,
            _ => {
                manager.is_pnpm_from_11() == Some(true) && root != folder && root.join("pnpm-workspace.yaml").is_file()
            }
        };
        if ignores_own_npmrc {
            found.rivals.extend(npmrcs.pop().map(|file| Npmrc::read(&file).routes()));
        }
        if !matches!(manager.kind, Kind::Npm | Kind::Pnpm) {
            npmrcs.iter().for_each(|file| found.npmrc.add_file(file));
        }
        match manager.kind {
            Kind::Npm => {}
            Kind::Pnpm => {
                let pnpm = pnpm::read(root, &npmrcs, &mut found.npmrc)?;
                (found.own, found.last_resort) = (pnpm.routes, pnpm.logins);
                found.hook = pnpm::pnpmfile_with(root, &["updateConfig", "registr"]);
            }
            Kind::Yarn => {
                let yarn = Yarn::read(folder)?;
                yarn.add_options(&mut found.npmrc);
                found.rivals.push(yarn.install_only_routes());
                (found.own, found.yarn) = (yarn.routes(), Some(yarn));
            }
            Kind::YarnClassic => found.own = others::yarn_classic(folder),
            Kind::Bun => found.rivals.push(others::bun(root)),
        }
        for rival in &manager.rivals {
            match rival {
                Kind::Yarn => {
                    let yarn = Yarn::read(folder)?;
                    found.rivals.extend([yarn.routes(), yarn.install_only_routes()]);
                }
                Kind::YarnClassic => found.rivals.push(others::yarn_classic(folder)),
                Kind::Bun => found.rivals.push(others::bun(root)),
                Kind::Npm | Kind::Pnpm => {}
            }
        }
        Ok(found)
    }

    pub fn uses_plug_and_play(&self) -> bool {
        self.yarn.as_ref().is_some_and(Yarn::uses_plug_and_play)
    }

    pub fn destination(&self, manager: &Manager, npm: &NpmRoutes, name: &str, config: &Value) -> Result<Destination> {
        let scope = name.split_once('/').map(|(scope, _)| scope).filter(|scope| scope.starts_with('@'));
        let mut in_manifest = Routes::default();
        for (key, url) in routes::entries(config).filter_map(|(key, url)| Some((key, url.as_str()?))) {
            in_manifest.set_by_key(key, url, "\"publishConfig\"");
        }
        let question = Question { registries: self, manager, npm, in_manifest: &in_manifest, name, scope };
        let (route, origin) = question.answer()?;
        if route.url.contains("${") || !["http://", "https://"].iter().any(|start| route.url.starts_with(start)) {
            let (source, url) = (&route.source, route.shown());
            return Err(Error::command(format!(
                "Nothing was published, because {source} gives \"{url}\" as the registry of {name}. \
                 Make it an http(s) address, and set any variable that it names."
            )));
        }
        let is_news_to_npm = manager.kind != Kind::Npm && matches!(origin, Origin::Manifest | Origin::Manager);
        Ok(Destination { route: route.clone(), scope: scope.map(str::to_owned), is_news_to_npm })
    }

    /// Adds the credentials that the manager keeps for `destination`.
    pub fn add_login(&mut self, destination: &Destination, npm: &NpmRoutes, config: &Value) {
        let Some(yarn) = &self.yarn else { return };
        let scope = destination.scope.as_deref();
        let named = config["registry"].as_str().map(|url| Route::new(url, ""));
        let choice =
            named.as_ref().or(self.own.of_scope(scope)).or(self.own.default.as_ref()).or(npm.built_in.as_ref());
        let is_yarns_choice = choice.is_some_and(|choice| choice.agrees_with(&destination.route));
        yarn.add_login(&destination.route, scope, is_yarns_choice, &mut self.npmrc);
    }
}

type Answer<'a> = (&'a Route, Origin);

/// Where does this one package go?
struct Question<'a> {
    registries: &'a Registries,
    manager: &'a Manager,
    npm: &'a NpmRoutes,
    in_manifest: &'a Routes,
    name: &'a str,
    scope: Option<&'a str>,
}

impl<'a> Question<'a> {
    fn answer(&self) -> Result<Answer<'a>> {
        let named_for = |pick: &dyn Fn(&'a Routes) -> Option<&'a Route>| {
            let by_flag = pick(&self.npm.flags).map(|route| (route, Origin::Flag));
            by_flag.or_else(|| Some((pick(self.in_manifest)?, Origin::Manifest)))
        };
        if let Some(answer) = named_for(&|routes| routes.of_scope(self.scope)) {
            return Ok(answer);
        }
        match (named_for(&|routes| routes.default.as_ref()), self.by_scope()) {
            (Some(named), Some(scoped)) => self.between(named, scoped),
            (Some(named), None) => Ok(named),
            (None, Some(scoped)) => self.undisputed(scoped, true),
            (None, None) => self.undisputed(self.by_default()?, false),
        }
    }

    fn by_scope(&self) -> Option<Answer<'a>> {
        let (registries, npm) = (self.registries, self.npm);
        let own = |routes: &'a Routes| routes.of_scope(self.scope).map(|route| (route, Origin::Manager));
        let of_npm = |scope| npm.flags.of_scope(scope).or(npm.configured.of_scope(scope));
        let borrowed = npm.borrowed_scope.as_deref().filter(|_| self.manager.kind == Kind::Npm);
        own(&registries.own)
            .or_else(|| Some((of_npm(self.scope)?, Origin::Npm)))
            .or_else(|| own(&registries.last_resort))
            .or_else(|| Some((of_npm(borrowed)?, Origin::Npm)))
    }

    fn by_default(&self) -> Result<Answer<'a>> {
        let (registries, npm) = (self.registries, self.npm);
        let by_manager = |routes: &'a Routes| routes.default.as_ref().map(|route| (route, Origin::Manager));
        by_manager(&registries.own)
            .or(npm.configured.default.as_ref().map(|route| (route, Origin::Npm)))
            .or(by_manager(&registries.last_resort))
            .or(npm.built_in.as_ref().map(|route| (route, Origin::Npm)))
            .ok_or_else(|| Error::command("Nothing was published, because npm names no registry."))
    }

    /// npm lets a scope's registry beat `--registry` and `publishConfig`. Yarn and pnpm 11 let `publishConfig` win.
    fn between(&self, named: Answer<'a>, scoped: Answer<'a>) -> Result<Answer<'a>> {
        let is_from_11 = self.manager.is_pnpm_from_11();
        let hands_to_npm = self.manager.kind == Kind::Pnpm && is_from_11 == Some(false);
        let manifest_wins = self.manager.kind == Kind::Yarn || is_from_11 == Some(true) || scoped.1 == Origin::Manager;
        if named.0.agrees_with(scoped.0) || (named.1 == Origin::Manifest && manifest_wins) {
            Ok(named)
        } else if self.manager.kind == Kind::Npm || (hands_to_npm && scoped.1 == Origin::Npm) {
            Ok(scoped)
        } else {
            Err(self.doubt(named.0, scoped.0))
        }
    }

    fn undisputed(&self, (route, origin): Answer<'a>, is_by_scope: bool) -> Result<Answer<'a>> {
        let (registries, npm) = (self.registries, self.npm);
        if let Some(hook) = &registries.hook {
            let (hook, name, remedy) = (hook.display(), self.name, self.remedy());
            return Err(Error::command(format!(
                "Nothing was published, because a hook in {hook} may choose the registry of {name}. {remedy}"
            )));
        }
        let claim =
            |routes: &'a Routes| routes.of_scope(self.scope).or(routes.default.as_ref().filter(|_| !is_by_scope));
        let mut claims: Vec<&Route> = registries.rivals.iter().filter_map(claim).collect();
        match (self.manager.kind, origin) {
            // Yarn reads no `.npmrc`, so its default registry holds for a scope that only npm knows.
            (Kind::Yarn, Origin::Npm) => claims.extend(&registries.own.default),
            (Kind::YarnClassic, Origin::Manager) => claims.extend(claim(&npm.configured)),
            // Before 11, pnpm obeys npm's variables over its own files.
            (Kind::Pnpm, Origin::Manager) if self.manager.is_pnpm_from_11() != Some(true) => {
                claims.extend(claim(&npm.variables));
            }
            _ => {}
        }
        match claims.into_iter().find(|claim| !claim.agrees_with(route)) {
            Some(other) => Err(self.doubt(route, other)),
            None => Ok((route, origin)),
        }
    }

    fn doubt(&self, one: &Route, other: &Route) -> Error {
        let [one, other] = [one, other].map(|route| format!("{}, says {}", route.shown(), route.source));
        let (name, remedy) = (self.name, self.remedy());
        Error::command(format!(
            "Nothing was published, because it is not clear where {name} should go:\n  {one}\n  {other}\n{remedy}"
        ))
    }

    fn remedy(&self) -> String {
        let key = self.scope.map_or_else(|| "registry".to_owned(), |scope| format!("{scope}:registry"));
        format!("Name the registry with --{key}=<address>, or as \"{key}\" in \"publishConfig\".")
    }
}
