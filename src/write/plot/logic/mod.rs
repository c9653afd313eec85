//! Pictures of logic, schedules and the whole-chip flow, as SVG files.

mod flow;
mod scale;
mod schedule;
mod sheet;

pub(crate) use flow::flow_svg;
pub(crate) use scale::scale_svg;
pub(crate) use schedule::schedule_svg;
