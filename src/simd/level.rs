//! Chooses an instruction set at run time, and runs kernels with it.

#[cfg(target_arch = "x86_64")]
use super::avx2::Avx2;
#[cfg(target_arch = "x86_64")]
use super::avx512::Avx512;
use super::isa::{Isa, Kernel};
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
use super::neon::Neon;
use super::portable::Portable;
use std::sync::OnceLock;

/// An instruction set that this CPU is known to have.
#[derive(Clone, Copy, Debug)]
pub enum Level {
    Portable,
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Level {
    /// The values of `SGREP_SIMD`, from the narrowest to the widest. No CPU has them all.
    pub const NAMES: [&str; 4] = ["portable", "neon", "avx2", "avx512"];

    /// Every level that can run here, from the narrowest to the widest.
    pub fn available() -> Vec<Level> {
        let levels = [
            Some(Level::Portable),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Some(Level::Neon),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Level::Avx512),
        ];
        levels.into_iter().flatten().collect()
    }

    /// The best level that the CPU and `SGREP_SIMD` allow.
    pub fn best() -> Level {
        static BEST: OnceLock<Level> = OnceLock::new();
        *BEST.get_or_init(Level::detect_best)
    }

    fn detect_best() -> Level {
        let cap = std::env::var("SGREP_SIMD").unwrap_or_default();
        let mut levels = Level::available();
        if let Some(highest) = Level::NAMES.iter().position(|name| *name == cap) {
            levels.retain(|level| Level::NAMES[..=highest].contains(&level.name()));
        }
        levels.pop().unwrap_or(Level::Portable)
    }

    /// The name that `SGREP_SIMD` and `--explain` use.
    pub fn name(self) -> &'static str {
        match self {
            Level::Portable => "portable",
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Level::Neon => "neon",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(_) => "avx512",
        }
    }

    /// Runs scalar code with this level's target features, such as POPCNT and BMI2. `work` must be
    /// `#[inline(always)]`, and so must its hot callees.
    #[inline]
    pub fn with_bit_instructions<T>(self, work: impl FnOnce() -> T) -> T {
        struct Work<F>(F);
        impl<T, F: FnOnce() -> T> Kernel for Work<F> {
            type Output = T;

            #[inline(always)]
            fn run<I: Isa>(self, _: I) -> T {
                (self.0)()
            }
        }
        self.run(Work(work))
    }

    /// Runs the copy of `kernel` that was compiled for this instruction set.
    #[inline]
    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Level::Portable => kernel.run(Portable),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Level::Neon => kernel.run(Neon),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(isa) => isa.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(isa) => isa.run(kernel),
        }
    }
}
