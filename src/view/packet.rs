//! What the page is sent: a header in JSON, and a block of numbers that it points into. As text, the points of a large tree
//! would take longer to write and to read than to find. `page/packet.js` is the other end.

use serde_json::{Value, json};

use crate::report::screen::Trace;

const END_OF_PATH: [f64; 2] = [f64::NAN; 2];
const END_OF_SHAPE: [f64; 2] = [f64::INFINITY; 2];

#[derive(Default)]
pub struct Numbers(Vec<u8>);

impl Numbers {
    /// Adds numbers, and returns what stands for them in the header.
    pub fn add(&mut self, numbers: impl IntoIterator<Item = f64>) -> Value {
        let start = self.0.len();
        numbers.into_iter().for_each(|number| self.0.extend(number.to_le_bytes()));
        json!({ "span": ([start, self.0.len()].map(|it| it / size_of::<f64>())) })
    }

    pub fn add_traces(&mut self, traces: &[Trace]) -> Value {
        let add = |trace: &Trace| {
            let points = trace.shapes.iter().flat_map(|shape| {
                shape
                    .iter()
                    .flat_map(|path| path.iter().chain([&END_OF_PATH]))
                    .chain([&END_OF_SHAPE])
            });
            let mut fields = json!(trace);
            fields["points"] = self.add(points.flatten().copied());
            fields
        };
        traces.iter().map(add).collect()
    }

    /// The lengths of the header and of the numbers, then the header padded to a multiple of eight bytes, and then the numbers.
    pub fn packed_with(&self, header: &Value) -> Vec<u8> {
        let mut text = header.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(size_of::<f64>()), b' ');
        let lengths = [text.len(), self.0.len()].map(|it| (it as f64).to_le_bytes());
        [lengths.as_flattened(), &text, &self.0].concat()
    }
}
