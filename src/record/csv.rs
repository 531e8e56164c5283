//! CSV that spreadsheets open right, and never run.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    /// Commas between cells, and decimal points.
    Comma,
    /// Semicolons between cells, and decimal commas.
    Semicolon,
}

pub struct Sheet {
    writer: csv::Writer<Vec<u8>>,
    dialect: Dialect,
    row: csv::StringRecord,
    pub rows: usize,
}

impl Sheet {
    pub fn new(dialect: Dialect) -> Self {
        // Without the byte-order mark, Excel takes UTF-8 for its own code page.
        let writer = csv::WriterBuilder::new()
            .delimiter(if dialect == Dialect::Comma { b',' } else { b';' })
            .terminator(csv::Terminator::CRLF)
            .flexible(true)
            .from_writer("\u{feff}".into());
        Self { writer, dialect, row: csv::StringRecord::new(), rows: 0 }
    }

    /// In bytes, but for the last few rows.
    pub fn size(&self) -> usize {
        self.writer.get_ref().len()
    }

    pub fn finish(self) -> Vec<u8> {
        self.writer.into_inner().unwrap_or_default()
    }

    pub fn cell(&mut self, text: &str) {
        self.row.push_field(text);
    }

    /// A spreadsheet runs text that starts like a formula, also after a separator that it guesses wrong.
    pub fn text(&mut self, text: &str) {
        let (mut safe, mut at_start) = (String::new(), true);
        for letter in text.chars() {
            if at_start && "=+-@".contains(letter) {
                safe.push('\'');
            }
            at_start = ",;\t\r\n".contains(letter) || (at_start && (letter.is_whitespace() || letter == '"'));
            safe.push(letter);
        }
        self.cell(&safe);
    }

    pub fn number(&mut self, number: &str) {
        self.cell(&number.replace('.', if self.dialect == Dialect::Comma { "." } else { "," }));
    }

    pub fn end_row(&mut self) {
        // Writing to memory cannot fail.
        let _ = self.writer.write_record(&self.row);
        self.row.clear();
        self.rows += 1;
    }
}
