//! What the x86 back ends share.

/// The arithmetic operators of an x86 vector type, from the names of its intrinsics.
macro_rules! operators {
    ($vector:ty: $($name:ident $method:ident $intrinsic:ident),*) => {$(
        impl std::ops::$name for $vector {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: a vector exists only if its instruction set was detected.
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    )*};
}
pub(super) use operators;
