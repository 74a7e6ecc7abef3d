//! The order of control points. IGES and IRIT run fastest along the first parameter, and the kernel along the last.

/// Reorders items whose first index runs fastest so that the last does. With `lengths` reversed, it is its own inverse.
pub(super) fn row_major<T: Default>(mut items: Vec<T>, lengths: &[usize]) -> Vec<T> {
    let place = |mut rest: usize| {
        lengths.iter().rev().fold(0, |place, length| {
            let index = rest % length;
            rest /= length;
            place * length + index
        })
    };
    (0..items.len()).map(|target| std::mem::take(&mut items[place(target)])).collect()
}
