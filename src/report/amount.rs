//! Numbers and lengths as a person writes them.

/// From this many feet on, a length is given in miles.
const MOST_FEET: f64 = 10_000.0;

pub(crate) fn significant(value: f64, digits: usize) -> String {
    let exponent = if value == 0.0 { 0 } else { value.abs().log10().floor() as i32 };
    if (-4..12).contains(&exponent) {
        format!("{value:.*}", (digits as i32 - 1 - exponent).max(0) as usize)
    } else {
        format!("{value:.*e}", digits - 1)
    }
}

/// A length in the unit that suits its size.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Amount<'a> {
    pub value: f64,
    unit: Option<&'a str>,
}

impl<'a> Amount<'a> {
    pub fn new(value: f64, unit: Option<&'a str>) -> Self {
        let (value, unit) = match (unit, value.abs()) {
            (Some("mm"), 1e3..) => return Self::new(value / 1e3, Some("m")),
            (Some("cm"), 1e2..) => return Self::new(value / 1e2, Some("m")),
            (Some("m"), 1e3..) => (value / 1e3, Some("km")),
            (Some("km"), ..1.0) => (value * 1e3, Some("m")),
            (Some("ft" | "US survey ft"), MOST_FEET..) => (value / 5280.0, Some("mi")),
            _ => (value, unit),
        };
        Self { value, unit }
    }

    /// The greatest of 1, 2, 5, 10, 20, … in its unit that is no more.
    pub fn round_part(self) -> Self {
        let power = libm::exp10(libm::log10(self.value).floor());
        let digit = [5.0, 2.0].into_iter().find(|digit| digit * power <= self.value);
        Self { value: digit.unwrap_or(1.0) * power, ..self }
    }

    /// It is cut to three digits, so that printing never overstates it.
    pub fn floored(self) -> Self {
        let step = libm::exp10(libm::log10(self.value).floor() - 2.0);
        Self {
            value: if self.value > 0.0 { (self.value / step).floor() * step } else { 0.0 },
            ..self
        }
    }

    pub fn with_digits(self, digits: usize) -> String {
        let number = significant(self.value, digits);
        let has_spare_zeros = number.contains('.') && !number.contains('e');
        let number = if has_spare_zeros {
            number.trim_end_matches('0').trim_end_matches('.')
        } else {
            &number
        };
        self.unit.map_or(number.to_owned(), |unit| format!("{number} {unit}"))
    }
}

impl std::fmt::Display for Amount<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let is_short =
            matches!(self.unit, Some("m" | "ft" | "US survey ft")) && self.value.abs() < 100.0;
        out.write_str(&self.with_digits(if is_short { 3 } else { 4 }))
    }
}

#[cfg(test)]
mod tests {
    use super::Amount;

    #[test]
    fn lengths_read_as_people_write_them() {
        for (value, unit, text) in [
            (849_201.049_8, Some("m"), "849.2 km"),
            (849.201, Some("m"), "849.2 m"),
            (65.234, Some("m"), "65.2 m"),
            (2000.0, Some("m"), "2 km"),
            (0.0, Some("m"), "0 m"),
            (0.25, Some("km"), "250 m"),
            (2.5e6, Some("mm"), "2.5 km"),
            (26_400.0, Some("ft"), "5 mi"),
            (1.931_851_6, None, "1.932"),
            (161_758.842, None, "161759"),
        ] {
            assert_eq!(Amount::new(value, unit).to_string(), text);
        }
        assert_eq!(Amount::new(12_399.0, Some("m")).floored().to_string(), "12.3 km");
        assert_eq!(Amount::new(47_000.0, Some("m")).round_part().to_string(), "20 km");
    }
}
