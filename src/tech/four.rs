//! Four numbers worked on at once. Written out, because a build for size does not unroll loops.

type Four = [f32; 4];

#[inline(always)]
pub(super) fn add(a: Four, b: Four) -> Four {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]]
}

#[inline(always)]
pub(super) fn sub(a: Four, b: Four) -> Four {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]]
}

#[inline(always)]
pub(super) fn times(a: Four, factor: f32) -> Four {
    [a[0] * factor, a[1] * factor, a[2] * factor, a[3] * factor]
}
