//! The command line: from arguments to a command, and from its result to files, words and an exit code.

mod arguments;
mod examples;
mod flags;
mod requests;
mod terminal;
pub mod values;
#[cfg(feature = "view")]
mod view;

use std::ffi::OsString;

use clap::Parser;

use crate::commands::{
    Analysis, Failure, Format, Network, Observer, Outputs, Product, Result, Saved,
};
use crate::commands::{adapt, check, sensitivity, solve, validate};
use crate::io::Staged;
use crate::report::{Labels, MapOptions, write_report};
use arguments::{Arguments, Command};
use terminal::{Terminal, say};

/// Takes the program's name and its arguments, and returns its exit code.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    match run(Arguments::parse_from(arguments)) {
        Ok(passed) => u8::from(!passed),
        Err(failure) => {
            Terminal.note(&format!("error: {failure}"));
            2
        }
    }
}

/// Whether the command's checks passed.
fn run(arguments: Arguments) -> Result<bool> {
    if let Some(threads) = arguments.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(|error| Failure::Usage(format!("cannot start {threads} threads: {error}")))?;
    }
    match arguments.command {
        Command::Solve { output, flags, map } => deliver(
            &Outputs::new(&output.files, Network::FORMATS)?,
            &solve::run(&flags.request(), &Terminal)?,
            &map.into(),
        ),
        Command::Adapt { tree, output, flags, map } => {
            let outputs = Outputs::new(&output.files, Network::FORMATS)?;
            deliver(
                &outputs,
                &adapt::run(&Saved::read(&tree)?, &flags.request()?, &Terminal)?,
                &map.into(),
            )
        }
        #[cfg(feature = "view")]
        Command::View { port, no_open, flags, map } => {
            view::run(flags.request(), port.unwrap_or(0), map.into(), !no_open)
        }
        Command::Check { tree, flags } => {
            Ok(check::run(&Saved::read(&tree)?, &flags.request(), &mut say, &Terminal)?
                .faults
                .is_empty())
        }
        Command::Sensitivity { tree, outputs, terminals, next_best, flags, map } => {
            let mut outputs = Outputs::new(&outputs, Analysis::FORMATS)?;
            outputs.add(terminals.as_deref(), Format::TerminalsCsv)?;
            outputs.add(next_best.as_deref(), Format::NextBestSvg)?;
            let (limits, (deviations, rasters)) = (flags.limits(), flags.request());
            let saved = Saved::read(&tree)?.over(rasters);
            deliver(
                &outputs,
                &sensitivity::run(&saved, deviations.as_ref(), &limits, &Terminal)?,
                &map.into(),
            )
        }
        Command::Validate(flags) => {
            let out = flags.out.clone();
            let findings = validate::run(&flags.request(), &[], &Terminal)?;
            let page = out.join("index.html");
            say(&format!("{}\nreport: {}", validate::summary(&findings), page.display()))?;
            write_report(&findings, &out)?;
            Ok(findings.passed())
        }
    }
}

/// No file is replaced until all have been written, and the summary too. The summary goes to standard error
/// when standard output carries data.
fn deliver(outputs: &Outputs, product: &dyn Product, map: &MapOptions) -> Result<bool> {
    if !outputs.has_picture() && (map.title.is_some() || map.labels != Labels::Auto) {
        Terminal.warn("--title and --labels are for a picture, and none was asked for; -o FILE.svg writes one");
    }
    let (staged, standard) = (outputs.stage(product, map)?, outputs.standard());
    if standard.is_empty() {
        say(product.summary())?;
    } else {
        terminal::print(|out| {
            standard.iter().try_for_each(|&format| product.write_as(format, map, out))
        })?;
        Terminal.note(product.summary());
    }
    staged.into_iter().try_for_each(Staged::commit)?;
    product.warnings().iter().for_each(|warning| Terminal.warn(warning));
    Ok(true)
}
