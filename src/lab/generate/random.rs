//! Random choices that a seed fixes for good. A crate's generator may change with its version.

/// Steele, Lea and Flood's SplitMix64.
pub struct Random(u64);

impl Random {
    pub fn with_seed(seed: u64) -> Random {
        Random(seed)
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % end as u64) as usize
    }

    /// Removes one of the `items`.
    pub fn take<T>(&mut self, items: &mut Vec<T>) -> T {
        items.remove(self.below(items.len()))
    }

    pub fn shuffled<T>(&mut self, mut items: Vec<T>) -> Vec<T> {
        (0..items.len()).map(|_| self.take(&mut items)).collect()
    }

    /// Joins the `items`, in their order, by a tree of random shape.
    pub fn tree<T: Copy>(&mut self, items: &[T], join: &mut impl FnMut(T, T) -> T) -> T {
        if let [only] = items {
            return *only;
        }
        let (left, right) = items.split_at(1 + self.below(items.len() - 1));
        let (left, right) = (self.tree(left, join), self.tree(right, join));
        join(left, right)
    }
}
