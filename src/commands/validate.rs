//! `validate`: the harness, on the built-in suite or on the user's networks.

use super::domain::{self, Trial};
use super::foreign::OwnMethod;
use super::ground::Applied;
use super::request::GroundOptions;
use super::{Observer, Result, Saved, refuse, words};
use crate::SolveOptions;
use crate::harness::findings::count;
use crate::harness::{Findings, Harness, Method, Settings};
use crate::io::{Contents, ReadOptions, Source};

/// The summary lists so many failures, and the report has the rest.
const MOST_FAILURES_SHOWN: usize = 20;

#[derive(Default)]
pub struct Request {
    /// The user's trees, or sites to solve first. Without any, the built-in suite is examined.
    pub files: Vec<Source>,
    pub reading: ReadOptions,
    pub ground: GroundOptions,
    pub settings: Settings,
    /// Without any, and with no method of the caller's own, each network gets all that work on it.
    pub methods: Vec<BuiltIn>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BuiltIn {
    FirstOrder,
    SecondOrder,
}

pub fn run(request: &Request, own: &[OwnMethod], observer: &dyn Observer) -> Result<Findings> {
    request.ground.check(request.reading.surface)?;
    let is_stopped = || observer.has_left();
    let harness = |has_second_order: bool| {
        let usual =
            &[BuiltIn::FirstOrder, BuiltIn::SecondOrder][..1 + usize::from(has_second_order)];
        let chosen =
            if request.methods.is_empty() && own.is_empty() { usual } else { &request.methods };
        let built_in = chosen.iter().map(|method| match method {
            BuiltIn::FirstOrder => Method::first_order(),
            BuiltIn::SecondOrder => Method::second_order(),
        });
        let methods = built_in.chain(own.iter().map(OwnMethod::method));
        Harness::new(methods, &request.settings).map(|it| it.stopping_when(&is_stopped))
    };
    let [curved_or_routed, euclidean] = [harness(false)?, harness(true)?];
    if request.files.is_empty() {
        refuse(request.ground.are_given(), "obstacles go with a file of sites or a tree")?;
        refuse(request.reading.surface.is_some(), "--surface goes with a file of sites or a tree")?;
        return Ok(euclidean.validate()?);
    }
    // Every file is read before the first long experiment starts.
    let files = request
        .files
        .iter()
        .map(|source| Ok(source.read(&request.reading)?))
        .collect::<Result<Vec<_>>>()?;
    let mut findings = Findings::default();
    for (index, (source, contents)) in request.files.iter().zip(&files).enumerate() {
        let (name, sites) = (network_name(&request.files, index), contents.sites());
        observer.note(&format!("examining {name}: read {}", sites.source()));
        words::caveats(sites, observer).iter().for_each(|line| observer.note(line));
        let saved = match contents {
            Contents::Tree(file) => Some(Saved::new(file.clone(), source.name())),
            Contents::Sites(_) => None,
        };
        let options = &request.ground;
        let remembered = saved.as_ref().map_or(Ok(None), |it| it.ground(options))?;
        let Applied { ground, accounts, .. } = options.applied(sites, remembered, observer)?;
        accounts.iter().for_each(|line| observer.note(line));
        let ground = match saved.is_some() && !options.are_given() {
            true => options.with_own_exits(ground, sites)?,
            false => options.with_exits(ground, sites)?,
        };
        let is_on_new_ground = options.are_given() && !ground.is_empty();
        let domain = domain::of(sites, (!ground.is_empty()).then_some(ground));
        let tree = match saved.filter(|_| !is_on_new_ground) {
            Some(saved) => domain.open(&saved)?,
            None => domain.solve(sites, &SolveOptions::default())?.tree,
        };
        let harness = if domain.is_euclidean() { &euclidean } else { &curved_or_routed };
        findings.extend(tree.examine(&Trial { name: &name, sites, harness })?);
    }
    Ok(findings)
}

/// The tally of each method and of the harness's own checks, and the failures.
pub fn summary(findings: &Findings) -> String {
    let mut lines = Vec::new();
    let counts = |[passed, failed, open]: [&str; 3]| {
        format!("{passed:>5} passed {failed:>3} failed {open:>3} not judged")
    };
    for rows in findings.tally().rows.chunk_by(|a, b| a[4] == b[4]) {
        let method = Some(&*rows[0][4]).filter(|name| !name.is_empty());
        let total = count(findings.about(method)).map(|it| it.to_string());
        let name = method.unwrap_or("the harness and library");
        lines.push(format!("{name:<26}{}", counts(total.each_ref().map(|it| &**it))));
        lines.extend(
            rows.iter()
                .map(|row| format!("  {:<24}{}", row[0], counts([&row[1], &row[2], &row[3]]))),
        );
    }
    lines.extend(findings.failures().take(MOST_FAILURES_SHOWN).map(|it| {
        format!(
            "FAIL {}: {}: expected {}, measured {}",
            it.subject, it.check, it.expected, it.measured
        )
    }));
    let rest = findings.failures().skip(MOST_FAILURES_SHOWN).count();
    lines
        .extend((rest > 0).then(|| format!("and {rest} more, which are in the table of verdicts")));
    lines.join("\n")
}

/// The file's stem, numbered if an earlier file has the same.
fn network_name(files: &[Source], index: usize) -> String {
    let stem = files[index].name().file_stem().unwrap_or_default();
    match files[..index].iter().filter(|earlier| earlier.name().file_stem() == Some(stem)).count() {
        0 => stem.display().to_string(),
        earlier => format!("{} ({})", stem.display(), earlier + 1),
    }
}
