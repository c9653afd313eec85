//! Pictures of netlists and schedules.
