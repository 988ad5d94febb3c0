//! Text: byte strings, the rope, edits, undo and encodings.
