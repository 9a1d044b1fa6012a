//! The sites that a person means by names and numbers.

use crate::io::names::{self, Index, Match};
use crate::io::{Cause, Error, Sites};

/// The most comma-separated parts that are tried as one name. It was set by judgement, to bound the search.
const MOST_PARTS: usize = 8;
/// The most sites of one name that an error lists. It was set by judgement, to keep the message short.
const MOST_NAMESAKES: usize = 8;

pub(super) fn sites_meant(lists: &[String], sites: &Sites) -> Result<Vec<usize>, Error> {
    let known = Index::new(if lists.is_empty() { &[] } else { &sites.names });
    let mut meant = Vec::new();
    for list in lists {
        let mut parts = &list.split(',').collect::<Vec<&str>>()[..];
        while !parts.is_empty() {
            // A name may have commas of its own.
            let is_name = |&count: &usize| known.find(&parts[..count].join(",")) != Match::None;
            let count = (2..=parts.len().min(MOST_PARTS)).rev().find(is_name).unwrap_or(1);
            meant.push(site_meant(parts[..count].join(",").trim(), sites, &known)?);
            parts = &parts[count..];
        }
    }
    Ok(meant)
}

pub(in crate::io) fn site_named(word: &str, sites: &Sites) -> Result<usize, Error> {
    site_meant(word.trim(), sites, &Index::new(&sites.names))
}

fn site_meant(word: &str, sites: &Sites, known: &Index) -> Result<usize, Error> {
    let has_own_name =
        |site: usize| sites.name(site).is_some_and(|name| known.find(name) == Match::One(site));
    // A bare number may be a mistyped name, but `terminal N`, as summaries write it, is always a number.
    let spelt_out = word.strip_prefix("terminal ");
    let number = spelt_out.unwrap_or(word).parse::<usize>().ok();
    match (known.find(word), number) {
        (Match::One(site), _) => Ok(site),
        (Match::Several, _) => {
            let namesakes = (0..sites.count())
                .filter(|&site| names::key(&sites.names[site]) == names::key(word));
            let numbers: Vec<String> =
                namesakes.take(MOST_NAMESAKES).map(|site| format!("\"terminal {site}\"")).collect();
            let remedy = format!("say which is meant, such as {}", numbers.join(" or "));
            Err(Cause::RepeatedName(word.to_owned()).with_remedy(&remedy))
        }
        (_, Some(site)) if site < sites.count() && (spelt_out.is_some() || !has_own_name(site)) => {
            Ok(site)
        }
        (_, Some(number)) if spelt_out.is_some() || sites.names.is_empty() => {
            Err(Cause::NoSuchSite { number, count: sites.count() }.into())
        }
        (_, Some(site)) if site < sites.count() => {
            let cause = Cause::UnknownName { name: word.to_owned(), similar: None };
            let remedy = format!(
                "a site with a name goes by it, and number {site} is {:?}",
                sites.names[site]
            );
            Err(cause.with_remedy(&remedy))
        }
        _ => {
            let cause = Cause::UnknownName {
                name: word.to_owned(),
                similar: names::nearest(word, &sites.names),
            };
            let remedy = sites.names.is_empty().then(|| {
                "its sites have no names, so give their numbers, counted from 0".to_owned()
            });
            Err(Error::from(cause).with_remedy(remedy))
        }
    }
}
