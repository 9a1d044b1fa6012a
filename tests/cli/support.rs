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
