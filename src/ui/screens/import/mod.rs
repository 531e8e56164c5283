//! A register map as it was understood, with what must be asked before it can become a profile.

mod questions;
mod rows;

use crate::bus::MeterSpec;
use crate::import::{Choices, Draft, Question, Role};
use crate::text::{number, tr};
use crate::ui::controls::*;
use crate::ui::state::{ProfileTask as Task, app};
use crate::web::reader::MapReader;
use leptos::prelude::*;
use leptos::task::spawn_local;
use meterscope_modbus::UnitId;
use meterscope_profiles::Choice;
use questions::questions;
use rows::{left_out, registers};
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct Import {
    choices: RwSignal<Choices>,
    /// With the choices that it was made from.
    draft: RwSignal<Option<Arc<(Choices, Draft)>>>,
    /// The meter that live values come from, as typed.
    unit: RwSignal<String>,
}

impl Import {
    fn look<T: Default>(self, at: impl FnOnce(&Draft) -> T) -> T {
        self.draft.get().map(|made| at(&made.1)).unwrap_or_default()
    }

    fn live_unit(self) -> Option<UnitId> {
        self.unit.read().trim().parse().ok().filter(|unit| *unit > 0 && app().is_polling()).map(UnitId)
    }

    fn open_questions(self) -> usize {
        let is_open = |question: &&Question| {
            !self.choices.read().answers.iter().any(|(topic, _)| *topic == question.topic)
        };
        self.look(|draft| draft.questions.iter().filter(is_open).count())
    }
}

pub fn import_preview(bytes: &[u8], choices: RwSignal<Choices>, task: RwSignal<Task>) -> Node {
    let app = app();
    let unknown =
        app.roster.read().iter().find(|listed| listed.meter.is_none()).map(|listed| listed.unit.to_string());

    let import =
        Import { choices, draft: RwSignal::new(None), unit: RwSignal::new(unknown.unwrap_or_default()) };
    let (reader, mistake) = (Rc::new(MapReader::new(bytes)), RwSignal::new(None));
    Effect::new(move || {
        let (reader, choices) = (reader.clone(), choices.get());
        spawn_local(async move {
            match reader.draft(&choices).await {
                Ok(draft) => _ = import.draft.try_set(Some(Arc::new((choices, draft)))),
                Err(cause) => _ = mistake.try_set(Some(cause)),
            }
        });
    });
    let save = move || {
        let id = app.save_profile(&import.look(|draft| draft.profile.clone()), None)?;
        if let Some(unit) = import.live_unit() {
            app.watch(MeterSpec {
                choice: Some(Choice { profile: id.clone(), model: None, order: None }),
                ..MeterSpec::unit(unit)
            });
        }
        task.set(Task::Saved(id));
        Ok(())
    };
    let is_current = move || import.draft.read().as_ref().is_some_and(|made| made.0 == *choices.read());
    let is_ready = Signal::derive(move || {
        is_current() && import.open_questions() == 0 && import.look(|draft| !draft.lines.is_empty())
    });
    let state = live_text(move || match (import.look(|draft| draft.lines.len()), import.open_questions()) {
        _ if import.draft.read().is_none() => {
            if mistake.read().is_none() {
                tr!("Reading the file.")
            } else {
                String::new()
            }
        }
        (0, _) => tr!("No row can be used yet. Say which column holds the addresses."),
        (count, 0) => tr!("Registers: {count}. Nothing is left to ask.", count = number(count)),
        (count, open) => {
            tr!("Registers: {count}. Questions to answer first: {open}.", count = number(count), open)
        }
    });
    let name = input_with(
        tr!("Name of the model"),
        Input::Text,
        String::new(),
        Signal::derive(move || choices.read().name.clone()),
        move |name| {
            choices.update(|choices| {
                (choices.id, choices.name) = (crate::import::free_id(&app.catalog.read(), &name), name)
            });
        },
    );
    let buttons = [
        name,
        button_if(tr!("Save the profile"), "primary", is_ready, move || mistake.set(save().err())),
        button(tr!("Cancel"), "", move || task.set(Task::None)),
    ];
    all([
        panel(tr!("Import a register map"), [row(buttons), tag("p", "hint", [state]), problem_of(mistake)]),
        when(
            move || import.draft.read().is_some(),
            move || all([columns(import), questions(import), registers(import), left_out(import)]),
        ),
    ])
}

fn columns(import: Import) -> Node {
    let sheets = keyed(
        move || import.look(|draft| draft.sheets.clone()),
        move |sheets| {
            let choose = move |sheet| {
                import.choices.update(|choices| {
                    *choices = Choices {
                        sheet: Some(sheet),
                        id: choices.id.clone(),
                        name: choices.name.clone(),
                        ..Choices::default()
                    }
                })
            };
            if sheets.len() > 1 {
                row([select(
                    tr!("Sheet"),
                    sheets.into_iter().enumerate(),
                    move || import.look(|draft| draft.sheet),
                    choose,
                )])
            } else {
                nothing()
            }
        },
    );
    let roles = move || import.look(|draft| draft.columns.iter().map(|(.., role)| *role).collect::<Vec<_>>());
    let column = move |(index, heading): (usize, String)| {
        // A role has one column, so giving it to this one takes it from any other.
        let choose = move |role| {
            let changed = (0..).zip(roles()).map(|(other, own)| {
                if other == index {
                    role
                } else if own == role {
                    Role::Ignored
                } else {
                    own
                }
            });
            import.choices.update(|choices| choices.roles = changed.collect());
        };
        let heading = if heading.is_empty() { tr!("Column {number}", number = index + 1) } else { heading };
        let sample = live_text(move || {
            import.look(|draft| {
                draft.columns.get(index).map(|(_, sample, _)| sample.clone()).unwrap_or_default()
            })
        });
        tag(
            "div",
            "column",
            [
                select(
                    heading,
                    Role::labelled(),
                    move || roles().get(index).copied().unwrap_or(Role::Ignored),
                    choose,
                ),
                tag("p", "hint", [sample]),
            ],
        )
    };
    let filled = move || {
        import.look(|draft| {
            draft
                .columns
                .iter()
                .enumerate()
                .filter(|(_, column)| !column.1.is_empty())
                .map(|(index, column)| (index, column.0.clone()))
                .collect::<Vec<_>>()
        })
    };
    panel(tr!("Columns"), [sheets, keyed(filled, move |filled| row(filled.into_iter().map(column)))])
}
