//! tsconfig files: reading them as `tsc` does, and finding the one that governs a file.

mod bases;
mod config;
pub mod outputs;
mod patterns;
mod reader;
mod store;
mod variables;

pub use bases::lookup_options;
pub use config::Tsconfig;
pub(super) use store::Store;
pub use store::Tsconfigs;
pub use variables::{Chosen, Variables};

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::error::Result;
    use crate::project::Projects;
    use crate::project::settings::{Mode, Settings};
    use crate::testing::Tree;

    fn governing(tree: &Tree, file: &str) -> Result<Arc<Tsconfig>> {
        Projects::new(None, Mode::default()).tsconfig_for(&tree.path(file), &Settings::default()).map(Option::unwrap)
    }

    #[test]
    fn a_later_base_wins_and_the_file_itself_wins_over_both() {
        let tree = Tree::new(&[
            ("tsconfig.json", r#"{"extends":["./a","./b.json"],"compilerOptions":{"jsx":"react"}}"#),
            ("a.json", r#"{"extends":"./base.json","compilerOptions":{"esModuleInterop":false,"alwaysStrict":true}}"#),
            ("b.json", r#"{"extends":"./base.json","compilerOptions":{"esModuleInterop":true,"jsx":"preserve"}}"#),
            ("base.json", r#"{"compilerOptions":{"isolatedModules":true}}"#),
        ]);
        let config = governing(&tree, "main.ts").unwrap();
        assert_eq!(config.text("jsx"), Some("react"));
        assert_eq!(
            ["esModuleInterop", "alwaysStrict", "isolatedModules"].map(|name| config.flag(name)),
            [Some(true); 3]
        );
    }

    #[test]
    fn references_are_followed_and_may_form_a_cycle() {
        let tree = Tree::new(&[
            ("[id]/tsconfig.json", r#"{"files":[],"references":[{"path":"./web.json"},{"path":"./gone"}]}"#),
            ("[id]/web.json", r#"{"include":["web"],"exclude":["**/*.test.ts"],"references":[{"path":"."}]}"#),
        ]);
        assert_eq!(governing(&tree, "[id]/web/a/b.ts").unwrap().file, tree.path("[id]/web.json"));
        assert_eq!(governing(&tree, "[id]/web/b.test.ts").unwrap().file, tree.path("[id]/tsconfig.json"));
    }

    #[test]
    fn an_extends_cycle_is_an_error() {
        let tree = Tree::new(&[
            ("tsconfig.json", r#"{"extends":"./a.json"}"#),
            ("a.json", r#"{"extends":"./tsconfig.json"}"#),
        ]);
        assert!(governing(&tree, "main.ts").unwrap_err().message.contains("circular"));
    }
}
