//! What ends the program with status 2.

/// A message for the user.
pub type Failure = Box<dyn std::error::Error>;
