//! Four numbers that one SIMD instruction works on: SSE2 or NEON natively, `simd128` in wasm.
//!
//! Only operations that IEEE 754 defines exactly are used on them, so every target gives the same bits.

pub(crate) type Lanes = wide::f32x4;

/// The result of comparing [`Lanes`]: all bits set where the comparison holds.
pub(crate) type Mask = Lanes;

pub(crate) const LANES: usize = 4;
pub(crate) const ALL: Mask = splat(f32::from_bits(u32::MAX));

#[inline(always)]
pub(crate) const fn splat(value: f32) -> Lanes {
    Lanes::splat(value)
}

#[inline]
pub(crate) fn by_lane(value: impl Fn(usize) -> f64) -> Lanes {
    Lanes::from_array([value(0) as f32, value(1) as f32, value(2) as f32, value(3) as f32])
}

#[inline(always)]
pub(crate) fn lane(lanes: Lanes, index: usize) -> f64 {
    lanes.as_array()[index].into()
}

#[inline(always)]
pub(crate) fn holds(mask: Mask, index: usize) -> bool {
    mask.to_bitmask() >> index & 1 == 1
}

/// What code can compute with that serves both one exact number and four at once.
pub(crate) trait Number:
    Copy
    + Default
    + std::ops::Add<Output = Self>
    + std::ops::Mul<Output = Self>
    + std::ops::Div<Output = Self>
    + std::ops::AddAssign
{
    fn of(value: f64) -> Self;
}

impl Number for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }
}

impl Number for Lanes {
    #[inline(always)]
    fn of(value: f64) -> Self {
        splat(value as f32)
    }
}
