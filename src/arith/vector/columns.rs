//! A table of doubles stored by columns, which kernels fill and read a vector at a time.

use crate::arith::vector::{MAX_LANES, Mask, Vector};

/// Doubles in a cache line. A vector that straddles two lines costs two accesses.
const LINE: usize = 8;

/// Rows of `N` doubles. It grows as needed.
pub(crate) struct Columns<const N: usize> {
    cells: Vec<f64>,
    /// Where the first column starts: at a cache line.
    origin: usize,
    /// The distance between columns: an odd number of lines, so they fall in different cache sets.
    stride: usize,
    len: usize,
    taken: usize,
}

impl<const N: usize> Default for Columns<N> {
    fn default() -> Self {
        Self { cells: Vec::new(), origin: 0, stride: 0, len: 0, taken: 0 }
    }
}

impl<const N: usize> Columns<N> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Sets the number of rows. New rows hold anything.
    #[inline(always)]
    pub fn resize(&mut self, len: usize) {
        self.reserve(len);
        self.len = len;
    }

    #[inline(always)]
    pub fn column(&self, column: usize) -> &[f64] {
        &self.cells[self.origin + column * self.stride..][..self.len]
    }

    #[inline(always)]
    pub fn columns_mut(&mut self) -> [&mut [f64]; N] {
        let mut columns = self.rows_mut(0, self.len);
        std::array::from_fn(|_| columns.next().unwrap_or_default())
    }

    /// The rows from `row` on, one a lane.
    #[inline(always)]
    pub fn load<V: Vector>(&self, row: usize) -> [V; N] {
        let (start, mut vectors) = (self.start_of(row, V::LANES), [V::zero(); N]);
        for (column, vector) in vectors.iter_mut().enumerate() {
            let at = start + column * self.stride;
            // SAFETY: `start_of` has checked that the rows lie within every column.
            *vector = V::load(unsafe { self.cells.get_unchecked(at..at + V::LANES) });
        }
        vectors
    }

    #[inline(always)]
    pub fn store<V: Vector>(&mut self, row: usize, vectors: [V; N]) {
        for (column, cells) in self.rows_mut(row, V::LANES).enumerate() {
            vectors[column].store(cells);
        }
    }

    #[inline(always)]
    pub fn store_column<V: Vector>(&mut self, column: usize, row: usize, vector: V) {
        vector.store(self.rows_mut(row, V::LANES).nth(column).expect("the column exists"));
    }

    #[inline(always)]
    pub fn push(&mut self, row: [f64; N]) {
        self.push_selected(true, row);
    }

    /// Appends the lanes in `mask` as rows.
    #[inline(always)]
    pub fn push_selected<V: Vector>(&mut self, mask: V::Mask, vectors: [V; N]) {
        self.reserve(self.len + V::LANES);
        self.store_selected(self.len, mask, vectors);
        self.len += mask.count();
    }

    /// Takes the oldest rows not yet taken, if there are enough to fill a vector. Call it until it
    /// gives none, which is when the taken rows are removed.
    #[inline(always)]
    pub fn take<V: Vector>(&mut self) -> Option<[V; N]> {
        let row = self.taken;
        if self.len - row >= V::LANES {
            self.taken += V::LANES;
            return Some(self.load(row));
        }
        self.taken = 0;
        self.remove_first(row);
        None
    }

    /// Replaces each whole vector of rows by the selected lanes of what `change` makes of it.
    #[inline(always)]
    pub fn rewrite<V: Vector>(&mut self, mut change: impl FnMut([V; N]) -> (V::Mask, [V; N])) {
        let (len, whole, mut kept) = (self.len, self.len - self.len % V::LANES, 0);
        for row in (0..whole).step_by(V::LANES) {
            let (mask, vectors) = change(self.load(row));
            self.store_selected(kept, mask, vectors);
            kept += mask.count();
        }
        self.rows_mut(0, len).for_each(|column| column.copy_within(whole.., kept));
        self.len = kept + len - whole;
    }

    #[inline(always)]
    fn store_selected<V: Vector>(&mut self, row: usize, mask: V::Mask, vectors: [V; N]) {
        for (column, cells) in self.rows_mut(row, V::LANES).enumerate() {
            vectors[column].store_selected(mask, cells);
        }
    }

    /// Removes the oldest rows.
    pub fn remove_first(&mut self, rows: usize) {
        let len = self.len;
        if rows > 0 {
            self.rows_mut(0, len).for_each(|column| column.copy_within(rows.., 0));
            self.len -= rows;
        }
    }

    /// Appends copies of `filler` until the rows fill whole vectors.
    #[inline(always)]
    pub fn pad<V: Vector>(&mut self, filler: [f64; N]) {
        V::compiled(
            #[inline(always)]
            || self.pad_lanes::<V>(filler),
        );
    }

    #[inline(always)]
    fn pad_lanes<V: Vector>(&mut self, filler: [f64; N]) {
        let (len, mut vectors) = (self.len, [V::zero(); N]);
        for (vector, value) in vectors.iter_mut().zip(filler) {
            *vector = V::splat(value);
        }
        self.reserve(len + V::LANES);
        self.store(len, vectors);
        self.len = len.next_multiple_of(V::LANES);
    }

    /// One check for all columns: `cells` holds `origin + N * stride` doubles.
    #[inline(always)]
    fn start_of(&self, row: usize, rows: usize) -> usize {
        assert!(row <= self.stride && rows <= self.stride - row);
        self.origin + row
    }

    /// Some rows of each column.
    #[inline(always)]
    fn rows_mut(&mut self, row: usize, rows: usize) -> impl Iterator<Item = &mut [f64]> {
        let (start, stride, cells) =
            (self.start_of(row, rows), self.stride, self.cells.as_mut_ptr());
        // SAFETY: `start_of` has checked that the rows lie within every column, and columns do not
        // overlap.
        (0..N).map(move |column| unsafe {
            std::slice::from_raw_parts_mut(cells.add(start + column * stride), rows)
        })
    }

    #[inline(always)]
    fn reserve(&mut self, rows: usize) {
        if rows > self.stride {
            self.grow(rows);
        }
    }

    #[cold]
    fn grow(&mut self, rows: usize) {
        let stride = (rows + MAX_LANES).next_power_of_two() + 5 * LINE;
        let mut cells = vec![0.0; N * stride + LINE];
        let origin = cells.as_ptr().addr().wrapping_neg() / size_of::<f64>() % LINE;
        for column in 0..N {
            cells[origin + column * stride..][..self.len].copy_from_slice(self.column(column));
        }
        (self.cells, self.origin, self.stride) = (cells, origin, stride);
    }
}
