//! Flags that say how to read a point file.

use steiner_adapt::io::ReadOptions;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading points")]
pub struct Input {
    /// Which instance of a file that holds several, counted from 1
    #[arg(long, value_name = "N")]
    instance: Option<usize>,
}

impl Input {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.instance = self.instance;
        options
    }
}

pub fn not_negative(word: &str) -> Result<f64, &'static str> {
    word.parse()
        .ok()
        .filter(|number| (0.0..1e15).contains(number))
        .ok_or("expected a number from 0 to 1e15")
}
