//! Looking up names as people type them.

use std::collections::BTreeSet;

/// A name that is not among the valid ones; the message offers the nearest.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UnknownName(pub String);

fn folded(name: &str) -> impl Iterator<Item = char> {
    name.trim().chars().flat_map(char::to_lowercase).map(|c| if c == '_' { '-' } else { c })
}

/// Whether two names differ only in letter case, outer spaces, or `_` for `-`.
pub fn same(first: &str, second: &str) -> bool {
    folded(first).eq(folded(second))
}

/// Where `name` stands among `known`. `kind` says what it names, such as "planner".
pub fn position<'a>(
    kind: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Result<usize, UnknownName> {
    let known: Vec<&str> = known.into_iter().collect();
    let exact = known.iter().position(|candidate| *candidate == name);
    exact.or_else(|| known.iter().position(|candidate| same(candidate, name))).ok_or_else(|| {
        let mut seen = BTreeSet::new();
        let known: Vec<&str> = known.iter().copied().filter(|name| seen.insert(*name)).collect();
        let typed: String = folded(name).take(100).collect();
        let likeness = |candidate: &str| {
            let candidate: String = folded(candidate).collect();
            strsim::jaro_winkler(&typed, &candidate)
                + strsim::normalized_damerau_levenshtein(&typed, &candidate)
        };
        UnknownName(match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
            Some(nearest) => format!(
                "unknown {kind} `{name}`; did you mean `{nearest}`? (valid: {})",
                known.join(", ")
            ),
            None => format!("unknown {kind} `{name}`; there are none here"),
        })
    })
}
