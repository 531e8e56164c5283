//! A whole sheet: what it says by itself, what must be asked, and the profile that follows.

use super::columns::{self, parse_length};
use super::data_type::{self};
use super::document::{profile, register_row};
use super::draft::MAX_ROWS;
use super::places::is_in;
use super::row::{Conventions, Entry, RowReader};
use super::sheet::{Row, Sheet};
use super::suggest::suggest;
use super::{Choices, Draft, Problem, Question, Role, Topic, address, mentions, scale, words_of};
use crate::text::{join, shortened};
use meterscope_profiles::{Measure, Phase, Quantity};
use rust_decimal::Decimal;
use std::collections::BTreeMap;

/// The answers that need no asking, because the file gives them.
fn conventions(rows: &[Row], heading: Option<&Row>, roles: Vec<Role>) -> Conventions {
    let mut conventions = Conventions { roles, ..Conventions::default() };
    let cells =
        |role| rows.iter().map(|row| RowReader::new(row, &conventions, false).cell(role)).collect::<Vec<_>>();
    let title =
        |role| words_of(heading.map_or("", |row| RowReader::new(row, &conventions, false).cell(role)));
    let (addresses, mut answers) = (cells(Role::Address), Vec::new());

    let is_padded = |cell: &&str| {
        cell.len() == 4 && cell.starts_with('0') && cell.bytes().all(|digit| digit.is_ascii_digit())
    };
    let bare_hex = addresses.iter().filter(|cell| address::is_bare_hex(cell)).count();
    if mentions(&title(Role::Address), "hex* esadec*") || bare_hex * 10 > addresses.len() {
        answers.push((Topic::Hex, 1));
    } else if mentions(&title(Role::Address), "dec* dez*")
        || (bare_hex == 0 && !addresses.iter().any(is_padded))
    {
        answers.push((Topic::Hex, 0));
    }
    let numbers: Vec<_> = addresses
        .iter()
        .filter_map(|cell| address::parse(cell, false))
        .map(|address| address.number)
        .collect();
    answers.extend(numbers.contains(&0).then_some((Topic::Base, 0)));
    let classic_from_zero = numbers.iter().any(|number| [30_000, 40_000, 300_000, 400_000].contains(number));

    let in_units = cells(Role::Unit).into_iter().filter_map(|cell| scale::split_unit(cell).0);
    let factors: Vec<_> = cells(Role::Scale).into_iter().filter_map(scale::parse_factor).collect();
    let is_open = |factor: scale::Factor| {
        factor.is_bare && (factor.value.abs() > Decimal::ONE || factor.may_be_thousands)
    };
    let open_in_units = in_units.into_iter().any(is_open);
    if mentions(&title(Role::Scale), "divi* teiler") && !open_in_units {
        answers.push((Topic::Factor, 1));
    } else if !open_in_units
        && (mentions(&title(Role::Scale), "multipl* moltiplic* resolution auflösung risoluzione")
            || !factors.into_iter().any(is_open))
    {
        answers.push((Topic::Factor, 0));
    }

    let doubled = |(length, data_type): (&str, &str)| {
        Some(parse_length(length)?.0 * 8 == data_type::parse(data_type)?.bits?)
    };
    let votes: Vec<_> = cells(Role::Length).into_iter().zip(cells(Role::Type)).filter_map(doubled).collect();
    let lengths_in_bytes = mentions(&title(Role::Length), "byte*")
        || 2 * votes.iter().filter(|vote| **vote).count() > votes.len();
    (conventions.answers, conventions.classic_from_zero, conventions.lengths_in_bytes) =
        (answers, classic_from_zero, lengths_in_bytes);
    conventions
}

/// A usable row.
struct Taken<'a> {
    row: &'a Row,
    among_floats: bool,
    entry: Entry,
    measure: Option<Measure>,
    topics: Vec<Topic>,
}

pub fn draft(sheet: &Sheet, choices: &Choices) -> Draft {
    let layout = columns::detect(sheet);
    let roles = if choices.roles.len() == layout.roles.len() { choices.roles.clone() } else { layout.roles };
    let (titles, rows) = sheet.rows.split_at(layout.heading.map_or(0, |index| index + 1));
    let mut conventions = conventions(rows, titles.last(), roles.clone());
    let unsaid: Vec<_> = Topic::ALL
        .into_iter()
        .filter(|topic| !conventions.answers.iter().any(|(said, _)| said == topic))
        .collect();
    conventions.answers.extend(&choices.answers);
    conventions.most_cells =
        titles.last().filter(|_| sheet.comma_separated).map(|heading| heading.cells.len());

    let (mut draft, mut taken, mut places, mut among_floats) =
        (Draft::default(), Vec::<Taken>::new(), BTreeMap::new(), false);
    let mut registers = 0;
    for (index, row) in sheet.rows.iter().enumerate() {
        let reader = RowReader::new(row, &conventions, among_floats);
        let is_heading = index < titles.len() && reader.address().is_none()
            || titles.last().is_some_and(|heading| heading.cells == row.cells);
        let entry = if is_heading { Err(Problem::Heading) } else { reader.entry() }.and_then(|entry| {
            registers += usize::from(entry.repeats);
            match *places.entry((entry.table, entry.address, entry.bits)).or_insert(row.line) {
                _ if registers > MAX_ROWS => Err(Problem::TooManyRows),
                first if first != row.line => Err(Problem::Repeats(first)),
                _ => Ok(entry),
            }
        });
        match entry {
            Ok(entry) => {
                let is_free = |measure: &Measure| {
                    !taken.iter().any(|other| other.measure == Some(*measure))
                        && !choices.placed.iter().any(|(_, keywords)| *keywords == measure.to_string())
                };
                let measure = match choices.placed.iter().find(|(line, _)| *line == row.line) {
                    Some((_, keywords)) => keywords
                        .parse::<Measure>()
                        .ok()
                        .filter(|measure| is_in(measure.quantity, &entry.unit)),
                    None => suggest(&entry.name, &entry.description, &entry.unit).filter(is_free),
                };
                let measure = measure.filter(|_| entry.is_one_number());
                let topics = unsaid.iter().copied().filter(|topic| reader.depends_on(*topic)).collect();
                taken.push(Taken { row, among_floats, entry, measure, topics });
            }
            Err(problem) => {
                let content = join(row.cells.iter().filter(|cell| !cell.is_empty()), " | ");
                if problem == Problem::Heading
                    && mentions(&words_of(&content), "float* gleitkomma* integer* ganzzahl* inter*")
                {
                    among_floats = mentions(&words_of(&content), "float* gleitkomma*");
                }
                draft.left_out.push((row.line, shortened(&content, 100), problem));
            }
        }
    }

    let is_single_phase = !taken
        .iter()
        .filter_map(|taken| taken.measure)
        .any(|measure| measure.phase != Phase::Total && measure.phase != Phase::L1);
    let mut lines = Vec::new();
    for Taken { row, entry, measure, .. } in &taken {
        for repeat in 0..entry.repeats {
            lines.push(register_row(entry, repeat, *measure));
            draft.lines.push((row.line, entry.is_one_number()));
        }
    }
    draft.profile = profile(&choices.id, &choices.name, is_single_phase, lines);
    draft.questions = unsaid.into_iter().filter_map(|topic| question(topic, &taken, &conventions)).collect();
    let sample = |column| {
        taken
            .iter()
            .map(|taken| taken.row)
            .chain(rows)
            .map(|row| row.cell(column))
            .find(|cell| !cell.is_empty())
            .unwrap_or("")
    };
    let describe = |(column, role)| {
        (shortened(titles.last().map_or("", |row| row.cell(column)), 40), shortened(sample(column), 40), role)
    };
    draft.columns = roles.into_iter().enumerate().map(describe).collect();
    draft
}

/// Asked only if some row depends on it. A voltage tells best, as everyone knows what it should be.
fn question(topic: Topic, taken: &[Taken], conventions: &Conventions) -> Option<Question> {
    let rank = |taken: &&Taken| match taken.measure.map(|measure| measure.quantity) {
        Some(Quantity::Voltage) => 0,
        Some(Quantity::Frequency) => 1,
        Some(_) => 2,
        None => 3,
    };
    let telling = taken.iter().filter(|taken| taken.topics.contains(&topic)).min_by_key(rank)?;
    let trial = |option| {
        let mut conventions = conventions.clone();
        conventions.answers.insert(0, (topic, option));
        let entry = RowReader::new(telling.row, &conventions, telling.among_floats).entry();
        entry
            .map(|entry| profile("trial", "trial", false, vec![register_row(&entry, 0, None)]))
            .unwrap_or_default()
    };
    Some(Question { topic, trials: (0..topic.option_count()).map(trial).collect() })
}
