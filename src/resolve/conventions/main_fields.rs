//! The `mainFields` setting, for packages with no `exports`. Its `source` entry is left to the `source` field.

use crate::files::manifest::Manifest;
use crate::project::settings::Settings;

/// The listed fields that `manifest` has, with their values. The first whose file exists is the entry.
pub fn entries<'a>(settings: &'a Settings, manifest: &'a Manifest) -> impl Iterator<Item = (&'a str, &'a str)> {
    let listed = if manifest.get("exports").is_some() { &[] } else { settings.main_fields() };
    listed.iter().filter(|field| *field != "source").filter_map(|field| Some((field.as_str(), manifest.text(field)?)))
}

/// The entries that come before `source`, if that is listed.
pub fn before_source<'a>(settings: &'a Settings, manifest: &'a Manifest) -> Option<impl Iterator<Item = &'a str>> {
    let position = settings.main_fields().iter().position(|field| field == "source")?;
    let earlier = if manifest.get("exports").is_some() { &[] } else { &settings.main_fields()[..position] };
    Some(earlier.iter().filter_map(|field| manifest.text(field)))
}
