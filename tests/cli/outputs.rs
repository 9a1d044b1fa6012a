use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use crate::support::Sandbox;

/// Runs a line of shell in which `$0` is the command.
fn shell(sandbox: &Sandbox, line: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", line, env!("CARGO_BIN_EXE_steiner-adapt")]).current_dir(sandbox.path(""));
    command
}

#[test]
fn a_redirected_stream_keeps_what_it_held() {
    let sandbox = Sandbox::new();
    for (output, redirection) in [
        ("/dev/stdout", ">> log"),
        ("/dev/fd/1", ">> log"),
        ("/proc/self/fd/1", ">> log"),
        ("/dev/stderr", "2>> log >&2"),
        ("/dev/fd/3", "3>> log >&3"),
    ] {
        sandbox.write("log", "earlier\n");
        let line =
            format!("$0 sensitivity fixtures/triangle.json --terminals {output} {redirection}");
        assert!(shell(&sandbox, &line).status().unwrap().success());
        let log = sandbox.read("log");
        assert!(
            log.starts_with("earlier\nterminal,name,") && log.contains("3 terminals"),
            "{line}\n{log}"
        );
    }
    let line = "$0 sensitivity fixtures/triangle.json --terminals /dev/stdout > log";
    assert!(shell(&sandbox, line).status().unwrap().success());
    assert!(sandbox.read("log").starts_with("terminal,name,"));
}

#[test]
fn a_dangling_link_stays_and_its_target_is_written() {
    let sandbox = Sandbox::new();
    symlink("fixtures/second.json", sandbox.path("first.json")).unwrap();
    symlink("target.json", sandbox.path("fixtures/second.json")).unwrap();
    sandbox.succeed("solve fixtures/triangle.csv -o first.json");
    assert!(sandbox.path("first.json").is_symlink());
    assert_eq!(sandbox.json("fixtures/target.json")["optimality"], "proven");

    symlink("loop.json", sandbox.path("loop.json")).unwrap();
    assert!(sandbox.run("solve fixtures/triangle.csv -o loop.json").err.contains("loop"));
}

#[test]
fn a_read_only_output_is_refused_and_no_other_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write("kept.json", "kept");
    fs::set_permissions(sandbox.path("kept.json"), Permissions::from_mode(0o444)).unwrap();
    let run = sandbox.run("solve fixtures/triangle.csv -o new.json -o kept.json");
    assert_eq!((run.code, &*run.err), (2, "error: kept.json: it is read-only\n"));
    assert!(sandbox.read("kept.json") == "kept" && !sandbox.path("new.json").exists());
    assert_eq!(
        sandbox.run("sensitivity fixtures/triangle.json -o a.csv --terminals a.csv").code,
        2
    );
}

#[test]
fn a_full_standard_output_fails_every_command_before_a_file_changes() {
    let sandbox = Sandbox::new();
    sandbox.write("old.json", "old");
    for arguments in [
        "check fixtures/triangle.json",
        "solve fixtures/triangle.csv -o old.json",
        "solve fixtures/triangle.csv -o old.json -o -",
        "adapt fixtures/triangle.json fixtures/triangle.csv -o old.json",
        "sensitivity fixtures/triangle.json -o old.json",
        "validate fixtures/triangle.json --samples 2 --out report",
    ] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let output = sandbox.command(arguments).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{arguments}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("error: standard output"));
        assert!(sandbox.read("old.json") == "old" && !sandbox.path("report").exists());
    }
}

#[test]
fn an_ignored_interrupt_stays_ignored() {
    let sandbox = Sandbox::new();
    // Its tree is more than a pipe holds, so the process is still there when the first byte arrives.
    sandbox.write("line.csv", (0..20_000).map(|x| format!("{x},0\n")).collect::<String>());
    let mut command = shell(&sandbox, "trap '' INT; exec $0 solve line.csv -o - 2> /dev/null");
    let mut child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    std::io::Read::read_exact(child.stdout.as_mut().unwrap(), &mut [0]).unwrap();
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap();
    assert_ne!(u64::from_str_radix(ignored.trim(), 16).unwrap() & 2, 0);
    assert!(child.wait_with_output().unwrap().status.success());
}
