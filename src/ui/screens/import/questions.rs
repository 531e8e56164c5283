//! What a map leaves unsaid, with the live value that each answer gives.

use super::Import;
use crate::import::Problem;
use crate::text::tr;
use crate::ui::controls::*;
use crate::ui::state::app;
use crate::wording::{MeterWords, ReadoutWords};
use leptos::prelude::*;
use leptos::task::spawn_local;
use meterscope_modbus::{Query, Request, Timestamp, UnitId};
use meterscope_profiles::{Catalog, Identity, Readout};

pub fn questions(import: Import) -> Node {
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
fn live_value((profile, unit): (String, UnitId)) -> Node {
    let (catalog, _) = Catalog::default().with_imported(&[profile]);
    let Some(meter) = catalog.meter(&Identity::new("trial", 1, None)) else {
        return say("p", "trial", Problem::AddressRange.explanation());
    };
    let shown = RwSignal::new("…".to_owned());
    spawn_local(async move {
        while let (false, Some(register)) = (shown.is_disposed(), meter.registers.first()) {
            let (request, mut readout) = (Request::Read(register.span), Readout::new(meter.clone()));
            let reply = app().ask(Query { unit, request: request.clone() }).await;
            let value = reply.map(|reply| {
                readout.hear(Timestamp::EPOCH, &request, &reply);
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
