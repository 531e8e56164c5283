//! Marks the screen as a recording, and moves through it.

use super::controls::*;
use super::state::{Opened, app, local};
use crate::modbus::{Micros, SECOND, ms};
use crate::text::tr;
use leptos::prelude::*;

pub fn replay_bar(opened: &Opened) -> Node {
    let (app, began, ended) = (app(), opened.recording.began(), opened.recording.ended());
    let now = move || app.live(|data| data.now());
    let (playing, wanted) = (RwSignal::new(false), StoredValue::new(None::<Micros>));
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
        wanted.set_value(event_target_value(&event).parse().ok().map(|seconds: u64| began + seconds * SECOND))
    };
    let position = move || now().saturating_sub(began).div_ceil(SECOND).to_string();
    let moment = move || local(now()).date_and_clock();
    let slider = view! {
        <input type="range" max=(ended - began).div_ceil(SECOND).to_string() aria-label=tr!("Time") aria-valuetext=moment prop:value=position on:input=slide />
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
    let controls = tag("div", "row", [play, slider.node(), tag("time", "", [live_text(moment)])]);
    all([tag("section", "replay", [say("strong", "", title), controls])]
        .into_iter()
        .chain(cut_off)
        .chain(note))
}
