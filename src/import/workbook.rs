//! The sheets of an xlsx workbook.

use super::draft::{MAX_COLUMNS, MAX_UNPACKED, Problem};
use super::sheet::{Sheet, tidy};
use calamine::{Data, Reader, Xlsx};
use std::io::{self, Cursor, Read};

const MAX_SHEETS: usize = 100;

/// Really unpacks, since the sizes that an archive declares may be false.
fn check_size(bytes: &[u8]) -> Result<(), Problem> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|_| Problem::DamagedWorkbook)?;
    let mut room = MAX_UNPACKED;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|_| Problem::DamagedWorkbook)?;
        room.checked_sub(entry.size()).ok_or(Problem::UnpacksTooLarge)?;
        let size =
            io::copy(&mut entry.take(room + 1), &mut io::sink()).map_err(|_| Problem::DamagedWorkbook)?;
        room = room.checked_sub(size).ok_or(Problem::UnpacksTooLarge)?;
    }
    Ok(())
}

fn text_of(value: Data) -> String {
    match value {
        // As the spreadsheet shows it: a computed 0.1 may be stored as 0.10000000000000002.
        Data::Float(number) => format!("{number:.14e}").parse().unwrap_or(number).to_string(),
        // A scale of 1/10 that was taken for a date must not come back as a five-digit number.
        Data::DateTime(_) | Data::DateTimeIso(_) => "(date)".into(),
        other => tidy(&other.to_string()),
    }
}

/// Cell by cell: one stray cell in a far corner must not cost the memory of the whole rectangle.
pub fn read(bytes: &[u8]) -> Result<Vec<Sheet>, Problem> {
    check_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|_| Problem::DamagedWorkbook)?;
    let mut sheets = Vec::new();
    for name in workbook.sheet_names().into_iter().take(MAX_SHEETS) {
        // A chart is a sheet with no cells.
        let Ok(mut cells) = workbook.worksheet_cells_reader(&name) else { continue };
        let (mut sheet, mut line, mut row) = (Sheet { name: tidy(&name), ..Sheet::default() }, 0, Vec::new());
        while let Some(cell) = cells.next_cell().map_err(|_| Problem::DamagedWorkbook)? {
            let ((own_row, column), text) = (cell.get_position(), text_of(cell.get_value().clone().into()));
            let (own_line, column) = ((own_row as usize).saturating_add(1), column as usize);
            if own_line != line {
                sheet.push(std::mem::replace(&mut line, own_line), std::mem::take(&mut row))?;
            }
            if !text.is_empty() {
                row.resize(
                    row.len().max(
                        Some(column).filter(|column| *column < MAX_COLUMNS).ok_or(Problem::TooManyColumns)?
                            + 1,
                    ),
                    String::new(),
                );
                row[column] = text;
            }
        }
        sheet.push(line, row)?;
        sheets.extend(Some(sheet).filter(|sheet| !sheet.rows.is_empty()));
    }
    Ok(sheets)
}
