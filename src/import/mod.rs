//! From a register map, as people keep them, to a profile.
//!
//! All but `draft` runs only in the spreadsheet reader, a module of its own that loads on demand.

mod address;
mod columns;
mod data_type;
mod document;
mod draft;
mod interpret;
mod places;
mod row;
mod scale;
mod sheet;
mod suggest;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod workbook;

pub use draft::{Answer, Choices, Draft, MAX_BYTES, MAX_ROWS, Problem, Question, Role, Topic};
use meterscope_profiles::Catalog;
pub use places::possible_in;
use sheet::Sheet;

/// Holds a file's sheets while the user makes up their mind.
#[derive(Default)]
pub struct Importer {
    sheets: Vec<Sheet>,
}

impl Importer {
    pub fn load(bytes: &[u8]) -> Result<Self, Problem> {
        let sheets = match bytes {
            _ if bytes.len() > MAX_BYTES => return Err(Problem::TooLarge),
            [b'P', b'K', 3, 4, ..] => workbook::read(bytes)?,
            [0xD0, 0xCF, 0x11, 0xE0, ..] => return Err(Problem::OldWorkbook),
            _ => vec![sheet::read_text(bytes)?],
        };
        if sheets.iter().all(|sheet| sheet.rows.is_empty()) {
            Err(Problem::Empty)
        } else {
            Ok(Self { sheets })
        }
    }

    pub fn draft(&self, choices: &Choices) -> Result<Draft, Problem> {
        let has_addresses = |sheet: &Sheet| columns::detect(sheet).roles.contains(&Role::Address);
        let chosen = choices.sheet.or_else(|| self.sheets.iter().position(has_addresses)).unwrap_or(0);
        let mut draft = interpret::draft(self.sheets.get(chosen).ok_or(Problem::Empty)?, choices);
        (draft.sheets, draft.sheet) = (self.sheets.iter().map(|sheet| sheet.name.clone()).collect(), chosen);
        Ok(draft)
    }
}

/// An id for a new profile, made from its name.
pub fn free_id(catalog: &Catalog, name: &str) -> String {
    let words = name.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let stem: String = crate::text::join(words, "-").to_ascii_lowercase().chars().take(32).collect();
    let stem = if stem.is_empty() { "meter".into() } else { stem };
    let mut ids = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
    ids.find(|id| catalog.profile(id).is_none()).unwrap_or_default()
}

/// Lower-case words, split at anything else and at the humps of camelCase.
fn words_of(text: &str) -> Vec<String> {
    let (mut spaced, letters): (String, Vec<char>) = (String::new(), text.chars().take(400).collect());
    for (index, letter) in letters.iter().enumerate() {
        let after_word = index >= 2
            && letters[index - 2..index].iter().all(|before| before.is_alphabetic())
            && letters[index - 1].is_lowercase();
        if letter.is_uppercase() && after_word {
            spaced.push(' ');
        }
        spaced.extend(if letter.is_alphanumeric() { *letter } else { ' ' }.to_lowercase());
    }
    spaced.split_whitespace().map(Into::into).collect()
}

/// Whether a word is in a list such as `volt spannung* *leistung`, where a star matches any letters.
fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|entry| match (entry.strip_prefix('*'), entry.strip_suffix('*')) {
        (Some(_), Some(_)) => word.contains(entry.trim_matches('*')),
        (Some(end), None) => word.ends_with(end),
        (None, Some(start)) => word.starts_with(start),
        (None, None) => word == entry,
    })
}

fn mentions(words: &[String], list: &str) -> bool {
    words.iter().any(|word| is_among(word, list))
}
