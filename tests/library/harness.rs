use steiner_adapt::adapt::{Continuation, Reoptimise};
use steiner_adapt::harness::suite::{chain, random_points};
use steiner_adapt::harness::{Findings, Harness, Input, Method, Outcome, Settings, examine};
use steiner_adapt::{Adapted, Adapter, Error, FirstOrder, Point, Result, Track, Tree, truth};

use crate::support::shortest;

fn quick() -> Settings {
    let mut settings = Settings::default();
    (settings.samples, settings.exact_samples) = (8, 0);
    settings
}

fn failures(findings: &Findings) -> Vec<String> {
    findings.failures().map(|it| format!("{}: {}: {}", it.subject, it.check, it.measured)).collect()
}

/// An adapter from a function of the tree, the move and first order's answer to it.
struct Changed<F>(usize, F);

impl<F: Fn(&Tree<2>, &[Point<2>], Tree<2>) -> Result<Tree<2>>> Adapter<2> for Changed<F> {
    fn adapt(&self, tree: &Tree<2>, moved: &[Point<2>]) -> Result<Adapted<2>> {
        self.1(tree, moved, FirstOrder::steps(self.0).estimate(tree, moved)?).map(Adapted::estimate)
    }
}

fn changed(change: fn(&Tree<2>, &[Point<2>], Tree<2>) -> Result<Tree<2>>) -> Method<'static> {
    Method::named("mine").in_plane(move |steps| Changed(steps, change))
}

fn run(method: Method, tree: &Tree<2>, settings: &Settings) -> Findings {
    Harness::new([method], settings).unwrap().examine("own", tree).unwrap()
}

/// The controls are part of the suite, so this also holds that each wrong adapter fails and each right one passes.
#[test]
fn the_built_in_suite_passes_with_these_tables() {
    // In the shared pool it could keep another test's solve waiting until its time is up.
    let findings = rayon::ThreadPoolBuilder::new().build().unwrap().install(|| {
        let methods = [Method::first_order(), Method::second_order()];
        Harness::new(methods, &Settings::default()).unwrap().validate().unwrap()
    });
    assert_eq!(failures(&findings), [""; 0]);
    for table in findings.tables() {
        assert!(table.name != "wrong_adapters" || table.rows.len() >= 25);
        insta::assert_snapshot!(table.name, table);
    }
}

#[test]
fn tables_do_not_depend_on_the_thread_count() {
    let numbers = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let findings = pool
            .install(|| {
                examine("chain", &chain(8).unwrap(), FirstOrder::steps, &Settings::default())
            })
            .unwrap();
        (findings.tables(), findings.samples().numbers("position").unwrap())
    };
    assert_eq!(numbers(1), numbers(3));
}

#[test]
fn every_exact_method_of_the_library_passes_whatever_it_claims() {
    let methods = [
        Method::named("melzak").in_plane(|_| Reoptimise::Melzak).orders(5.0, 4.0),
        Method::named("bfgs").in_plane(|_| Reoptimise::Bfgs),
        Method::named("continuation").in_plane(|_| Continuation::default()).orders(3.0, 2.0),
        Method::named("track").in_plane(|_| Track::default()),
    ];
    let mut settings = quick();
    settings.step_counts = vec![1, 2, 4];
    let findings = Harness::new(methods, &settings)
        .unwrap()
        .examine("own", &shortest(&random_points::<2>(20, 5)));
    assert_eq!(failures(&findings.unwrap()), [""; 0]);
}

#[test]
fn a_failure_gives_the_call_that_reproduces_it() {
    let spoil = |tree: &Tree<2>, moved: &[Point<2>], right: Tree<2>| {
        let is_idle = moved[1][0] - tree.terminals()[1][0] > 1e-3;
        if is_idle { tree.with_positions(moved, tree.steiner()) } else { Ok(right) }
    };
    let findings = run(changed(spoil), &chain(5).unwrap(), &quick());
    assert!(
        findings.failures().all(|it| it.method.as_deref() == Some("mine") && it.case.is_some())
    );
    let failure = findings.failures().find(|it| it.check.contains("worst error")).unwrap();
    let case = failure.case.as_ref().unwrap();
    let Input::Plane { tree, moved } = &case.input else { panic!("{case:?}") };
    let answer = Changed(case.steps, spoil).adapt(tree, moved).unwrap().tree;
    let error = answer.distance_to(&truth::melzak(tree, moved).unwrap().tree) / tree.typical_edge();
    assert!(failure.measured.starts_with(&format!("{error:.1e} for")), "{error}: {failure:?}");
}

#[test]
fn a_nan_fails_a_check_and_the_run_goes_on() {
    let spoil = |tree: &Tree<2>, moved: &[Point<2>], right: Tree<2>| {
        let is_far = moved[0][0] > 0.05;
        if is_far { tree.with_positions(moved, &[[f64::NAN; 2]; 3]) } else { Ok(right) }
    };
    let findings = run(changed(spoil), &chain(5).unwrap(), &quick());
    assert!(findings.failures().next().unwrap().measured.contains("a coordinate is NaN in sample"));
    assert!(findings.verdicts().iter().any(|it| it.check.contains("order of")
        && it.method.is_some()
        && it.outcome == Outcome::Pass));
}

#[test]
fn a_method_may_refuse_only_where_the_formula_does_not_hold() {
    let refusing = || changed(|_, _, _| Err(Error::SingularHessian));
    assert!(failures(&run(refusing(), &chain(4).unwrap(), &quick()))[0].contains("no tree"));
    let corners = vec![[0.0, 0.0], [1.0, 0.0], [-1.0, 0.3]];
    let collapsed = Tree::new(corners, vec![[0.0, 0.0]], vec![[0, 3], [1, 3], [2, 3]]).unwrap();
    let findings = run(refusing(), &collapsed, &quick());
    assert_eq!(Vec::from_iter(findings.failures().map(|it| it.experiment)), ["coverage"]);
}

#[test]
fn a_run_that_judges_no_accuracy_fails_until_another_network_does() {
    let line = shortest(&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.1]]);
    let mut findings = run(Method::first_order(), &line, &quick());
    assert!(
        matches!(&failures(&findings)[..], [only] if only.contains("no move that it answered shifted a junction"))
    );
    findings.extend(run(Method::first_order(), &chain(4).unwrap(), &quick()));
    assert_eq!(failures(&findings), [""; 0]);

    let elsewhere = Method::named("spatial").in_space(FirstOrder::steps);
    assert!(
        failures(&run(elsewhere, &chain(4).unwrap(), &quick()))[0]
            .contains("not given for this kind of ground")
    );
}

#[test]
fn one_size_and_one_step_count_still_judge_the_worst_sample() {
    let mut settings = quick();
    (settings.magnitudes, settings.step_counts) = (vec![0.01], vec![1]);
    let idle = changed(|tree, moved, _| tree.with_positions(moved, tree.steiner()));
    assert!(!run(idle, &chain(4).unwrap(), &settings).passed());
    assert!(run(Method::first_order(), &chain(4).unwrap(), &settings).passed());
}

#[test]
fn each_method_has_its_own_name_and_cost() {
    let methods = [Method::first_order(), changed(|_, _, right| Ok(right)).cost_per_step(2.5)];
    let findings =
        Harness::new(methods, &quick()).unwrap().examine("own", &chain(4).unwrap()).unwrap();
    let work = findings.tables().into_iter().find(|table| table.name == "work").unwrap();
    let of_four_steps =
        work.rows.iter().zip(work.numbers("work").unwrap()).filter(|(row, _)| row[2] == "4 steps");
    let costs: Vec<_> = of_four_steps.map(|(row, work)| (&*row[1], work.unwrap())).collect();
    assert_eq!(costs, [("first order", 4.0), ("mine", 10.0)]);
    assert_eq!(work.numbers("method"), None);

    let twins = Harness::new([Method::first_order(), Method::first_order()], &quick());
    assert!(matches!(twins, Err(Error::Setting { setting: "each method's name", .. })));
    assert!(Harness::new([Method::named("lax").orders(1.0, 1.0)], &quick()).is_err());
}

#[test]
fn an_adapter_appears_under_the_name_of_its_type() {
    let method = |steps| Changed(steps, |_: &Tree<2>, _: &[Point<2>], right| Ok(right));
    let findings = examine("chain", &chain(4).unwrap(), method, &quick()).unwrap();
    let text: String = findings.tables().iter().map(ToString::to_string).collect();
    assert!(text.contains("chain | Changed | all terminals") && !text.contains("| first order"));
}
