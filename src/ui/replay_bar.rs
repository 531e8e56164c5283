//! Marks the screen as a recording, and moves through it.

use super::controls::*;
use super::state::{Opened, app, local};
use crate::text::{join, tr};
use crate::time::{ms, rough, secs};
use leptos::prelude::*;
use meterscope_modbus::{Timestamp, UnitId};

pub fn replay_bar(opened: &Opened) -> Node {
    let (app, began, ended) = (app(), opened.recording.began(), opened.recording.ended());
    let now = move || app.live(|data| data.now());
    let (playing, wanted) = (RwSignal::new(false), StoredValue::new(None::<Timestamp>));
    // The slider moves faster than a seek, so only its latest position is followed.
    let follow = move || {
        let step = playing.get_untracked().then(|| app.peek(|data| data.now()) + ms(100));
        if let Some(time) = wanted.try_update_value(Option::take).flatten().or(step) {
            app.seek(time.clamp(began, ended));
            if time >= ended {
                playing.set(false);
            }
        }
    };
    if let Ok(timer) = set_interval_with_handle(follow, std::time::Duration::from_millis(100)) {
        on_cleanup(move || timer.clear());
    }
    let slide = move |event| {
        wanted.set_value(event_target_value(&event).parse().ok().map(|seconds: u64| began + secs(seconds)))
    };
    let seconds_to = move |at: Timestamp| (at - began).as_secs_f64().ceil().to_string();
    let position = move || seconds_to(now());
    let moment = move || local(now()).date_and_clock();
    let slider = view! {
        <input type="range" max=seconds_to(ended) aria-label=tr!("Time") aria-valuetext=moment prop:value=position on:input=slide />
    };
    let play = toggle_button(tr!("Play"), tr!("Pause"), playing);
    Effect::new(move || {
        if playing.get() && app.peek(|data| data.now()) >= ended {
            wanted.set_value(Some(began));
        }
    });
    let title = tr!("Recording, not live: {name}", name = opened.name);
    let cut_off = opened.cut_off.then(|| {
        notice(
            Tone::Warning,
            tr!("This file is cut off"),
            tr!("It is shown up to the cut, at {time}.", time = local(ended).date_and_clock()),
            Vec::new(),
        )
    });
    let note = Some(&opened.header.note)
        .filter(|note| !note.is_empty())
        .map(|note| notice(Tone::Info, tr!("Note"), crate::text::shortened(note, 600), Vec::new()));
    let controls =
        tag("div", "row", [play, slider.node(), tag("time", "", [live_text(moment)]), outages(opened)]);
    let heading = tag("div", "heading", [say("strong", "", title), say("span", "hint", extent(opened))]);
    all([tag("section", "replay", [heading, controls])]
        .into_iter()
        .chain(cut_off)
        .chain(note)
        .chain([trouble(opened)]))
}

fn extent(opened: &Opened) -> String {
    let (began, ended) = (opened.recording.began(), opened.recording.ended());
    let start = Some(local(began).date_and_clock()).filter(|start| *start != opened.name);
    let extent = join(start.into_iter().chain([rough(ended - began)]), " · ");
    let zone = |iso: &str| iso.get(iso.len().saturating_sub(6)..).unwrap_or_default().to_owned();
    match (zone(&local(ended).iso()), zone(&opened.header.saved)) {
        (ours, theirs) if theirs.is_empty() || ours == theirs => extent,
        (ours, theirs) => {
            extent
                + " · "
                + &tr!("Times are yours, UTC{ours}. The sender's clock was at UTC{theirs}.", ours, theirs)
        }
    }
}

fn outages(opened: &Opened) -> Node {
    let label = |(unit, at): (UnitId, Timestamp)| {
        (at, tr!("{time}, before unit {unit} fell silent", time = local(at).clock(), unit))
    };
    let outages: Vec<_> = opened.recording.outages().into_iter().map(label).collect();
    if outages.is_empty() {
        return nothing();
    }
    let times: Vec<_> = outages.iter().map(|(at, _)| *at).collect();
    let shown = move || {
        Some(app().live(|data| data.now())).filter(|now| times.contains(now)).unwrap_or(Timestamp::EPOCH)
    };
    let go = |at| {
        if at > Timestamp::EPOCH {
            app().seek(at)
        }
    };
    select(tr!("Go to"), [(Timestamp::EPOCH, tr!("Choose"))].into_iter().chain(outages), shown, go)
}

/// Why the moment on screen has no port, or the recording no meter.
fn trouble(opened: &Opened) -> Node {
    let cause = crate::text::shortened(&opened.header.port, 200);
    let closed =
        move || notice(Tone::Warning, tr!("The sender's port was not open"), cause.clone(), Vec::new());
    let tried = join(opened.recording.settings_tried(), ", ");
    let advice = tr!(
        "Check that A and B are not swapped, that the meter is powered, and that it is set to Modbus RTU. Then try again."
    );
    let fruitless = (!opened.recording.has_meters() && !tried.is_empty()).then(|| {
        notice(
            Tone::Warning,
            tr!("No meter was found"),
            tr!("Tried: {tried}.", tried) + " " + &advice,
            Vec::new(),
        )
    });
    let is_closed = move || app().live(|data| !data.station.is_open);
    all([when(is_closed, closed)].into_iter().chain(fruitless))
}
