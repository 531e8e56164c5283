//! The rows of a map that become registers, and those that are left out.

use super::Import;
use crate::import::Problem;
use crate::text::{Keyword, number, tr};
use crate::ui::controls::*;
use crate::wording::measure_label;
use leptos::prelude::*;
use meterscope_modbus::Table;
use meterscope_profiles::{Measure, Profile};

const MOST_PREVIEWED: usize = 300;

pub fn registers(import: Import) -> Node {
    // Only the rows that are shown are parsed, since this runs after every choice.
    let head = move || {
        import.look(|draft| {
            (
                first_registers(&draft.profile),
                draft.lines.iter().take(MOST_PREVIEWED).copied().collect::<Vec<_>>(),
                draft.lines.len(),
            )
        })
    };
    let rows = keyed(head, move |(text, lines, count)| {
        let Ok(profile) = Profile::parse(&text) else { return nothing() };
        let rows = profile.file().registers.iter().zip(lines).map(|(row, (line, is_number))| {
            let place = is_number.then(|| place(import, line, row.is, &row.unit));
            let address = if row.table == Table::Input {
                tr!("input {address}", address = row.at)
            } else {
                row.at.to_string()
            };
            let layout =
                format!("{} {}", row.encoding.keyword(), row.order.map_or("", |order| order.keyword()));
            let texts = [
                line.to_string(),
                address,
                row.name.clone().unwrap_or_default(),
                layout,
                crate::text::amount(row.scale.unwrap_or(1.into()), &row.unit),
            ];
            tag("tr", "", texts.map(|words| say("td", "", words)).into_iter().chain([tag("td", "", place)]))
        });
        let headings =
            vec![tr!("Row"), tr!("Wire"), tr!("Name"), tr!("Type"), tr!("One count"), tr!("Shown as")];
        all([table("log preview folds", headings, all(rows)), more(count)])
    });
    panel(tr!("Registers"), [rows])
}

/// A place has one row, so giving it to this one takes it from any other.
fn place(import: Import, line: usize, present: Option<Measure>, unit: &str) -> Node {
    let mut possible = crate::import::possible_in(unit);
    possible.extend(present.filter(|present| !possible.contains(present)));
    if possible.is_empty() {
        return nothing();
    }
    let options = [(None, "—".into())]
        .into_iter()
        .chain(possible.into_iter().map(|measure| (Some(measure), measure_label(measure, false))));
    select(
        tr!("Row {line} is shown as", line),
        options,
        move || present,
        move |measure| {
            let keywords = measure.map(|measure| measure.to_string()).unwrap_or_default();
            import.choices.update(|choices| {
                choices.placed.retain(|(other, own)| *other != line && (own.is_empty() || *own != keywords));
                choices.placed.push((line, keywords));
            });
        },
    )
}

fn first_registers(profile: &str) -> String {
    let mut registers = 0;
    let is_kept = |line: &&str| {
        registers += usize::from(line.starts_with("  {"));
        !line.starts_with("  {") || registers <= MOST_PREVIEWED
    };
    crate::text::join(profile.lines().filter(is_kept), "\n")
}

fn more(count: usize) -> Node {
    if count > MOST_PREVIEWED {
        hint(tr!("The first {shown} of {count} are listed.", shown = MOST_PREVIEWED, count = number(count)))
    } else {
        nothing()
    }
}

pub fn left_out(import: Import) -> Node {
    keyed(
        move || import.look(|draft| draft.left_out.clone()),
        |rows| {
            if rows.is_empty() {
                return nothing();
            }
            // Real problems come before titles and headings.
            let mut rows = rows;
            rows.sort_by_key(|(.., problem)| *problem == Problem::Heading);
            let listed = all(rows.iter().take(MOST_PREVIEWED).map(|(line, content, problem)| {
                cells([line.to_string(), problem.explanation(), content.clone()])
            }));
            let (count, title) =
                (rows.len(), tr!("Rows that are left out: {count}", count = number(rows.len())));
            let whole = move || {
                crate::text::join(
                    rows.iter().map(|(line, _, problem)| format!("{line}\t{}", problem.explanation())),
                    "\n",
                )
            };
            panel(
                title,
                [
                    table("log folds prose", vec![tr!("Row"), tr!("Reason"), tr!("Content")], listed),
                    more(count),
                    row([copy_button(tr!("Copy the whole list"), "", whole)]),
                ],
            )
        },
    )
}
