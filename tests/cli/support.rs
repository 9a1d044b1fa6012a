use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A scratch folder with a copy of `fixtures/` in it.
pub struct Sandbox(tempfile::TempDir);

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.copy_from("fixtures", "fixtures");
        sandbox
    }

    /// Copies the files in a folder of the repository.
    pub fn copy_from(&self, source: &str, folder: &str) {
        fs::create_dir_all(self.path(folder)).unwrap();
        for entry in
            fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(source)).unwrap().flatten()
        {
            fs::copy(entry.path(), self.path(folder).join(entry.file_name())).unwrap();
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    /// Writes an ASCII grid with its corner at the origin, from a function of each cell's centre. NaN is no data.
    pub fn grid(&self, name: &str, side: u32, cell: f64, value: impl Fn(f64, f64) -> f64) -> &Self {
        let mut text = format!(
            "ncols {side}\nnrows {side}\nxllcorner 0\nyllcorner 0\ncellsize {cell}\nNODATA_value -9999\n"
        );
        let centre = |index: u32| (f64::from(index) + 0.5) * cell;
        for row in (0..side).rev() {
            let cells = (0..side).map(|column| value(centre(column), centre(row)).to_string());
            text += &(Vec::from_iter(cells).join(" ").replace("NaN", "-9999") + "\n");
        }
        self.write(name, text)
    }

    /// Runs a command that makes a tree, and returns its cost.
    #[track_caller]
    pub fn cost(&self, arguments: &str) -> f64 {
        self.succeed(&format!("{arguments} -o costed.json"));
        self.json("costed.json")["cost"].as_f64().unwrap()
    }

    #[track_caller]
    pub fn refuse(&self, arguments: &str, words: &str) {
        let run = self.run(arguments);
        assert!(run.code == 2 && run.err.contains(words), "{arguments}\n{}{}", run.out, run.err);
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_steiner-adapt"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            code: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn succeed(&self, arguments: &str) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.code, 0, "{arguments}\n{}{}", run.out, run.err);
        run
    }

    /// The commands with their output and exit codes, for a snapshot.
    pub fn transcript(&self, commands: &[&str]) -> String {
        let entry = |arguments: &&str| {
            let run = self.run(arguments);
            let err: String = run.err.lines().map(|line| format!("! {line}\n")).collect();
            format!("$ steiner-adapt {arguments}\n{}{err}exit {}\n", run.out, run.code)
        };
        commands.iter().map(entry).collect::<Vec<_>>().join("\n")
    }
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() <= share, "{found} is not {expected}");
}
