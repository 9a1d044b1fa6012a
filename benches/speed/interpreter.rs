//! Running a Python script that prints timings.

use std::process::Command;

use crate::timer::scratch;

/// The numbers that it prints, or `None` if the interpreter lacks `module`. Its argument is `case` as a file.
pub fn run(module: &str, script: &str, case: &serde_json::Value) -> Option<Vec<f64>> {
    let path = scratch().join("case.json");
    std::fs::write(&path, case.to_string()).expect("the target folder is writable");
    let python = std::env::var_os("PYTHON").unwrap_or("python3".into());
    let probe = Command::new(&python).args(["-c", &format!("import {module}")]).output();
    probe.ok().filter(|probe| probe.status.success())?;
    let output = Command::new(python).args(["-c", script]).arg(path).output().ok()?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout)
        .split_whitespace()
        .map(|word| word.parse().ok())
        .collect()
}
