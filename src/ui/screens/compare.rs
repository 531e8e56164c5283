//! Two support files side by side.

use crate::record::{Compared, Player, Station, compare_stations};
use crate::text::tr;
use crate::ui::controls::*;
use crate::ui::state::Opened;
use leptos::prelude::*;
use leptos::task::spawn_local;
use meterscope_modbus::Timestamp;
use std::sync::Arc;

/// A file's name, and its line at its last moment.
type Side = RwSignal<Option<(String, Arc<(Station, Timestamp)>)>>;

pub fn compare() -> Node {
    let (sides, mistake, only_changes) =
        ([(); 2].map(|()| Side::new(None)), RwSignal::new(None), RwSignal::new(true));
    let chooser = |label, side: Side| {
        file_button(label, move |file| {
            spawn_local(async move {
                let opened = Opened::from_file(&file).await;
                mistake.try_set(opened.as_ref().err().cloned());
                side.try_set(opened.ok().map(|opened| {
                    let state = (
                        Player::final_state(opened.recording.clone(), opened.station().catalog),
                        opened.recording.ended(),
                    );
                    (
                        if opened.cut_off {
                            tr!("{name} (cut off)", name = opened.name)
                        } else {
                            opened.name
                        },
                        Arc::new(state),
                    )
                }));
            });
        })
    };
    let name = |side: Side| {
        tag(
            "span",
            "hint",
            [live_text(move || side.read().as_ref().map(|(name, _)| name.clone()).unwrap_or_default())],
        )
    };
    let result = dynamic(move || {
        let [Some((_, before)), Some((_, after))] = sides.map(|side| side.get()) else { return nothing() };
        let meters = compare_stations((&before.0, before.1), (&after.0, after.1));
        let only_changes = only_changes.get();
        all(meters.into_iter().map(|(title, rows)| {
            let (settings, readings) =
                rows.into_iter().filter(|row| row.differs || !only_changes).partition(|row| row.is_setting);
            all([
                say("h3", "", title),
                differences(tr!("Setting"), settings, tr!("No setting differs.")),
                differences(tr!("Reading"), readings, tr!("No reading differs.")),
            ])
        }))
    });
    all([
        tag(
            "div",
            "row centred",
            [
                chooser(tr!("The file from before"), sides[0]),
                name(sides[0]),
                chooser(tr!("The file from after"), sides[1]),
                name(sides[1]),
            ],
        ),
        checkbox(tr!("Only what differs"), only_changes.into(), move |on| only_changes.set(on)),
        problem_of(mistake),
        result,
    ])
}

fn differences(kind: String, rows: Vec<Compared>, none: String) -> Node {
    let line = |row: Compared| {
        tag(
            "tr",
            if row.differs { "differs" } else { "" },
            [say("th", "", row.name), say("td", "", row.before), say("td", "", row.after)],
        )
    };
    if rows.is_empty() {
        hint(none)
    } else {
        table(
            "figures compared",
            vec![kind, tr!("Before"), tr!("After")],
            all(rows.into_iter().take(1000).map(line)),
        )
    }
}
