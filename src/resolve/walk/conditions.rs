//! Which key of a conditions object is taken: Node's own, the project's, and tsconfig's.

use serde_json::{Map, Value};

use super::entry::{Entry, Outcome};
use super::state::Walk;
use crate::error::Result;
use crate::resolve::answer::Departure;
use crate::resolve::conventions::custom_conditions;
use crate::resolve::record::Located;
use crate::resolve::request::Kind;
use crate::resolve::subpaths;

impl Walk<'_> {
    pub(super) fn conditional_target<'e>(
        &mut self,
        entry: &mut Entry<'e>,
        conditions: &'e Map<String, Value>,
    ) -> Result<Outcome> {
        if conditions.keys().any(|key| subpaths::is_array_index(key)) {
            return Err(self.invalid_config(entry.package.manifest, "\"exports\" cannot contain numeric property keys"));
        }
        for (key, target) in conditions {
            let is_given = self.is_given_condition(key);
            let is_added = !is_given && self.adds_conditions && self.context.settings.conditions().contains(key);
            if !is_given && !is_added {
                if let Some(source) = self.target_by_tsconfig(entry, key, target)? {
                    return Ok(source);
                }
                self.record.trace.note(|| format!("Passed over the condition \"{key}\""));
                continue;
            }
            let before = (self.record.departure, self.findings.custom_condition.clone());
            if is_added {
                self.record.depart(Departure::Setting);
            }
            if self.context.settings.conditions().contains(key) || self.context.node.conditions.contains(key) {
                self.findings.custom_condition = Some(key.clone());
            }
            entry.conditions.push(key);
            let outcome = self.package_target_resolve(entry, target);
            entry.conditions.pop();
            match outcome? {
                Outcome::NoMatch => (self.record.departure, self.findings.custom_condition) = before,
                decided => return Ok(decided),
            }
        }
        Ok(Outcome::NoMatch)
    }

    /// What lies under `key`, if that is one of tsconfig's `customConditions` and leads to an own package's source.
    fn target_by_tsconfig<'e>(
        &mut self,
        entry: &mut Entry<'e>,
        key: &'e str,
        target: &'e Value,
    ) -> Result<Option<Outcome>> {
        let offering = entry.package.is_own.then(|| custom_conditions::offering(self.context, key)).transpose()?;
        let Some(config) = offering.flatten() else { return Ok(None) };
        self.record.trace.read(&config);
        self.record.trace.decision(|| format!("\"customConditions\" in {} lists \"{key}\"", config.display()));
        let before = (self.record.departure, self.record.missing.clone(), self.findings.clone());
        self.record.depart(Departure::Setting);
        (self.findings.custom_condition, self.findings.wanted) = (Some(key.to_owned()), None);
        entry.conditions.push(key);
        let outcome = self.package_target_resolve(entry, target);
        entry.conditions.pop();
        let path = match &outcome {
            Ok(Outcome::Found(Located::File(file))) => Some(&file.path),
            Ok(Outcome::Missing(_)) => self.findings.wanted.as_ref().map(|wanted| &wanted.path),
            _ => None,
        };
        if path.is_some_and(|path| custom_conditions::is_source(entry.package.folder, path)) {
            return outcome.map(Some);
        }
        self.record.trace.decision(|| "That is not source, so the condition is not taken".to_owned());
        (self.record.departure, self.record.missing, self.findings) = before;
        Ok(None)
    }

    /// Whether `key` is on without the project's settings.
    fn is_given_condition(&self, key: &str) -> bool {
        let node = self.context.node;
        match (key, self.context.request.conditions) {
            ("default", _) => true,
            (_, Some(conditions)) => conditions.iter().any(|condition| condition == key),
            _ if node.conditions.iter().any(|condition| condition == key) => true,
            ("node" | "node-addons", None) => true,
            ("import", None) => self.context.request.kind == Kind::Import,
            ("require", None) => self.context.request.kind == Kind::Require,
            ("module-sync", None) => node.requires_modules,
            _ => false,
        }
    }

    pub(super) fn active_conditions(&self) -> String {
        let given = self.context.request.conditions.unwrap_or(&self.context.node.conditions);
        let node = subpaths::NODE_CONDITIONS
            .into_iter()
            .filter(|key| self.context.request.conditions.is_none() && self.is_given_condition(key));
        self.context
            .settings
            .conditions()
            .iter()
            .chain(given)
            .map(String::as_str)
            .chain(node)
            .collect::<Vec<_>>()
            .join(", ")
    }
}
