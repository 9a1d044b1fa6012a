//! The commands, each with its flags and the files that it starts from and writes.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::examples;
use super::flags::MapFlags;
use super::requests::{AdaptFlags, CheckFlags, SensitivityFlags, SolveFlags, ValidateFlags};
use crate::io::Source;

#[cfg(feature = "view")]
const VIEWED: &str = "A tree, or anything that `solve` takes. With flags for the ground, a tree is adapted to it first. With \
    --method, --surface or --where it is solved anew";

/// Shortest networks that join given sites, and what happens to them when the sites move.
#[derive(Parser)]
#[command(version, after_help = examples::ALL)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// The number of threads; results do not depend on it [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find the shortest tree that joins the points in a file, or the cheapest among obstacles
    #[command(after_help = examples::SOLVE)]
    Solve {
        #[command(flatten)]
        output: TreeOutput,
        #[command(flatten)]
        flags: SolveFlags,
        #[command(flatten)]
        map: MapFlags,
    },
    /// Update a tree when its sites move, come or go, or its ground changes
    #[command(after_help = examples::ADAPT)]
    Adapt {
        /// The tree before the move
        tree: Source,
        #[command(flatten)]
        output: TreeOutput,
        #[command(flatten)]
        flags: AdaptFlags,
        #[command(flatten)]
        map: MapFlags,
    },
    /// Open a page on which sites can be dragged, added and removed, while the tree follows
    #[cfg(feature = "view")]
    #[command(after_help = examples::VIEW, mut_arg("points", |it| it.value_name("TREE|POINTS").help(VIEWED)))]
    View {
        /// The port to listen on, for this computer alone [default: any that is free]
        #[arg(long, value_name = "N")]
        port: Option<u16>,
        /// Only print the page's address, and open no browser
        #[arg(long)]
        no_open: bool,
        #[command(flatten)]
        flags: SolveFlags,
        #[command(flatten)]
        map: MapFlags,
    },
    /// Say whether a tree is a Steiner tree, and how far it is from the shortest
    #[command(after_help = examples::CHECK)]
    Check {
        /// The tree to check
        tree: Source,
        #[command(flatten)]
        flags: CheckFlags,
    },
    /// Say how far the sites may move while the tree stays the shortest, and what moves with them
    #[command(after_help = examples::SENSITIVITY)]
    Sensitivity {
        /// The tree
        tree: Source,
        /// Write .json (all figures), .csv (the matrix X, sparse) or .svg (the radii and the ellipses); `-` is JSON on
        /// standard output. May be repeated
        #[arg(short = 'o', long = "output", value_name = "FILE")]
        outputs: Vec<PathBuf>,
        /// Write a CSV file with a row for each terminal
        #[arg(long, value_name = "FILE")]
        terminals: Option<PathBuf>,
        /// Write an SVG picture of the next-best tree
        #[arg(long, value_name = "FILE")]
        next_best: Option<PathBuf>,
        #[command(flatten)]
        flags: SensitivityFlags,
        #[command(flatten)]
        map: MapFlags,
    },
    /// Hold the adapters against exact recomputation, and write a report
    #[command(after_help = examples::VALIDATE)]
    Validate(ValidateFlags),
}

#[derive(Args)]
pub struct TreeOutput {
    /// Write the tree as .json, .geojson, .gpkg, .xlsx, .csv (its links) or .svg; `-` is JSON on standard output.
    /// May be repeated
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub files: Vec<PathBuf>,
}
