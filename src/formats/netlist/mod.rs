//! Gate-level netlists.
