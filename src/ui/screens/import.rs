//! A register map as it was understood, with what must be asked before it can become a profile.

use super::console::sole_reply;
use super::profiles::Task;
use crate::bus::{MeterSpec, Role as StepRole, Step};
use crate::modbus::{Query, Request, Table};
use crate::profile::import::{Choices, Draft, Problem, Question, Role};
use crate::profile::{Catalog, Choice, Identity, Profile, Readout};
use crate::text::{number, tr};
use crate::ui::controls::*;
use crate::ui::state::app;
use crate::web::reader::MapReader;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::rc::Rc;
use std::sync::Arc;

const MOST_PREVIEWED: usize = 300;

#[derive(Clone, Copy)]
struct Import {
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

    fn live_unit(self) -> Option<u8> {
        self.unit.read().trim().parse().ok().filter(|unit| *unit > 0 && app().is_polling())
    }

    fn open_questions(self) -> usize {
        let is_open = |question: &&Question| {
            !self.choices.read().answers.iter().any(|(topic, _)| *topic == question.topic)
        };
        self.look(|draft| draft.questions.iter().filter(is_open).count())
    }
}

pub fn import_preview(name: String, bytes: &[u8], task: RwSignal<Task>) -> Node {
    let app = app();
    let unknown =
        app.roster.read().iter().find(|listed| listed.meter.is_none()).map(|listed| listed.unit.to_string());
    let choices =
        RwSignal::new(Choices { id: app.catalog.read().free_id(&name), name, ..Choices::default() });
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
            choices.update(|choices| (choices.id, choices.name) = (app.catalog.read().free_id(&name), name));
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

fn questions(import: Import) -> Node {
    let source = match app().is_live() {
        true => row([input(tr!("Unit to try it on"), Input::Number, import.unit)]),
        false => hint(tr!("With a meter connected, each choice shows the live value that it gives.")),
    };
    let topics = move || {
        import.look(|draft| draft.questions.iter().map(|question| question.topic).collect::<Vec<_>>())
    };
    let each = keyed(topics, move |topics| {
        all(topics.into_iter().map(|topic| {
            let (question, options) = topic.wording();
            let option = |(option, label): (u8, String)| {
                let chosen = Signal::derive(move || import.choices.read().answers.contains(&(topic, option)));
                let choose = move || {
                    import.choices.update(|choices| {
                        choices.answers.retain(|(answered, _)| *answered != topic);
                        choices.answers.push((topic, option));
                    });
                };
                let trial = move || {
                    import.look(|draft| {
                        draft
                            .questions
                            .iter()
                            .find(|question| question.topic == topic)?
                            .trials
                            .get(usize::from(option))
                            .cloned()
                    })
                };
                tag(
                    "div",
                    "",
                    [
                        radio(format!("topic-{}", topic as u8), label, chosen, choose),
                        keyed(
                            move || trial().zip(import.live_unit()),
                            |trial| trial.map_or_else(nothing, live_value),
                        ),
                    ],
                )
            };
            tag(
                "fieldset",
                "",
                [say("legend", "", question), tag("div", "columns", (0..).zip(options).map(option))],
            )
        }))
    });
    panel(
        tr!("What the file does not say"),
        [source, each, when(move || topics().is_empty(), || hint(tr!("It says everything.")))],
    )
}

/// Reads the one register of a trial profile, again and again while it is on screen.
fn live_value((profile, unit): (String, u8)) -> Node {
    let (catalog, _) = Catalog::default().with_imported(&[profile]);
    let Some(meter) = catalog.meter(&Identity::new("trial", 1, None)) else {
        return say("p", "trial", Problem::AddressRange.explanation());
    };
    let shown = RwSignal::new("…".to_owned());
    spawn_local(async move {
        while let (false, Some(register)) = (shown.is_disposed(), meter.registers.first()) {
            let (request, mut readout) = (Request::Read(register.span), Readout::new(meter.clone()));
            let reply = sole_reply(
                app()
                    .run(vec![Step { query: Query { unit, request: request.clone() }, role: StepRole::Read }])
                    .await,
            );
            let value = reply.map(|reply| {
                readout.hear(0, &request, &reply);
                format!(
                    "{} = {}",
                    meter.label(0),
                    readout.in_words(0).unwrap_or_else(|| tr!("not available"))
                )
            });
            shown.try_set(value.unwrap_or_else(|cause| cause));
            gloo_timers::future::TimeoutFuture::new(2000).await;
        }
    });
    tag("p", "trial", [live_text(move || shown.get())])
}

fn registers(import: Import) -> Node {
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
        let rows = profile.registers.iter().zip(lines).map(|(row, (line, suggested))| {
            let accept = move |on: bool| {
                import
                    .choices
                    .update(|choices| choices.declined = toggled(choices.declined.clone(), line, !on))
            };
            let place = suggested.then(|| {
                checkbox(
                    row.is.map_or_else(|| tr!("Not used"), |measure| measure.label(false)),
                    row.is.is_some().into(),
                    accept,
                )
            });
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
        all([table("log preview", headings, all(rows)), more(count)])
    });
    panel(tr!("Registers"), [rows])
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

fn left_out(import: Import) -> Node {
    keyed(
        move || import.look(|draft| draft.left_out.clone()),
        |rows| {
            if rows.is_empty() {
                return nothing();
            }
            // Real problems come before titles and headings.
            let rows =
                crate::collections::sorted(rows, |(.., problem)| (*problem == Problem::Heading).into());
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
                    table("log", vec![tr!("Row"), tr!("Reason"), tr!("Content")], listed),
                    more(count),
                    row([copy_button(tr!("Copy the whole list"), "", whole)]),
                ],
            )
        },
    )
}
