//! The sites' names: which column holds them, and which site a name means.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::words::{is_among, words};

/// The words that head a column of names, by rank, the likeliest first. The order was set by judgement.
const HEADINGS: [&str; 4] = [
    "name names nom nombre nome naam",
    "site station terminal label",
    "id code key ref",
    "place city town location title point node fid objectid no nr",
];
/// Headings ranked below this are firm: their column is taken for names even if some repeat.
pub(super) const FIRM_NAMES: usize = 3;

/// How likely a heading is to stand over the sites' names; 0 is likeliest.
pub(super) fn rank(heading: &str) -> Option<usize> {
    let [words, _] = words(heading);
    let rank = |word: &str| HEADINGS.iter().position(|list| is_among(word, list));
    let joined = words.concat();
    match &words[..] {
        // A "site name" is surely the site's name, but an "owner name" may not be.
        [owner, last] => rank(last)
            .map(|rank_of_last| if rank(owner).is_some() { rank_of_last } else { FIRM_NAMES }),
        _ => rank(&joined)
            .or_else(|| rank(joined.strip_prefix("site").or(joined.strip_prefix("station"))?)),
    }
}

/// Whether the names under a heading are ids, which count within their own file only.
pub(super) fn are_ids(heading: &str, names: &[String]) -> bool {
    let [words, _] = words(heading);
    words.last().is_some_and(|word| is_among(word, "id fid objectid"))
        || names.iter().all(|name| name.parse::<i64>().is_ok())
}

/// Chooses the column of names among ranked candidates, and reads it. A column whose names are all among `known`, the
/// tree's names, comes first; then a firm heading; then names without repeats.
pub(super) fn choose<T: Ord>(
    mut ranked: Vec<(usize, T)>,
    read: impl Fn(&T) -> Vec<String>,
    known: &[String],
) -> Option<(T, Vec<String>)> {
    ranked.sort_unstable();
    let known = Index::new(known);
    let (mut best, mut best_merit) = (None, (false, 0));
    let firm_count = ranked.iter().filter(|(rank, _)| *rank < FIRM_NAMES).count();
    for (rank, column) in ranked {
        let names = read(&column);
        if names.iter().all(String::is_empty) {
            continue;
        }
        // With no rival, there is no need to look for repeats among a million names.
        if rank < FIRM_NAMES && firm_count == 1 && known.places.is_empty() {
            return Some((column, names));
        }
        let is_unique = Index::new(&names).first_repeat.is_none();
        let is_whole = best.is_none() || !names.iter().any(String::is_empty);
        let merit = match (rank < FIRM_NAMES, is_unique) {
            (true, true) if is_whole => 3,
            (true, _) => 2,
            (false, is_unique) => usize::from(is_unique),
        };
        let merit = (merit > 0 && names.iter().all(|name| known.find(name) != Match::None), merit);
        if merit > best_merit {
            (best, best_merit) = (Some((column, names)), merit);
        }
        if merit == (!known.places.is_empty(), 3) {
            break;
        }
    }
    best
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Match {
    None,
    One(usize),
    Several,
}

pub(super) struct Index {
    places: HashMap<String, Match>,
    /// The index of the first name that an earlier site has too.
    pub first_repeat: Option<usize>,
}

impl Index {
    pub fn new(names: &[String]) -> Self {
        let mut index = Self { places: HashMap::with_capacity(names.len()), first_repeat: None };
        for (place, name) in names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            let entry = index.places.entry(key(name)).and_modify(|known| *known = Match::Several);
            if *entry.or_insert(Match::One(place)) == Match::Several {
                index.first_repeat.get_or_insert(place);
            }
        }
        index
    }

    pub fn find(&self, name: &str) -> Match {
        self.places.get(&key(name)).copied().unwrap_or(Match::None)
    }
}

/// The form in which names are compared (Unicode NFC), so that they match however their accents are encoded.
pub(super) fn key(name: &str) -> String {
    if name.is_ascii() { name.trim().to_owned() } else { name.trim().nfc().collect() }
}

/// The known name at the least edit distance (optimal string alignment), relative to the length of the longer name.
pub(super) fn nearest(name: &str, known: &[String]) -> Option<String> {
    // Names are cut short, since comparing two costs the product of their lengths.
    let plain = |name: &str| format!("{:.60}", key(name).to_lowercase());
    let wanted = Some(plain(name)).filter(|wanted| !wanted.is_empty())?;
    let distance = |other: &String| {
        let other = plain(other);
        let longer = wanted.chars().count().max(other.chars().count());
        strsim::osa_distance(&wanted, &other) as f64 / longer as f64
    };
    let named = known.iter().filter(|other| !other.is_empty());
    let (_, nearest) =
        named.map(|other| (distance(other), other)).min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(nearest.clone())
}
