//! Which of a file's rows or features are taken for sites.

use std::collections::BTreeSet;

use super::{Cause, Error, ReadOptions};

/// What [`Cause::NoSuch`] calls a condition's key that a file lacks, and a condition that no site meets.
pub(super) const KEY: &str = "property to choose by";
pub(super) const MATCH: &str = "site where";
pub(super) const SKIP: &str = "pass --skip-unplaced to leave out what has no position";
/// The most keys, values or rows that a message lists. It was set by judgement, to keep the message readable.
const MOST_LISTED: usize = 30;

/// `KEY=VALUE` or `KEY!=VALUE`.
pub(crate) struct Condition<'a> {
    pub key: &'a str,
    value: &'a str,
    is_negated: bool,
}

impl<'a> Condition<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let (key, value) = text.split_once('=')?;
        let (key, is_negated) = key.strip_suffix('!').map_or((key, false), |key| (key, true));
        (!key.trim().is_empty()).then(|| Self { key: key.trim(), value: value.trim(), is_negated })
    }

    /// A number is the same however it is written, unless a leading zero makes it a code.
    fn names(&self, cell: &str) -> bool {
        let number = |text: &str| {
            text.parse::<serde_json::Number>().ok()?.as_f64().filter(|it| it.abs() < 1e15)
        };
        super::names::key(cell) == super::names::key(self.value)
            || number(cell).is_some_and(|it| Some(it) == number(self.value))
    }
}

/// The numbers of the rows that meet the conditions, and a remark for the summary if there are any. `cell` gives the text
/// in a row under the key of that number. A row must have one of the values that are asked for under each key.
pub(super) fn chosen(
    options: &ReadOptions,
    keys: &[&str],
    count: usize,
    cell: impl Fn(usize, usize) -> String,
) -> Result<(Vec<usize>, Option<String>), Error> {
    let in_column = |text| {
        let condition = Condition::parse(String::as_str(text));
        let condition = condition.ok_or(crate::Error::Setting {
            setting: "--where",
            requirement: "KEY=VALUE or KEY!=VALUE",
        })?;
        let exact = keys.iter().position(|&key| key == condition.key);
        let column = exact.or_else(|| {
            keys.iter().position(|key| key.to_lowercase() == condition.key.to_lowercase())
        });
        let known = || keys.iter().take(MOST_LISTED).map(|&key| key.to_owned()).collect();
        Ok((column.ok_or_else(|| Cause::no_such(KEY, condition.key, known()))?, condition))
    };
    let all: Vec<(usize, Condition)> =
        options.conditions.iter().map(in_column).collect::<Result<_, Error>>()?;
    let is_met = |row: usize, (column, condition): &(usize, Condition)| {
        let mut wanted = all.iter().filter(|(other, it)| other == column && !it.is_negated);
        match (condition.is_negated, cell(row, *column)) {
            (true, text) => !condition.names(&text),
            (false, text) => wanted.any(|(_, it)| it.names(&text)),
        }
    };
    let rows: Vec<usize> = (0..count).filter(|&row| all.iter().all(|it| is_met(row, it))).collect();
    let written = options.conditions.join(", ");
    if rows.is_empty() && !all.is_empty() {
        let values = |row: usize| {
            all.iter()
                .map(|it| format!("{}={:.60}", keys[it.0], cell(row, it.0)))
                .collect::<Vec<_>>()
        };
        let known: BTreeSet<String> = (0..count).flat_map(values).collect();
        return Err(
            Cause::no_such(MATCH, &written, known.into_iter().take(MOST_LISTED).collect()).into()
        );
    }
    let remark = (!all.is_empty()).then(|| format!("{} of {count} where {written}", rows.len()));
    Ok((rows, remark))
}

/// A warning that names what was left out for want of a position, by its name if it has one and by where it stands.
pub(super) fn unplaced(
    left_out: impl ExactSizeIterator<Item = (String, String)>,
) -> Option<String> {
    let count = left_out.len();
    let describe = |(name, place): (String, String)| match name.is_empty() {
        true => place,
        false => format!("{:.60} ({place})", name.replace(char::is_control, " ")),
    };
    let mut listed: Vec<String> = left_out.take(MOST_LISTED).map(describe).collect();
    listed.extend((count > MOST_LISTED).then(|| format!("and {} more", count - MOST_LISTED)));
    let subject =
        if count == 1 { "site without a position was" } else { "sites without a position were" };
    (count > 0).then(|| format!("{count} {subject} left out: {}", listed.join(", ")))
}
