//! What standard error shows during a run: warnings, and on a terminal a progress bar for a long one.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use voltree::unstable::Remark;

use crate::summary::printable;

const STEPS: f64 = 1000.0;
const QUIET_START: Duration = Duration::from_millis(500);

pub struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{msg:24} {bar:30} {percent:>3} %")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(ProgressBar::new(STEPS as u64).with_style(style))
    }
}

impl voltree::Observer for Bar {
    fn remark(&mut self, remark: &Remark) {
        eprintln!("warning: {}", printable(&remark.text));
    }

    fn progress(&mut self, stage: &str, fraction: f64) {
        if self.0.elapsed() > QUIET_START {
            self.0.set_message(stage.to_owned());
            self.0.set_position((fraction * STEPS) as u64);
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
