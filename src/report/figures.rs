//! The paper's four figures, redrawn.

use std::io;

use super::canvas::{DEEP_BLUE, GREY, INK, Marker, Pen, SLATES};
use super::scene::{Layer, Scene, draw_scenes};
use crate::harness::series::Figure;

pub(super) fn draw(figures: &[Figure]) -> io::Result<String> {
    draw_scenes(&figures.iter().map(scene).collect::<Vec<_>>(), (480, 400)).map(|(svg, _)| svg)
}

fn scene(figure: &Figure) -> Scene {
    let (start, end) = (&figure.path[0], &figure.path[figure.path.len() - 1]);
    let optimum = &figure.optimum;
    let on_the_way = &figure.path[..figure.path.len() - 1];
    let terminals = on_the_way.iter().flat_map(|tree| tree.terminals().to_vec());
    let estimates = on_the_way.iter().flat_map(|tree| tree.steiner().to_vec());
    let layers = vec![
        Layer::edges(
            "tree before",
            Pen { dashed: true, ..Pen::line(GREY, 1) },
            start,
            start.edges(),
        ),
        Layer::edges("shortest tree after", Pen::line(SLATES[1], 4), optimum, optimum.edges()),
        Layer::edges("first order", Pen::line(DEEP_BLUE, 2), end, end.edges()),
        Layer::points("terminal on the way", Pen::marks(GREY, Marker::Disc, 3), terminals),
        Layer::points("estimate on the way", Pen::marks(DEEP_BLUE, Marker::Diamond, 3), estimates),
        Layer::points("terminal", Pen::marks(INK, Marker::Disc, 5), end.terminals().to_vec()),
        Layer::points(
            "exact Steiner point",
            Pen::marks(SLATES[1], Marker::Ring, 8),
            optimum.steiner().to_vec(),
        ),
        Layer::points(
            "estimated Steiner point",
            Pen::marks(DEEP_BLUE, Marker::Triangle, 4),
            end.steiner().to_vec(),
        ),
    ];
    Scene {
        title: format!("Figure {}", figure.title),
        axes: ["x", "y"].map(String::from),
        layers,
        ..Scene::default()
    }
}
