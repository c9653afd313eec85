//! Circuit files: SPICE decks, ISPD solutions and Liberty.
