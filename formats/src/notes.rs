//! What a user should know about how shapes were read.

use std::cell::{Cell, RefCell};

/// Further notes, and further shapes in one note, are only counted.
const NOTES: usize = 100;
const SUBJECTS: usize = 4;

/// Collects notes, and joins those that say the same of several shapes.
#[derive(Default)]
pub(crate) struct Notes {
    notes: RefCell<Vec<Note>>,
    dropped: Cell<usize>,
    /// Each length unit in use, with the first file that has it.
    units: RefCell<Vec<(String, String)>>,
}

struct Note {
    file: String,
    text: String,
    subjects: Vec<String>,
    unnamed: usize,
}

impl Notes {
    pub(crate) fn on_file(&self, file: &str, text: String) {
        self.update(file, text, |_| {});
    }

    pub(crate) fn about(&self, file: &str, subject: impl FnOnce() -> String, text: String) {
        self.update(file, text, |note| match (note.subjects.len() < SUBJECTS).then(subject) {
            Some(subject) if note.subjects.contains(&subject) => {}
            Some(subject) => note.subjects.push(subject),
            None => note.unnamed += 1,
        });
    }

    pub(crate) fn use_unit(&self, file: &str, unit: &str) {
        let mut units = self.units.borrow_mut();
        if units.len() < NOTES && units.iter().all(|(known, _)| known != unit) {
            units.push((unit.to_owned(), file.to_owned()));
        }
    }

    pub(crate) fn sentences(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        if let units @ [_, _, ..] = &self.units.borrow()[..] {
            let units: Vec<String> = units.iter().map(|(unit, file)| format!("{unit} in {file}")).collect();
            sentences.push(format!("the length units differ ({}), and no number is converted", units.join(", ")));
        }
        for Note { file, text, subjects, unnamed } in self.notes.borrow().iter() {
            let subjects =
                subjects.join(", ") + &if *unnamed > 0 { format!(" and {unnamed} more") } else { String::new() };
            let parts = [file, &subjects, text].map(String::as_str).into_iter().filter(|part| !part.is_empty());
            sentences.push(parts.collect::<Vec<_>>().join(": "));
        }
        if self.dropped.get() > 0 {
            sentences.push(format!("{} more notes are left out; `verispline inspect` lists all", self.dropped.get()));
        }
        sentences
    }

    fn update(&self, file: &str, text: String, change: impl FnOnce(&mut Note)) {
        let mut notes = self.notes.borrow_mut();
        match notes.iter().position(|note| note.text == text && note.file == file) {
            Some(index) => change(&mut notes[index]),
            None if notes.len() == NOTES => self.dropped.set(self.dropped.get() + 1),
            None => {
                let mut note = Note { file: file.to_owned(), text, subjects: Vec::new(), unnamed: 0 };
                change(&mut note);
                notes.push(note);
            }
        }
    }
}
