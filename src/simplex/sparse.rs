//! Sparse lists and vectors.

/// An index with its coefficient.
pub(crate) type Term = (u32, f64);

/// Smaller entries of a solved vector are rounding.
const DROPPED: f64 = 1e-14;

/// The rows, or the columns, of a sparse matrix.
#[derive(Debug, Clone)]
pub(super) struct Lists {
    starts: Vec<u32>,
    terms: Vec<Term>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], terms: Vec::new() }
    }
}

impl Lists {
    pub fn push(&mut self, list: impl IntoIterator<Item = Term>) {
        self.terms.extend(list);
        self.starts.push(self.terms.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    pub fn of(&self, list: usize) -> &[Term] {
        &self.terms[self.starts[list] as usize..self.starts[list + 1] as usize]
    }

    pub fn renumber(&mut self, numbers: &[u32]) {
        self.terms.iter_mut().for_each(|term| term.0 = numbers[term.0 as usize]);
    }

    /// `width` exceeds every index.
    pub fn transposed(&self, width: usize) -> Self {
        let mut starts = vec![0; width + 2];
        self.terms.iter().for_each(|&(index, _)| starts[index as usize + 2] += 1);
        (2..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut terms = vec![(0, 0.0); self.terms.len()];
        for list in 0..self.len() {
            for &(index, value) in self.of(list) {
                terms[starts[index as usize + 1] as usize] = (list as u32, value);
                starts[index as usize + 1] += 1;
            }
        }
        starts.pop();
        Self { starts, terms }
    }
}

/// A dense vector with a bit for each entry in use, so that a sparse one is walked in order at little
/// more than the cost of its entries.
#[derive(Debug, Clone, Default)]
pub(crate) struct Accumulator {
    values: Vec<f64>,
    in_use: Vec<u64>,
}

impl Accumulator {
    pub fn new(len: usize) -> Self {
        Self { values: vec![0.0; len], in_use: vec![0; len / 64 + 1] }
    }

    pub fn get(&self, index: usize) -> f64 {
        self.values[index]
    }

    pub fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        self.in_use[index / 64] |= 1 << (index % 64);
    }

    pub fn add_scaled(&mut self, terms: &[Term], factor: f64) {
        terms.iter().for_each(|&(index, value)| self.add(index as usize, factor * value));
    }

    /// Zeroes an entry, and returns what it was unless that is only rounding.
    pub fn take(&mut self, index: usize) -> Option<f64> {
        Some(std::mem::take(&mut self.values[index])).filter(|value| value.abs() > DROPPED)
    }

    /// Takes out the entries from the first to the last. `visit` may add later ones.
    pub fn drain_upward(&mut self, mut visit: impl FnMut(&mut Self, usize, f64)) {
        for word in 0..self.in_use.len() {
            while self.in_use[word] != 0 {
                let bit = self.in_use[word].trailing_zeros() as usize;
                self.in_use[word] ^= 1 << bit;
                if let Some(value) = self.take(64 * word + bit) {
                    visit(self, 64 * word + bit, value);
                }
            }
        }
    }

    /// Takes out the entries from the last to the first. `visit` may add earlier ones.
    pub fn drain_downward(&mut self, mut visit: impl FnMut(&mut Self, usize, f64)) {
        for word in (0..self.in_use.len()).rev() {
            while self.in_use[word] != 0 {
                let bit = self.in_use[word].ilog2() as usize;
                self.in_use[word] ^= 1 << bit;
                if let Some(value) = self.take(64 * word + bit) {
                    visit(self, 64 * word + bit, value);
                }
            }
        }
    }

    /// Moves the entries into `terms`, in order.
    pub fn drain_into(&mut self, terms: &mut Vec<Term>) {
        terms.clear();
        self.drain_upward(|_, index, value| terms.push((index as u32, value)));
    }
}
