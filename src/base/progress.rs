//! How a long computation keeps its caller informed.

/// Hears from a method while it runs. It cannot change what the method returns.
///
/// `Draft` is an early answer that the method may offer as a preview.
pub(crate) trait Progress<Draft = ()> {
    /// `fraction` runs from 0 to 1 within each `stage`.
    fn report(&mut self, _stage: &str, _fraction: f64) {}

    /// Adds a sentence to the result's notes.
    fn note(&mut self, _note: String) {}

    /// Making a draft costs time, so a method asks this first.
    fn wants_preview(&mut self) -> bool {
        false
    }

    fn preview(&mut self, _draft: Draft) {}
}

/// For a caller that does not listen.
impl<Draft> Progress<Draft> for () {}
