//! Works out what each column holds, from its heading and from its cells.

use super::sheet::{Row, Sheet};
use super::{Role, address, data_type, is_among, mentions, scale, words_of};
use meterscope_modbus::Table;

const HEADING_WITHIN: usize = 60;
const SAMPLED: usize = 400;

/// The words of headings, in English, German and Italian. An earlier role wins a heading that fits two.
const HEADINGS: [(Role, &str); 12] = [
    (Role::Formula, "formula formel"),
    (Role::Order, "endian* byteorder wordorder order swap *reihenfolge ordine"),
    (
        Role::Table,
        "function fc funktion* funzione table tabelle tabella registertyp registerart area bereich",
    ),
    (Role::Access, "access zugriff accesso rw writable"),
    (Role::Type, "type* typ datatype datentyp tipo format* encoding"),
    (
        Role::Length,
        "len length size words word bytes count quantity länge laenge größe anzahl worte wörter lunghezza dimensione parole",
    ),
    (
        Role::Scale,
        "scale scaling factor multiplier multiplicator divisor divider gain resolution *faktor skalierung multiplikator teiler auflösung fattore scala moltiplicatore divisore risoluzione peso",
    ),
    (Role::Unit, "unit units uom *einheit unità unita udm um"),
    (
        Role::Name,
        "name label parameter* variable signal measure* tag bezeichnung *größe messwert nome grandezza misura parametro variabile",
    ),
    (
        Role::Description,
        "desc* comment* note notes remark* beschreibung bedeutung kommentar bemerkung* hinweis",
    ),
    (
        Role::Address,
        "add addr* *address reg register* registro registri *adresse adr indirizz* start base hex dec dez",
    ),
    (Role::Offset, "offset versatz"),
];

pub struct Layout {
    /// The index of the heading row, if there is one.
    pub heading: Option<usize>,
    pub roles: Vec<Role>,
}

/// `Some(None)` for coils and discrete inputs.
pub fn parse_table(cell: &str) -> Option<Option<Table>> {
    let words = words_of(cell);
    let said = |list| mentions(&words, list);
    if said("holding* halte* hr 4x 4xxxx 4xxxxx 3 03 0x03 0x3 03h fc3 fc03") {
        Some(Some(Table::Holding))
    } else if said("coil* discrete spule bobina 0x 1x 1 01 2 02 0x01 0x02 fc1 fc01 fc2 fc02") {
        Some(None)
    } else {
        said("input* eingang* ingress* ir 3x 3xxxx 3xxxxx 4 04 0x04 0x4 04h fc4 fc04")
            .then_some(Some(Table::Input))
    }
}

/// The number in `2`, `2 words` or `4byte`, and whether it says that it counts bytes.
pub fn parse_length(cell: &str) -> Option<(u32, Option<bool>)> {
    let (digits, rest) =
        cell.split_at(cell.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(cell.len()));
    let in_bytes = match rest.trim().to_lowercase().as_str() {
        "" | ".0" | ",0" | ".00" | ",00" => None,
        rest if is_among(rest, "byte* b") => Some(true),
        rest if is_among(rest, "word* wort* wört* reg* parol* w") => Some(false),
        _ => return None,
    };
    Some((digits.parse().ok().filter(|length| *length <= 2000)?, in_bytes))
}

/// The role that a heading names, and whether it names nothing else.
fn named_role(heading: &str) -> Option<(Role, bool)> {
    // Programs' own flags, such as isScale, are no columns of a map.
    let words = Some(words_of(heading))
        .filter(|words| words.len() <= 6 && words.first().is_some_and(|first| first != "is"))?;
    let joined = words.concat();
    let by_whole = HEADINGS.iter().find(|(_, names)| is_among(&joined, names));
    by_whole
        .or_else(|| HEADINGS.iter().find(|(_, names)| mentions(&words, names)))
        .map(|(role, _)| (*role, by_whole.is_some()))
}

fn is_address(cell: &str) -> bool {
    address::parse(cell, false).is_some() || address::is_bare_hex(cell)
}

fn fits(role: Role, cell: &str) -> bool {
    match role {
        Role::Address => is_address(cell),
        Role::Type => data_type::parse(cell).is_some(),
        Role::Length => parse_length(cell).is_some(),
        Role::Unit => scale::known_unit(scale::split_unit(cell).1).is_some(),
        Role::Scale => scale::parse_factor(cell).is_some(),
        Role::Table => parse_table(cell).is_some(),
        Role::Order => data_type::parse_order(cell).is_some(),
        Role::Name | Role::Description => cell.chars().filter(|letter| letter.is_alphabetic()).count() > 1,
        Role::Offset | Role::Access | Role::Formula | Role::Ignored => true,
    }
}

/// How well a column suits a role. Zero is not at all.
fn score(role: Role, named: Option<(Role, bool)>, cells: &[&str], row_count: usize) -> usize {
    let percent = |wanted: &dyn Fn(&str) -> bool| {
        100 * cells.iter().filter(|cell| wanted(cell)).count() / cells.len().max(1)
    };
    let (fitting, filled) = (percent(&|cell| fits(role, cell)), 100 * cells.len() / row_count.max(1));
    let distinct = 100 * (0..cells.len()).filter(|index| !cells[..*index].contains(&cells[*index])).count()
        / cells.len().max(1);
    let has_letters = percent(&|cell| cell.contains(char::is_alphabetic)) > 50;
    let by_heading = match (named, role) {
        (Some((named, exact)), _) if named == role => Some(300 + 20 * usize::from(exact)),
        // Some maps call the address "offset", or have a description in place of a name.
        (Some((Role::Offset, _)), Role::Address) | (Some((Role::Description, _)), Role::Name) => Some(150),
        _ => None,
    };
    match (by_heading, role) {
        // Where these cannot be read, the rows must be turned down and not taken without them.
        (Some(bonus), Role::Scale | Role::Offset | Role::Formula | Role::Access | Role::Unit) => {
            bonus + fitting / 4
        }
        (Some(bonus), _) if fitting >= 30 => {
            bonus + fitting / 4 + filled / 2 + if role == Role::Address { distinct / 4 } else { 0 }
        }
        (Some(_), Role::Type) => 50,
        (_, Role::Type | Role::Order) if fitting >= 60 => 200 + fitting / 4,
        (_, Role::Table) if fitting >= 90 && filled >= 50 && has_letters && distinct < 70 => 190,
        (_, Role::Unit) if fitting >= 40 => 180,
        (_, Role::Address) if fitting >= 70 && distinct >= 70 && named.is_none() => {
            100 + fitting / 4 + filled / 4 - 30 * usize::from(counts_rows(cells))
        }
        (_, Role::Name) if fitting >= 70 && distinct >= 50 => 60 + filled / 10,
        (_, Role::Length)
            if named.is_none()
                && percent(&|cell| {
                    parse_length(cell).is_some_and(|(length, _)| [1, 2, 4, 8].contains(&length))
                }) >= 90 =>
        {
            55
        }
        (_, Role::Scale) if named.is_none() && fitting >= 80 => 50,
        _ => 0,
    }
}

/// 1, 2, 3 and so on: more likely a row number than an address.
fn counts_rows(cells: &[&str]) -> bool {
    cells.iter().zip(1..).all(|(cell, number)| cell.parse() == Ok(number))
}

fn heading_index(rows: &[Row]) -> Option<usize> {
    let named = |row: &Row| row.cells.iter().filter(|cell| named_role(cell).is_some()).count();
    let is_data = |row: &Row| row.cells.len() > 1 && row.cells.iter().any(|cell| is_address(cell));
    let before_data = rows.iter().take(HEADING_WITHIN).enumerate().filter(|(_, row)| !is_data(row));
    before_data
        .map(|(index, row)| (named(row), index))
        .filter(|(named, _)| *named >= 2)
        .min_by_key(|(named, index)| (usize::MAX - named, *index))
        .map(|(_, index)| index)
}

pub fn detect(sheet: &Sheet) -> Layout {
    let heading = heading_index(&sheet.rows);
    let width = sheet.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let body = sheet.rows.iter().skip(heading.map_or(0, |index| index + 1));
    let rows: Vec<_> = body
        .filter(|row| row.cells.iter().filter(|cell| !cell.is_empty()).count() > 1)
        .take(SAMPLED)
        .collect();
    let mut candidates = Vec::new();
    for column in 0..width {
        let title = heading.map_or("", |index| sheet.rows[index].cell(column));
        let cells: Vec<_> =
            rows.iter().map(|row| row.cell(column)).filter(|cell| !scale::is_blank(cell)).collect();
        // A number under a heading that we do not know, such as "Default", is not ours to use.
        let named = named_role(title).or((!title.is_empty()).then_some((Role::Ignored, true)));
        let scores =
            HEADINGS.iter().map(|(role, _)| (score(*role, named, &cells, rows.len()), column, *role));
        candidates.extend(scores.filter(|(score, ..)| *score > 0 && !cells.is_empty()));
    }
    candidates.sort_by_key(|(score, column, _)| (usize::MAX - score, *column));
    let mut roles = vec![Role::Ignored; width];
    for (_, column, role) in candidates {
        if roles[column] == Role::Ignored && !roles.contains(&role) {
            roles[column] = role;
        }
    }
    Layout { heading, roles }
}
