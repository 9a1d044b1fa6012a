//! The server of `view`: whom it answers, and what it makes of an action. `tests/page` drives the page itself.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_near};

struct Viewer {
    process: Child,
    host: String,
    root: String,
}

impl Viewer {
    fn new(sandbox: &Sandbox, arguments: &str) -> Self {
        Self::fed(sandbox, arguments, "")
    }

    fn fed(sandbox: &Sandbox, arguments: &str, input: &str) -> Self {
        let mut command = sandbox.command(&format!("view --no-open {arguments}"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let (mut process, mut address) = (command.spawn().unwrap(), String::new());
        process.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut address).unwrap();
        let (host, root) = address.trim().strip_prefix("http://").unwrap().split_once('/').unwrap();
        Self { process, host: host.to_owned(), root: format!("/{root}") }
    }

    /// The status, the head, and the body to read. In HTTP/1.0 a body is never cut into chunks.
    fn open(&self, start: &str, headers: &str, body: &str) -> (u16, String, BufReader<TcpStream>) {
        let (mut stream, length) = (TcpStream::connect(&self.host).unwrap(), body.len());
        let request =
            format!("{start} HTTP/1.0\r\n{headers}\r\nContent-Length: {length}\r\n\r\n{body}");
        stream.write_all(request.as_bytes()).unwrap();
        let (mut reply, mut head) = (BufReader::new(stream), String::new());
        while reply.read_line(&mut head).unwrap() > 2 {}
        (head[9..12].parse().unwrap(), head, reply)
    }

    fn own_host(&self) -> String {
        format!("Host: {}", self.host)
    }

    fn status(&self, method: &str, path: &str, body: &str) -> u16 {
        self.open(&format!("{method} {}{path}", self.root), &self.own_host(), body).0
    }

    /// Returns the action's ticket.
    fn submit(&self, action: &Value) -> u64 {
        let message = action.to_string();
        let (status, head, _) =
            self.open(&format!("POST {}action", self.root), &self.own_host(), &message);
        assert_eq!(status, 204, "{action}");
        head.lines().find_map(|it| it.strip_prefix("ticket: ")?.parse().ok()).unwrap()
    }

    /// Waits until the action has been dealt with, and returns the notice.
    fn act(&self, action: Value) -> Option<String> {
        let ticket = self.submit(&action);
        let (.., mut answers) =
            self.open(&format!("GET {}answers", self.root), &self.own_host(), "");
        let mut take = |count: usize| {
            let mut bytes = vec![0; count];
            answers.read_exact(&mut bytes).unwrap();
            bytes
        };
        loop {
            let lengths = [(); 2].map(|()| f64::from_le_bytes(take(8).try_into().unwrap()));
            let [header, _] = lengths.map(|it| take(it as usize));
            let answer: Value = serde_json::from_slice(&header).unwrap();
            if answer["done"] == ticket && answer["working"] == false {
                return answer["notice"].as_str().map(str::to_owned);
            }
        }
    }

    fn tree(&self) -> Value {
        let start = format!("GET {}download/json", self.root);
        serde_json::from_reader(self.open(&start, &self.own_host(), "").2).unwrap()
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

fn moving(site: usize, to: Value) -> Value {
    json!({ "commit": { "move": { "site": site, "to": to } } })
}

#[test]
fn only_its_own_page_is_answered() {
    let sandbox = Sandbox::new();
    let [viewer, other] = [(); 2].map(|()| Viewer::new(&sandbox, "fixtures/triangle.json"));
    let Viewer { host, root, .. } = &viewer;
    let (own, port) = (viewer.own_host(), host.strip_prefix("127.0.0.1:").unwrap());
    for (path, headers, status) in [
        (root, own.clone(), 200),
        (root, format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}"), 200),
        (&"/".to_owned(), own.clone(), 403),
        (&other.root, own.clone(), 403),
        (&root[..root.len() - 2].to_owned(), own.clone(), 403),
        (root, format!("Host: elsewhere.example:{port}"), 403),
        (root, format!("Host: {}", other.host), 403),
        (root, format!("{own}\r\nOrigin: http://{}", other.host), 403),
        (root, format!("{own}\r\nOrigin: null"), 403),
    ] {
        assert_eq!(viewer.open(&format!("GET {path}"), &headers, "").0, status, "{path} {headers}");
    }
    let (removal, foreign) =
        (r#"{"commit":{"remove":0}}"#, format!("{own}\r\nOrigin: https://elsewhere.example"));
    assert_eq!(viewer.open(&format!("POST {root}action"), &foreign, removal).0, 403);
    for path in [
        "fixtures/triangle.csv",
        "../fixtures/triangle.csv",
        "..%2Ffixtures%2Ftriangle.csv",
        "download/csv/..",
    ] {
        assert_eq!(viewer.status("GET", path, ""), 404, "{path}");
    }
    assert_eq!(viewer.status("POST", "action", &format!("{removal:5000}")), 413);
    assert_eq!(viewer.act(json!("release")), None);
    assert_eq!(viewer.tree(), sandbox.json("fixtures/triangle.json"));
}

#[test]
fn a_bad_action_gets_its_reason_and_changes_nothing() {
    let sandbox = Sandbox::new();
    let viewer = Viewer::new(&sandbox, "fixtures/pacific.json");
    for message in ["", "{", r#""explode""#, r#"{"estimate":0}"#, r#"{"commit":{"add":[1e999,0]}}"#]
    {
        assert_eq!(viewer.status("POST", "action", message), 400, "{message}");
    }
    assert_eq!(viewer.status("GET", "relief/0/0/NaN/1/100", ""), 400);
    for (action, reason) in [
        (moving(8, json!([0, 0])), "no longer there"),
        (moving(0, json!([])), "terminal"),
        (moving(0, json!([1, 2, 3])), "coordinates"),
        (moving(0, json!([400, 0])), "400 cannot be a longitude"),
        (moving(0, json!({ "at": [1e9, 0], "pixel": 1 })), "off the Earth"),
        (json!({ "commit": { "switch": { "slack": -1, "built": false } } }), "the slack"),
        (json!({ "commit": { "switch": { "slack": null, "built": true } } }), "only in the plane"),
    ] {
        let notice = viewer.act(action.clone()).unwrap_or_default();
        assert!(notice.contains(reason), "{action}: {notice}");
    }
    assert_eq!(viewer.tree(), sandbox.json("fixtures/pacific.json"));
}

#[test]
fn edits_add_up_to_one_adapt() {
    let sandbox = Sandbox::new();
    let viewer = Viewer::new(&sandbox, "fixtures/valley.json");
    for action in [
        json!({ "commit": { "remove": 1 } }),
        json!({ "commit": { "add": [6000, 400] } }),
        moving(3, json!({ "at": [2712.3456, 2654.321], "pixel": 8 })),
        json!({ "commit": { "remove": 0 } }),
        json!("undo"),
        moving(10, json!([6100, 500])),
        json!({ "preview": { "move": { "site": 0, "to": [0, 0] } } }),
    ] {
        assert_eq!(viewer.act(action), None);
    }
    sandbox
        .write("moved.csv", "name,x,y\nFarm,2712,2654")
        .write("new.csv", "name,x,y\nNew 1,6100,500");
    let cost = sandbox.cost("adapt fixtures/valley.json moved.csv --add new.csv --remove Mill");
    let (ours, theirs) = (viewer.tree(), sandbox.json("costed.json"));
    assert_eq!([&ours["terminals"], &ours["names"]], [&theirs["terminals"], &theirs["names"]]);
    assert_near(ours["cost"].as_f64().unwrap(), cost, 1e-9);
}

#[test]
fn neither_a_download_nor_a_cancel_loses_an_edit_that_waits() {
    let sandbox = Sandbox::new();
    sandbox.write("main.csv", "WKT\n\"LINESTRING (-1 -1, 2 -1)\"\n");
    for arguments in [
        "fixtures/triangle.json",
        "fixtures/triangle.json --existing main.csv",
        "fixtures/tetrahedron.json",
        "fixtures/pacific.json",
        "fixtures/valley.json",
        "fixtures/hills.csv --elevation fixtures/hills.asc --method heuristic",
    ] {
        let viewer = Viewer::new(&sandbox, arguments);
        let sites = || viewer.tree()["terminals"].as_array().unwrap().clone();
        let mut expected = sites();
        for is_cancelled in [true, false] {
            for _ in 0..3 {
                let mut place = expected[0].clone();
                place[0] = json!(place[0].as_f64().unwrap() + expected.len() as f64);
                viewer.submit(&json!({ "commit": { "add": place } }));
                expected.push(place);
            }
            if is_cancelled {
                viewer.submit(&json!("cancel"));
            }
            assert_eq!(sites(), expected, "{arguments}");
        }
    }
}

#[test]
fn a_tree_is_opened_as_it_is_unless_a_flag_says_otherwise() {
    let sandbox = Sandbox::new();
    let bent = r#"{"terminals":[[0,0],[1,0],[0,1]],"steiner":[],"edges":[[0,1],[0,2]]}"#;
    let length =
        |flags: &str| Viewer::fed(&sandbox, flags, bent).tree()["length"].as_f64().unwrap();
    assert_eq!(length("-"), 2.0);
    assert_near(length("- --method exact"), 1.931_851_652_578, 1e-12);
    assert_near(length("- --junction-cost 0.01"), 1.931_851_652_578, 1e-9);
}

#[test]
fn a_port_in_use_and_a_missing_file_are_refused() {
    let (sandbox, taken) = (Sandbox::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let port = taken.local_addr().unwrap().port();
    sandbox.refuse(
        &format!("view fixtures/pumps.csv --no-open --port {port}"),
        &format!("cannot listen on port {port}"),
    );
    sandbox.refuse("view nothing.csv --no-open", "nothing.csv");
}
