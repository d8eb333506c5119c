//! tsconfig's `customConditions`, which lead to the source of own packages where no `conditions` are set.

/// Set by other runtimes and bundlers for themselves. Some of them take source, but never for Node.
const PLATFORMS: [&str; 24] = [
    "browser",
    "react-native",
    "react-server",
    "worker",
    "workerd",
    "worklet",
    "edge",
    "edge-light",
    "edge-routine",
    "netlify",
    "fastly",
    "deno",
    "bun",
    "electron",
    "expo",
    "ios",
    "android",
    "native",
    "web",
    "svelte",
    "solid",
    "astro",
    "style",
    "sass",
];

pub fn is_for_another_platform(condition: &str) -> bool {
    PLATFORMS.contains(&condition)
}
