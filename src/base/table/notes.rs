//! Notes on single rows, merged so that a million like rows give one note.

/// The further lines that a note lists before it only counts them.
const LISTED_LINES: usize = 4;

struct Note {
    /// The kind of note, and the column that it is about.
    key: (&'static str, usize),
    sentence: String,
    further_lines: Vec<usize>,
    further_count: usize,
}

#[derive(Default)]
pub(super) struct RowNotes(Vec<Note>);

impl RowNotes {
    /// `predicate` follows "Line 7", and is asked for only on the first line with this `key`.
    pub fn add(
        &mut self,
        key: (&'static str, usize),
        line: usize,
        predicate: impl FnOnce() -> String,
    ) {
        let Some(note) = self.0.iter_mut().find(|note| note.key == key) else {
            let sentence = format!("Line {line} {}.", predicate());
            return self.0.push(Note {
                key,
                sentence,
                further_lines: Vec::new(),
                further_count: 0,
            });
        };
        note.further_count += 1;
        if note.further_lines.len() < LISTED_LINES {
            note.further_lines.push(line);
        }
    }

    pub fn sentences(self) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|Note { sentence, further_lines, further_count, .. }| {
            let mut items: Vec<String> = further_lines.iter().map(usize::to_string).collect();
            if further_count > items.len() {
                items.push(format!("{} more", further_count - items.len()));
            }
            match &items[..] {
                [] => sentence,
                [only] => format!("{sentence} The same holds for line {only}."),
                [first @ .., last] => {
                    format!("{sentence} The same holds for lines {} and {last}.", first.join(", "))
                }
            }
        })
    }
}
