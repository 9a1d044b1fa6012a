//! Four-way junctions, which can win once a junction has a price. Five ways are never needed (Rubinstein, Thomas and
//! Weng, 1992).
//!
//! Four unit pulls balance only in opposite pairs, so such a junction is where two straight edges cross. One of them is a
//! *bar*, between two branches that face each other. The other is the open edge of a third branch, which goes on
//! unturned. So the three make a branch that has the equilateral point of the third, and the bar for a surcharge.
//!
//! Its edge starts on a straight line, and every test expects a Steiner arc. It gets the arc that lies just beyond
//! the line, which is this project's own device: the next node is too far on to lie between the two.

use super::branch::{Branch, CROSS, Union};
use super::end_box;
use super::fork::{LEAST_ARM, Scope};
use super::sites::Sites;
use crate::network::geometry::{SQRT_3, Vec2, cross};
use crate::solve::cones::{EndBox, Headings, Interval, Linear, SLACK, quarter_turn};

/// A range is halved until it is this share of the price, which is the scale of all that the tests can tell.
const FINEST_SHARE: f64 = 0.25;
const MOST_HALVINGS: f64 = 44.0;

/// A branch's size less one, and its number among those of that size.
pub(super) type Handle = (usize, usize);

/// The edge between two branches that face each other. A place on it is given by its distance from the first start.
pub(super) struct Bar {
    pub ends: [Handle; 2],
    along: Vec2,
    length: f64,
    /// Where a junction may lie on it.
    range: Interval,
    union: Union,
    pub end_box: EndBox,
}

impl Bar {
    pub fn new(scope: &Scope, ends: [Handle; 2], [a, b]: [&Branch; 2]) -> Option<Self> {
        let span = a.span(b);
        if !(a.points_along(span) && b.points_along(-span)) {
            return None;
        }
        let along = span.try_normalize(0.0)?;
        let length = span.norm() - (a.diameter - b.diameter).dot(&along);
        let union = (length > 0.0).then(|| a.union(scope.sites, b))??;
        let [first, second] = [(a, along), (b, -along)].map(|(branch, heading)| {
            let by_bottleneck =
                longest_arm(branch, union.bottleneck) - branch.diameter.dot(&heading);
            let limit = by_bottleneck.min(union.bottleneck * (1.0 + SLACK));
            (2.0 * limit.max(union.bottleneck) >= length)
                .then(|| limit.min(end_box::longest_toward(scope, branch, heading)))
        });
        let range = Interval { low: (length - second?).max(0.0), high: first?.min(length) };
        let start = a.position() + along * a.diameter.dot(&along);
        let sideways = Headings::between([1.0, 2.0].map(|sixths| turned(along, sixths)));
        let headings = sideways.or(sideways.turned(180)).of_any_degree();
        let mut end_box = EndBox::around(start + along * range.low, headings);
        end_box.include(start + along * range.high);
        let end_box = end_box.padded(SLACK * length);
        (range.low <= range.high).then_some(Self { ends, along, length, range, union, end_box })
    }

    pub fn size(&self) -> usize {
        self.union.sites.len()
    }
}

/// Turns a direction anticlockwise by so many sixths of a turn.
fn turned(direction: Vec2, sixths: f64) -> Vec2 {
    direction * (1.5 - sixths) + quarter_turn(direction) * (SQRT_3 / 2.0)
}

/// How far along its ray a branch can go before its sites are better tied on by an edge of this length.
pub(super) fn longest_arm(branch: &Branch, bottleneck: f64) -> f64 {
    branch.reach_for((branch.best_cost + bottleneck) * (1.0 + SLACK))
}

/// A bar and a branch that crosses it. Positions are relative to the equilateral point of that branch.
struct Crossing<'a> {
    sites: &'a Sites,
    bar: &'a Bar,
    parts: [&'a Branch; 3],
    /// The bar's first start, the unit normal toward the bar, and the distance to it.
    start: Vec2,
    normal: Vec2,
    height: f64,
    bottleneck: f64,
}

/// Adds the branches in which the open edge of `c` crosses the bar between `a` and `b`.
pub(super) fn cross_over(scope: &Scope, bar: &Bar, parts: [&Branch; 3], found: &mut Vec<Branch>) {
    let [a, _, c] = parts;
    let start = c.span(a) + bar.along * a.diameter.dot(&bar.along);
    let aside = cross(bar.along, start);
    let (normal, height) = (quarter_turn(bar.along) * aside.signum(), aside.abs());
    let mut crossing =
        Crossing { sites: scope.sites, bar, parts, start, normal, height, bottleneck: 0.0 };
    let Some(range) = crossing.projection_test() else { return };
    let Some(union) = Union::of(scope.sites, &bar.union.sites, &c.sites) else { return };
    crossing.bottleneck = union.bottleneck;
    let price = scope.sites.price;
    let halvings = libm::log2((range.high - range.low) / (FINEST_SHARE * price)).ceil();
    let halvings = halvings.clamp(0.0, MOST_HALVINGS) as u32;
    let Some(range) = range.trimmed(halvings, &|part| crossing.is_pruned(part)) else { return };
    // An arc over a chord of width w lies at most w²/4h beyond it.
    let widest = (4.0 * (1.0 - LEAST_ARM) * price * height).sqrt();
    let count = ((range.high - range.low) / widest).ceil().max(1.0);
    let stop = |step: u32| range.low + (range.high - range.low) * f64::from(step) / count;
    let parts = (0..count as u32).map(|step| Interval { low: stop(step), high: stop(step + 1) });
    found.extend(parts.filter(|&it| !crossing.is_pruned(it)).map(|it| crossing.branch(it, &union)));
}

impl Crossing<'_> {
    fn at(&self, place: f64) -> Vec2 {
        self.start + self.bar.along * place
    }

    /// The place on the bar that is nearest to the equilateral point.
    fn foot(&self) -> f64 {
        -self.start.dot(&self.bar.along)
    }

    /// The ray must lie in its cone. It must also meet the bar at 60° or more, or a link between two neighbours could
    /// take the place of the longer arm.
    fn projection_test(&self) -> Option<Interval> {
        let (mut range, half) = (self.bar.range, self.height / SQRT_3 * (1.0 + 1e3 * SLACK));
        range.keep(Linear(half - self.foot(), 1.0))?;
        range.keep(Linear(half + self.foot(), -1.0))?;
        if let Some([first, last]) = self.parts[2].cone {
            range.keep(Linear(cross(first, self.start), cross(first, self.bar.along)))?;
            range.keep(Linear(cross(self.start, last), cross(self.bar.along, last)))?;
        }
        (self.height > 0.0).then_some(range)
    }

    /// Whether the tests rule out every place in the range.
    fn is_pruned(&self, range: Interval) -> bool {
        let (c, price) = (self.parts[2], self.sites.price);
        let (junction, half) =
            (self.at(range.low.midpoint(range.high)), (range.high - range.low) / 2.0);
        let heading = junction.normalize();
        let third = heading * c.diameter.dot(&heading);
        // Over the range, the junction strays by `half`, and the start of the third arm by `blur`.
        let blur = c.diameter.norm() * half / self.height + SLACK * self.height;
        let nearest = self.at(self.foot().clamp(range.low, range.high)).norm();
        let least_arm = nearest - third.norm() - blur;
        let is_in_lune = |&site: &u32| {
            let at = c.toward(self.sites, site);
            ((at - junction).norm() + half).max((at - third).norm() + blur)
                < least_arm - SLACK * nearest
        };
        if junction.norm() + half + blur < third.norm()
            || least_arm > self.bottleneck * (1.0 + SLACK)
            || nearest > longest_arm(c, self.bottleneck)
            || self.splitting_gain(range, least_arm) > price * (1.0 + 1e3 * SLACK)
        {
            return true;
        }
        // Moving the junction to the far end of an arm saves its price, if a node lies there.
        let [a, b] = [self.start, self.at(self.bar.length)];
        let sideways = (a - third).norm() + (b - third).norm() - self.bar.length + 2.0 * blur;
        let along =
            |end: Vec2| (end - third).norm() + (end - junction).norm() + half + blur - least_arm;
        let losses = [along(a), along(b), sideways].into_iter().zip(self.parts);
        let mut at_nodes = losses.filter(|(_, part)| part.shape.last() != Some(&CROSS));
        at_nodes.any(|(loss, _)| loss < price * (1.0 - 1e3 * SLACK))
            || self.sites.neighbours(c.near).iter().chain([&c.near]).any(is_in_lune)
    }

    /// The least that a further Steiner point saves, between the third arm and one half of the bar.
    fn splitting_gain(&self, range: Interval, third: f64) -> f64 {
        let gain = |arm: f64, widest: Vec2, toward: f64| {
            let (cosine, third) =
                (toward * widest.normalize().dot(&self.bar.along), third.max(0.0));
            let turned = (cosine - SQRT_3 * (1.0 - cosine * cosine).sqrt()) / 2.0;
            arm + third - (arm * arm + third * third - 2.0 * arm * third * turned).sqrt()
        };
        let toward_first = gain(range.low, self.at(range.low), 1.0);
        toward_first.max(gain(self.bar.length - range.high, self.at(range.high), -1.0))
    }

    fn branch(&self, range: Interval, union: &Union) -> Branch {
        let (sites, [a, b, c]) = (self.sites, self.parts);
        let margin = SLACK * self.height;
        let [low, high] = [range.low - margin, range.high + margin].map(|it| it - self.foot());
        let mut cone =
            [low, high].map(|it| (self.normal * self.height + self.bar.along * it).normalize());
        if cross(self.normal, self.bar.along) < 0.0 {
            cone.reverse();
        }
        let origin = sites.point(union.sites[0]);
        let eq_point = c.eq_point + (c.origin - origin);
        let by_parts = a.best_cost + b.best_cost + self.bar.union.bottleneck;
        let across = a.span(b).norm() + a.surcharge + b.surcharge;
        let best_cost = by_parts.min(across) + c.best_cost + union.bottleneck;
        let ahead = self.at(range.low.midpoint(range.high)) + self.normal * union.bottleneck / 2.0;
        Branch {
            eq_point,
            origin,
            diameter: self.normal * (self.height - low * high / self.height)
                + self.bar.along * (low + high),
            cone: Some(cone),
            surcharge: across + c.surcharge + sites.price,
            spanning_cost: union.spanning_cost,
            best_cost: best_cost.min(union.spanning_cost),
            larger_child: self.parts.iter().map(|part| part.sites.len()).fold(0, usize::max),
            sites: union.sites.clone(),
            shape: self.parts.iter().flat_map(|part| part.shape.clone()).chain([CROSS]).collect(),
            ..Branch::terminal(
                sites,
                sites.nearest(c.position() + ahead, c.near),
                EndBox::default(),
            )
        }
    }
}
