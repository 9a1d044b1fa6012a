use crate::support::Sandbox;

#[test]
fn malformed_trees() {
    let sandbox = Sandbox::new();
    let corners = "[[0,0],[1,0],[0,1]]";
    let star = "[[0,3],[1,3],[2,3]]";
    let commands = [
        ("cycle", corners, "[]", "[[0,1],[1,2],[2,0]]"),
        ("disconnected", corners, "[]", "[[0,1]]"),
        ("index", corners, "[]", "[[0,1],[1,7]]"),
        ("negative", corners, "[]", "[[0,1],[1,-2]]"),
        ("degree", corners, "[[0.2,0.2]]", "[[0,3],[3,1],[1,2]]"),
        ("nan", corners, "[[NaN,0.2]]", star),
        ("infinity", corners, "[[0.2,-Infinity]]", star),
        ("overflow", corners, "[[0.2,1e999]]", star),
        ("null", corners, "[[null,0.2]]", star),
        ("mixed", corners, "[[0.2,0.2,0]]", star),
        ("empty", "[]", "[]", "[]"),
        ("cut", corners, "[]", "[[0,1"),
    ]
    .map(|(name, terminals, steiner, edges)| {
        sandbox.write(
            &format!("{name}.json"),
            format!(r#"{{"terminals":{terminals},"steiner":{steiner},"edges":{edges}}}"#),
        );
        format!("check {name}.json")
    });
    let transcript = sandbox.transcript(&commands.each_ref().map(String::as_str));
    assert_eq!(transcript.matches("exit 2").count(), commands.len());
    insta::assert_snapshot!(transcript);
}

#[test]
fn bad_moves_and_flags() {
    let sandbox = Sandbox::new();
    sandbox.write("nan.csv", "x,y\n0,0\n1,nan\n0,1\n");
    insta::assert_snapshot!(sandbox.transcript(&[
        "adapt fixtures/triangle.json fixtures/rectangle.csv",
        "adapt fixtures/rectangle.json fixtures/tetrahedron.csv",
        "adapt fixtures/triangle.json nan.csv",
        "adapt fixtures/tetrahedron.json fixtures/tetrahedron.csv --method melzak",
        "adapt fixtures/triangle.json fixtures/triangle.csv --method first-order --steps 0",
        "adapt fixtures/triangle.json fixtures/triangle.csv --method newton --steps 2",
        "validate --samples 0",
    ]));
}
