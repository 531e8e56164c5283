//! "Save support file": reads everything, saves, and shows what the file holds.

use super::controls::*;
use super::points::meter_label;
use super::state::{app, local};
use crate::record::Header;
use crate::text::{byte_size, join, shortened, tr};
use crate::time::rough;
use crate::web::files;
use crate::web::packing::Parts;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::rc::Rc;

const LONGEST_NOTE: usize = 10_000;

pub fn save_button(class: &'static str) -> Node {
    button(tr!("Save support file"), class, || app().saves_support_file.set(true))
}

pub fn note_field() -> Node {
    let note = app().note;
    input_with(
        tr!("Note for the support desk"),
        Input::Lines,
        tr!("What is wrong, since when, and what you have tried"),
        note.into(),
        move |text| note.set(text),
    )
}

/// What a file holds, in words.
pub fn contents(header: &Header) -> Node {
    let facts = [
        (tr!("Saved"), header.saved.clone()),
        (tr!("Line"), format!("{} {}", header.line, header.port)),
        (tr!("Adapter"), header.adapter.clone()),
        (tr!("Versions"), format!("Meterscope {}, {}", header.app, header.browser)),
        (tr!("Link"), header.link.clone()),
        (tr!("Note"), header.note.clone()),
    ];
    let facts = facts.into_iter().filter(|(_, value)| !value.is_empty());
    tag(
        "dl",
        "facts",
        facts.flat_map(|(name, value)| {
            [say("dt", "", name), say("dd", "", shortened(&value, LONGEST_NOTE + 1))]
        }),
    )
}

pub fn dialog() -> Node {
    when(|| app().saves_support_file.get(), saving)
}

fn saving() -> Node {
    let (app, percent, mistake) = (app(), RwSignal::new(0), RwSignal::new(None));
    let (gathered, saved) =
        (StoredValue::new_local(None::<Rc<(Header, Parts)>>), RwSignal::new(String::new()));
    let save = move || {
        spawn_local(async move {
            let Some(Some(gathered)) = gathered.try_get_value() else { return };
            let mut header = gathered.0.clone();
            header.note = shortened(&app.note.get_untracked(), LONGEST_NOTE);
            let name = format!("meterscope-{}.jsonl.gz", local(app.peek(|data| data.now())).for_file_name());
            match gathered.1.packed_after(&header.first_line()).await {
                Ok(file) => {
                    files::download_blob(&name, &file);
                    saved.try_set(format!("{name}, {}", byte_size(file.size() as u64)));
                }
                Err(cause) => _ = mistake.try_set(Some(cause)),
            }
        });
    };
    spawn_local(async move {
        app.read_everything(percent).await;
        match app.gather(app.traffic_span.get_untracked()).await {
            Ok(file) => _ = gathered.try_set_value(Some(Rc::new(file))),
            Err(cause) => _ = mistake.try_set(Some(cause)),
        }
        save();
    });
    let close = move || app.saves_support_file.set(false);
    let body = keyed(
        move || saved.get(),
        move |saved| match gathered.get_value().filter(|_| !saved.is_empty()) {
            None => all([
                hint(tr!("Reading every register and setting of every meter.")),
                progress_bar(tr!("Reading every register and setting of every meter."), percent.into()),
                problem_of(mistake),
                row([button(tr!("Cancel"), "", close)]),
            ]),
            Some(gathered) => {
                let meters = join(app.roster.read().iter().map(|listed| meter_label(listed.unit)), ", ");
                let holds = [
                    if meters.is_empty() {
                        tr!("No meter answered. The attempts are in the traffic.")
                    } else {
                        tr!("Every reading, setting and finding of: {meters}", meters)
                    },
                    tr!(
                        "The traffic of up to the last {time}, with its timing",
                        time = rough(app.traffic_span.get())
                    ),
                    tr!(
                        "The profiles in use, and the write log (entries: {count})",
                        count = app.write_log.read().entries.len()
                    ),
                ];
                all([
                    notice(Tone::Good, tr!("Saved to your downloads"), saved, Vec::new()),
                    hint(tr!("Nothing was uploaded. Send the file yourself. It holds:")),
                    tag("ul", "", holds.map(|item| say("li", "", item))),
                    contents(&gathered.0),
                    note_field(),
                    row([
                        button(tr!("Close"), "primary", close),
                        button(tr!("Save again, with the note"), "", save),
                    ]),
                ])
            }
        },
    );
    modal(tr!("Support file"), body, close)
}
