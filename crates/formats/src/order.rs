//! The two orders in which an array's elements are stored.
//!
//! In row-major order, which is NumPy's and Arago's, the last index runs fastest. In column-major
//! order, which is MATLAB's and Fortran's, the first does.

/// The place in column-major order of the element that has the place `index` in row-major order.
#[inline]
pub fn column_major(mut index: usize, shape: &[usize]) -> usize {
    // The element's indices are the digits of `index`, with the lengths for bases. Reverse them.
    let mut place = 0;
    for length in shape.iter().rev() {
        place = place * length + index % length;
        index /= length;
    }
    place
}
