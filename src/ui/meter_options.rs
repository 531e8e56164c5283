//! What the user can override for one meter.

use super::controls::*;
use super::state::app;
use crate::bus::MeterSpec;
use crate::link::{MAX_PAUSE_MS, TIMEOUTS_MS};
use crate::text::{Keyword, tr, whole_number};
use crate::wording::Label;
use leptos::prelude::*;
use meterscope_modbus::UnitId;
use meterscope_profiles::{Choice, WordOrder};
use std::ops::RangeInclusive;
use strum::VariantArray;

/// Every model of every profile, after `none`.
pub fn model_options(none: String) -> Vec<(Option<Choice>, String)> {
    let catalog = app().catalog.get_untracked();
    let models = catalog.profiles().iter().flat_map(|profile| {
        let choice = |model| Some(Choice { profile: profile.id().to_owned(), model, order: None });
        let models = &profile.file().models;
        let family =
            (models.len() > 1).then(|| (choice(None), tr!("{brand}, any model", brand = profile.brand())));
        let each = models.iter().map(move |model| {
            (
                choice(Some(model.id).filter(|_| models.len() > 1)),
                format!("{} {}", profile.brand(), model.name).trim().to_owned(),
            )
        });
        family.into_iter().chain(each)
    });
    [(None, none)].into_iter().chain(models).collect()
}

fn milliseconds(label: &str, typed: &str, range: RangeInclusive<u32>) -> Result<Option<u32>, String> {
    if typed.trim().is_empty() {
        return Ok(None);
    }
    whole_number(typed, range).map(Some).map_err(|cause| format!("{label}: {cause}."))
}

pub fn meter_options(unit: UnitId, close: impl Fn() + 'static) -> Node {
    let app = app();
    let spec = app.link.read_untracked().meter(unit).cloned().unwrap_or(MeterSpec::unit(unit));
    let status = app.peek(|data| data.station.meters.get(&unit).map(|seen| seen.status.clone()));
    let detected_order = app.peek(|data| data.station.readout(unit).and_then(|readout| readout.order()));
    let typed = |time: Option<u32>| RwSignal::new(time.map(|time| time.to_string()).unwrap_or_default());
    let (timeout, pause, mistake) = (typed(spec.timeout_ms), typed(spec.pause_ms), RwSignal::new(None));
    let name = RwSignal::new(app.link.read_untracked().names.get(&unit).cloned().unwrap_or_default());
    let order = RwSignal::new(spec.choice.as_ref().and_then(|choice| choice.order));
    let model = RwSignal::new(spec.choice.map(|choice| Choice { order: None, ..choice }));
    let learnt_pause = status.as_ref().map_or(0, |status| status.pause_ms);
    let detected = status.and_then(|status| status.identity).map(|identity| identity.profile);

    let apply = move || {
        // A word order belongs to a profile, so choosing one alone keeps the detected profile.
        let implied =
            order.get().and(detected.clone()).map(|profile| Choice { profile, model: None, order: None });
        let spec = MeterSpec {
            unit,
            choice: model.get().or(implied).map(|choice| Choice { order: order.get(), ..choice }),
            timeout_ms: milliseconds(&tr!("Timeout, ms"), &timeout.get(), TIMEOUTS_MS)?,
            pause_ms: milliseconds(&tr!("Pause, ms"), &pause.get(), 0..=MAX_PAUSE_MS)?,
        };
        app.watch(spec);
        app.rename(unit, &name.get());
        close();
        Ok(())
    };
    let automatic = detected_order
        .map_or(tr!("Automatic"), |order| tr!("Automatic ({order})", order = order.keyword().to_uppercase()));
    let orders = [(None, automatic)]
        .into_iter()
        .chain(WordOrder::VARIANTS.iter().map(|&order| (Some(order), order.label())));
    let time_input = |label, example, signal: RwSignal<String>| {
        input_with(label, Input::Number, example, signal.into(), move |typed| signal.set(typed))
    };
    let fields = vec![
        input(tr!("Name"), Input::Text, name),
        pick(tr!("Model"), model_options(tr!("Automatic")), model),
        pick(tr!("Word order"), orders, order),
        time_input(tr!("Timeout, ms"), tr!("learnt"), timeout),
        time_input(
            tr!("Pause, ms"),
            if learnt_pause > 0 { learnt_pause.to_string() } else { tr!("learnt") },
            pause,
        ),
    ];
    tag(
        "div",
        "inset",
        [
            form(fields, tr!("Apply"), "primary", move || mistake.set(apply().err())),
            problem_of(mistake),
            row([button(tr!("Remove this meter"), "danger", move || app.forget(unit))]),
        ],
    )
}
