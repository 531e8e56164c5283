//! Saves a meter's settings, compares them with a file's or another meter's, and applies the differences.

use crate::change::{Change, Difference, SavedSettings};
use crate::text::tr;
use crate::ui::controls::*;
use crate::ui::meter_card::Known;
use crate::ui::points::meter_label;
use crate::ui::state::app;
use crate::web::files;
use leptos::prelude::*;
use leptos::task::spawn_local;
use meterscope_modbus::UnitId;

fn settings_of(unit: UnitId) -> Option<SavedSettings> {
    app().live(|data| SavedSettings::of(data.station.readout(unit)?, data.now(), data.station.period))
}

pub fn copy_settings(known: &Known) -> Node {
    let (unit, meter) = (known.unit, known.meter.clone());
    let (other, file, mistake) =
        (RwSignal::new(UnitId::BROADCAST), RwSignal::new(None::<SavedSettings>), RwSignal::new(None));
    let save = button(tr!("Save to a file"), "", move || {
        match settings_of(unit).and_then(|own| serde_json::to_vec_pretty(&own).ok()) {
            Some(text) => files::download(&format!("settings-unit-{unit}.json"), &text),
            None => mistake.set(Some(tr!("The settings have not all been read yet."))),
        }
    });
    let open = file_button(tr!("Compare with a file"), move |chosen| {
        spawn_local(async move {
            let parsed = files::read_file(&chosen, SavedSettings::MAX_BYTES)
                .await
                .and_then(|bytes| SavedSettings::parse(&bytes));
            mistake.try_set(parsed.as_ref().err().cloned());
            other.try_set(UnitId(0));
            file.try_set(parsed.ok());
        });
    });
    let others = move || {
        let roster = app().roster.get();
        let others = roster.iter().filter(|listed| {
            listed.unit != unit
                && listed.meter.as_ref().is_some_and(|meter| meter.readable_settings().next().is_some())
        });
        others.map(|listed| (listed.unit, meter_label(listed.unit))).collect::<Vec<_>>()
    };
    let meters = keyed(others, move |others| match others.is_empty() {
        true => nothing(),
        false => pick(
            tr!("Compare with a meter"),
            [(UnitId::BROADCAST, tr!("Choose"))].into_iter().chain(others),
            other,
        ),
    });
    let compared = move || {
        let source = match other.get() {
            UnitId::BROADCAST => Some(file.get()?),
            other => settings_of(other),
        };
        Some(source.zip(settings_of(unit)).map(|(source, own)| source.differences(&meter, &own)))
    };
    let result = keyed(compared, move |compared| match compared {
        None => nothing(),
        Some(None) => hint(tr!("The settings have not all been read yet.")),
        Some(Some(found)) => differences(unit, found, mistake),
    });
    all([row([save, open, meters]), problem_of(mistake), result])
}

fn differences(unit: UnitId, found: Vec<Difference>, mistake: RwSignal<Option<String>>) -> Node {
    if found.is_empty() {
        return notice(
            Tone::Good,
            String::new(),
            tr!("The settings are the same. The unit address is never compared or copied."),
            Vec::new(),
        );
    }
    let changes: Vec<_> = found.iter().filter_map(|difference| difference.change.clone().ok()).collect();
    let rows = found.into_iter().map(|Difference { name, here, there, change }| {
        cells([name, here, there, change.err().unwrap_or_default()])
    });
    let any = !changes.is_empty();
    let apply = button_if(
        tr!("Apply the differences"),
        "",
        Signal::derive(move || any && app().unlocked.get()),
        move || {
            mistake.set(app().propose(unit, Change::Set(changes.clone())).err());
        },
    );
    all([
        table("", vec![tr!("Setting"), tr!("This meter"), tr!("The other"), String::new()], all(rows)),
        if app().is_live() { row([apply]) } else { nothing() },
    ])
}
