//! The choice of a back end at run time.

use std::sync::OnceLock;

use super::portable::Portable;
use super::traits::Simd;
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512};

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Isa {
    /// What the compiler's target guarantees: SSE2 or NEON by default.
    Portable(Portable),
    /// AVX2 with FMA.
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    /// AVX-512F.
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Isa {
    /// Every instruction set that can run here, from the narrowest to the widest.
    pub fn available() -> Vec<Self> {
        let detected = [
            Some(Self::Portable(Portable)),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Self::Avx512),
        ];
        detected.into_iter().flatten().collect()
    }

    /// The widest instruction set, or the available one that the variable `ARAGO_SIMD` names.
    pub fn best() -> Self {
        static BEST: OnceLock<Isa> = OnceLock::new();
        *BEST.get_or_init(|| {
            let available = Self::available();
            let widest = available[available.len() - 1];
            let wanted = std::env::var("ARAGO_SIMD").unwrap_or_default();
            let named = available.into_iter().find(|isa| isa.name() == wanted);
            named.unwrap_or(widest)
        })
    }

    /// The numbers in one of its vectors.
    #[doc(hidden)]
    #[inline]
    pub fn lanes(self) -> usize {
        match self {
            Self::Portable(_) => Portable::LANES,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => Avx2::LANES,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => Avx512::LANES,
        }
    }

    /// `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable(_) => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
        }
    }
}

/// Evaluates an expression with `simd` bound to the back end of an [`Isa`], compiled for it.
#[macro_export]
macro_rules! vectorize {
    ($isa:expr, |$simd:ident| $body:expr) => {
        match $isa {
            $crate::Isa::Portable($simd) => $crate::Simd::enable(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::Isa::Avx2($simd) => $crate::Simd::enable(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::Isa::Avx512($simd) => $crate::Simd::enable(
                $simd,
                #[inline(always)]
                || $body,
            ),
        }
    };
}
