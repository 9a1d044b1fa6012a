//! The scale bar under a map.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::amount::Amount;
use super::canvas::{self, Area, Drawn, INK};

/// The bar is at most this many pixels long. It was set by judgement.
const LONGEST: f64 = 220.0;

pub(super) struct ScaleBar {
    pub unit: Option<String>,
}

impl ScaleBar {
    /// The longest round length that is no more than `most`, and its words.
    pub fn up_to(&self, most: f64) -> (f64, String) {
        let amount = Amount::new(most, self.unit.as_deref());
        let round = amount.round_part();
        (most * round.value / amount.value, round.to_string())
    }

    /// Draws it in a strip, from the pixel `left` on, as a dark half and a light one.
    pub fn draw(&self, strip: &Area, left: i32, per_pixel: f64) -> Drawn {
        let (length, words) = self.up_to(LONGEST * per_pixel);
        let (width, middle) =
            ((length / per_pixel).round() as i32, strip.dim_in_pixel().1 as i32 / 2);
        let corners = |width: i32| [(left, middle - 3), (left + width, middle + 3)];
        strip.draw(&Rectangle::new(corners(width / 2), INK.filled()))?;
        strip.draw(&Rectangle::new(corners(width), INK))?;
        canvas::label(strip, "0", (left - 6, middle), HPos::Right)?;
        canvas::label(strip, &words, (left + width + 6, middle), HPos::Left)
    }
}
