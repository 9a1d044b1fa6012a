//! Properties that hold on ground with slivers, thin strips, extreme weights and lines, wherever it lies.

mod grounds;

use std::time::Duration;

use steiner_adapt::adapt::among::{RoutedSensitivity, RoutedTracker};
use steiner_adapt::ground::{Change, Corridor, Ground, Obstacle, SOLID};
use steiner_adapt::solve::{Method, RoutedSolution, solve_among};
use steiner_adapt::{Error, Optimality, Point, SolveOptions, Track, truth};

use crate::support::{assert_near, block, shaken};
use grounds::{Dice, SURVEY_OFFSET, awkward, farmland, placed, roads};

fn solved(
    (terminals, mut ground): (Vec<Point<2>>, Ground),
    method: Method,
) -> (RoutedSolution, Ground) {
    ground.let_out(&terminals).unwrap();
    (solve_among(&terminals, &ground, &SolveOptions::new(method)).unwrap(), ground)
}

#[track_caller]
fn assert_accepted(solution: &RoutedSolution, ground: &Ground, seed: u64) {
    let worst = truth::imbalances(&solution.tree, ground).unwrap().first().copied();
    assert!(worst.is_none_or(|it| it.force <= 1e-5_f64.to_radians()), "{seed}: {worst:?}");
    assert_ne!(solution.optimality, Optimality::Estimate, "{seed}");
    assert_eq!(RoutedSensitivity::new(&solution.tree, ground).err(), None, "{seed}");
}

#[test]
fn every_tree_is_accepted_by_check_and_sensitivity() {
    for seed in 0..60 {
        let (angle, offset) =
            [(0.0, [0.0; 2]), (0.0, SURVEY_OFFSET), (1.0, SURVEY_OFFSET)][seed as usize / 6 % 3];
        let (solution, ground) = solved(placed(&awkward(seed), angle, offset), Method::Heuristic);
        assert_accepted(&solution, &ground, seed);
    }
}

#[test]
fn an_adapted_tree_is_accepted_too() {
    for seed in (0..6).map(|kind| kind * 7) {
        let (old, ground) = solved(placed(&awkward(seed), 0.5, SURVEY_OFFSET), Method::Heuristic);
        let (moved, mut after) = (shaken(old.tree.tree().terminals(), 2.0, seed), ground.clone());
        after.let_out(&moved).unwrap();
        let change = Change::of(&old.tree, &ground).moving_to(&moved).on(&after);
        assert_accepted(
            &Track::default().revise_among(&change, &[]).unwrap().solution,
            &after,
            seed,
        );
    }
}

#[test]
fn a_survey_offset_changes_nothing_and_a_turn_little() {
    for seed in (0..6).map(|kind| kind * 7 + 42) {
        // The shift rounds the points, so it is that ground which is compared with itself at the origin.
        let far = placed(&awkward(seed), 0.0, SURVEY_OFFSET);
        let near = placed(&far, 0.0, SURVEY_OFFSET.map(|it| -it));
        let turned = placed(&near, std::f64::consts::FRAC_PI_2, [0.0; 2]);
        let [far, near, turned] =
            [far, near, turned].map(|it| solved(it, Method::Auto).0.costing.cost());
        assert_near(far / near, 1.0, 1e-8);
        assert_near(turned / near, 1.0, 1e-3);
    }
}

#[test]
fn a_chain_of_changes_stays_near_a_fresh_search() {
    for seed in [0, 5] {
        let dice = &mut Dice::new(seed);
        let (ground, mut terminals) =
            (farmland(dice, seed == 0), Vec::from_iter((0..5).map(|_| dice.point())));
        let fresh = |terminals: &[Point<2>]| {
            solve_among(terminals, &ground, &SolveOptions::default()).unwrap()
        };
        let mut tree = fresh(&terminals).tree;
        let mut tracker = RoutedTracker::new(&tree, &ground).unwrap();
        for (reach, added, removed) in
            [(6.0, 0, &[][..]), (0.0, 1, &[]), (0.2, 0, &[]), (0.0, 0, &[1])]
        {
            removed.iter().for_each(|&site| _ = terminals.remove(site));
            terminals = terminals.iter().map(|&site| dice.near(site, reach)).collect();
            terminals.extend((0..added).map(|_| dice.point()));
            let change = Change::of(&tree, &ground).moving_to(&terminals);
            let adapted = Track::default().revise_among(&change, removed).unwrap().solution;
            tracker.revise(removed, &terminals).unwrap();
            let best = fresh(&terminals).costing.cost();
            for solution in [&adapted, &tracker.solution().unwrap()] {
                assert_eq!(solution.tree.tree().terminals(), terminals);
                assert!(
                    solution.costing.cost() <= 1.002 * best,
                    "{seed}: {} for {best}",
                    solution.costing.cost()
                );
                assert_eq!(
                    truth::cost(&solution.tree, &ground).unwrap().links.len(),
                    solution.costing.links.len()
                );
            }
            tree = adapted.tree;
        }
    }
}

#[test]
fn a_tracker_finds_the_other_way_round_and_survives_a_refusal() {
    let ground = Ground::new(vec![block([4.0, 6.0], [-3.0, 3.0], SOLID).named("Mere")]);
    let ends = |y: f64| [[0.0, y], [10.0, y]];
    let tree = solve_among(&ends(0.5), &ground, &SolveOptions::default()).unwrap().tree;
    let mut tracker = RoutedTracker::new(&tree, &ground).unwrap();
    let refusal = tracker.move_all(&[[0.0, 0.5], [5.0, 0.0]]).unwrap_err();
    assert_eq!(refusal, Error::InSolidGround { terminal: 1, obstacle: "Mere".to_owned() });
    assert_eq!(tracker.solution().unwrap().tree, tree);
    (0..=30).for_each(|step| tracker.move_all(&ends(0.5 - 0.05 * f64::from(step))).unwrap());
    assert_near(tracker.solution().unwrap().costing.cost(), 2.0 + 2.0 * 4.0_f64.hypot(2.0), 1e-12);
}

fn circle([x, y]: Point<2>, radius: f64, corners: u32, weight: f64) -> Obstacle {
    let corner = |step: u32| {
        let (sine, cosine) =
            (std::f64::consts::TAU * f64::from(step) / f64::from(corners)).sin_cos();
        [x + radius * cosine, y + radius * sine]
    };
    Obstacle::new(vec![(0..corners).map(corner).collect()], weight)
}

#[test]
fn a_detailed_outline_gives_the_cost_of_its_curve() {
    let cost = |terminals: &[Point<2>], weight: f64| {
        let ground = Ground::new(vec![circle([0.0; 2], 1.0, 40_000, weight)]);
        solved((terminals.to_vec(), ground), Method::Heuristic).0.costing.cost()
    };
    // Two tangents and a sixth of the circle.
    assert_near(
        cost(&[[-2.0, 0.0], [2.0, 0.0]], SOLID),
        2.0 * 3.0_f64.sqrt() + std::f64::consts::FRAC_PI_3,
        1e-8,
    );
    // A link from the centre leaves along a radius.
    assert_near(cost(&[[0.0, 0.0], [1.8, 2.4]], 2.0), 4.0, 1e-8);
}

#[test]
fn ground_that_was_left_out_is_taken_in_when_the_tree_strays_to_it() {
    let far = [circle([0.0, 40.0], 5.0, 2000, SOLID), circle([900.0, 0.0], 5.0, 2000, SOLID)];
    let wall = block([-0.1, 0.1], [-60.0, 38.0], SOLID);
    let ground = Ground::new([&far[..], &[wall]].concat());
    let (solution, _) = solved((vec![[-1.0, 0.0], [1.0, 0.0]], ground), Method::Heuristic);
    assert!((90.0..100.0).contains(&solution.costing.cost()), "{}", solution.costing.cost());
}

#[test]
fn two_drops_to_a_trunk_become_one_as_their_sites_draw_together() {
    let mut ground = Ground::default();
    ground.corridors.push(Corridor::new(vec![[0.0, 0.0], [120.0, 0.0]], 0.01));
    // So many sites hang on the trunk that no small component holds it.
    let sites = |gap: f64| -> Vec<Point<2>> {
        let below = (0..13).map(|step| [10.0 * f64::from(step), -1.0]);
        below.chain([[60.0 - gap / 2.0, 10.0], [60.0 + gap / 2.0, 10.0]]).collect()
    };
    let first = solve_among(&sites(20.0), &ground, &SolveOptions::new(Method::Heuristic)).unwrap();
    let mut tracker = RoutedTracker::new(&first.tree, &ground).unwrap();
    tracker.move_all(&sites(11.0)).unwrap();
    let saving = first.costing.cost() - tracker.solution().unwrap().costing.cost();
    assert_near(saving, 20.0 - (10.0 + 11.0 * 0.75_f64.sqrt()), 1e-3);
}

#[test]
fn a_site_is_let_out_past_all_that_is_attached_to_its_polygon() {
    // The second block lies well away from the sites, and shuts the nearest way out of the first.
    let near = [block([-9.0, 9.0], [-2.0, 9.0], SOLID), block([-1.0, 1.0], [-3.0, -1.5], SOLID)];
    let mut ground = Ground::new([&near[..], &[circle([900.0, 0.0], 5.0, 2000, SOLID)]].concat());
    ground.let_out(&[[0.1, 0.0], [20.0, 0.0], [30.0, 0.0]]).unwrap();
    assert_eq!(Vec::from_iter(ground.exits), [(0, [1.0, -2.0])]);
}

#[test]
fn winding_roads_cost_the_same_however_finely_they_are_drawn() {
    let dice = &mut Dice::new(1);
    let sites: Vec<Point<2>> = (0..20).map(|_| dice.point().map(|it| it / 100.0)).collect();
    let [coarse, fine] = [600, 6000].map(|corners| {
        let (solution, ground) =
            solved((sites.clone(), Ground::new(roads(corners, 0.2))), Method::Heuristic);
        assert_accepted(&solution, &ground, 1);
        solution.costing.cost()
    });
    assert_near(fine / coarse, 1.0, 5e-3);
    let open = solved((sites, Ground::default()), Method::Heuristic).0.costing.cost();
    assert!(fine < 0.9 * open, "{fine} for {open}");
}

#[test]
fn a_search_with_no_time_still_goes_round_a_detailed_lake() {
    let ground = Ground::new(vec![circle([0.0; 2], 1.0, 100_000, SOLID)]);
    let options = SolveOptions::default().with_time_limit(Duration::ZERO);
    let solution = solve_among(&[[-2.0, 0.0], [2.0, 0.0]], &ground, &options).unwrap();
    let (cost, least) = (solution.costing.cost(), 12.0_f64.sqrt() + std::f64::consts::FRAC_PI_3);
    assert!((least - 1e-8..1.2 * least).contains(&cost), "{cost}");
    assert_ne!(solution.optimality, Optimality::Proven);
}
