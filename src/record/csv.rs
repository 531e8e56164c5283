//! CSV that spreadsheets open right, and never run.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    /// Commas between cells, and decimal points.
    Comma,
    /// Semicolons between cells, and decimal commas.
    Semicolon,
}

pub struct Sheet {
    writer: csv_core::Writer,
    dialect: Dialect,
    pub bytes: Vec<u8>,
    pub rows: usize,
    row_begun: bool,
}

impl Sheet {
    pub fn new(dialect: Dialect) -> Self {
        let delimiter = if dialect == Dialect::Comma { b',' } else { b';' };
        let writer = csv_core::WriterBuilder::new()
            .delimiter(delimiter)
            .terminator(csv_core::Terminator::CRLF)
            .build();
        // Without the byte-order mark, Excel takes UTF-8 for its own code page.
        Self { writer, dialect, bytes: "\u{feff}".into(), rows: 0, row_begun: false }
    }

    fn write(&mut self, room: usize, write: impl FnOnce(&mut csv_core::Writer, &mut [u8]) -> usize) {
        let start = self.bytes.len();
        self.bytes.resize(start + room, 0);
        let written = write(&mut self.writer, &mut self.bytes[start..]);
        self.bytes.truncate(start + written);
    }

    pub fn cell(&mut self, text: &str) {
        if std::mem::replace(&mut self.row_begun, true) {
            self.write(4, |writer, room| writer.delimiter(room).1);
        }
        self.write(2 * text.len() + 2, |writer, room| writer.field(text.as_bytes(), room).2);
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
        self.write(6, |writer, room| writer.terminator(room).1);
        (self.rows, self.row_begun) = (self.rows + 1, false);
    }
}
