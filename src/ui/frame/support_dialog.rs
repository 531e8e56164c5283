//! "Save support file": reads everything, saves, and shows what the file holds.

use crate::record::Header;
use crate::text::{byte_size, join, shortened, tr};
use crate::time::rough;
use crate::ui::components::{Button, Facts, Mistake, Modal, Notice, TextArea, Tone};
use crate::ui::state::{Readings, Site, Support, Writes};
use crate::web::packing::Parts;
use crate::web::{clock, files};
use leptos::prelude::*;
use std::rc::Rc;

const LONGEST_NOTE: usize = 10_000;

#[component]
pub fn SaveSupportFile(#[prop(optional)] primary: bool, #[prop(optional)] quiet: bool) -> impl IntoView {
    let support = expect_context::<Support>();
    view! {
        <Button primary=primary quiet=quiet on:click=move |_| support.is_saving.set(true)>
            {tr!("Save support file")}
        </Button>
    }
}

#[component]
pub fn NoteField() -> impl IntoView {
    let example = tr!("What is wrong, since when, and what you have tried");
    let value = expect_context::<Support>().note;
    view! { <TextArea label=tr!("Note for the support desk") example value /> }
}

/// What a file says of itself.
#[component]
pub fn FileFacts(header: Header) -> impl IntoView {
    let facts = [
        (tr!("Saved"), header.saved),
        (tr!("Line"), format!("{} {}", header.line, header.port)),
        (tr!("Adapter"), header.adapter),
        (tr!("Versions"), format!("Meterscope {}, {}", header.app, header.browser)),
        (tr!("Link"), header.link),
        (tr!("Note"), header.note),
    ];
    let facts = facts.into_iter().filter(|(_, value)| !value.is_empty());
    view! {
        <Facts facts=Vec::from_iter(facts.map(|(name, value)| (name, shortened(&value, LONGEST_NOTE + 1)))) />
    }
}

#[component]
pub fn SupportDialog() -> impl IntoView {
    let support = expect_context::<Support>();
    view! {
        <Show when=move || support.is_saving.get()>
            <Saving />
        </Show>
    }
}

/// Gives the file's name and size.
async fn save(gathered: Rc<(Header, Parts)>, note: String) -> Result<String, String> {
    let (mut header, traffic) = (gathered.0.clone(), &gathered.1);
    header.note = shortened(&note, LONGEST_NOTE);
    let (name, file) = (
        format!("meterscope-{}.jsonl.gz", clock::wall_clock().for_file_name()),
        traffic.packed_after(&header.first_line()).await?,
    );
    files::download_blob(&name, &file);
    Ok(format!("{name}, {}", byte_size(file.size() as u64)))
}

#[component]
fn Saving() -> impl IntoView {
    let (support, percent) = (expect_context::<Support>(), RwSignal::new(0));
    let gathered = LocalResource::new(move || async move {
        support.read_everything(percent).await;
        support.gather().await.map(Rc::new)
    });
    let file = move || gathered.get()?.ok();
    let saving = Action::new_local(move |(): &()| {
        let job = untrack(file).map(|file| save(file, support.note.get_untracked()));
        async move { Some(job?.await) }
    });
    Effect::new(move || _ = file().map(|_| saving.dispatch(())));
    let outcome = move || saving.value().get().flatten();
    let saved = Memo::new(move |_| outcome()?.ok());
    let close = move || support.is_saving.set(false);
    let progress = move || {
        let label = tr!("Reading every register and setting of every meter.");
        view! {
            <p class="hint">{label.clone()}</p>
            <progress max="100" aria-label=label value=percent />
            <div class="row">
                <Button on:click=move |_| close()>{tr!("Cancel")}</Button>
            </div>
        }
    };
    view! {
        <Modal title=tr!("Support file") on_dismiss=close>
            <Mistake cause=move || gathered.get()?.err().or_else(|| outcome()?.err()) />
            <Show when=move || saved.read().is_some() fallback=progress>
                <Notice
                    tone=Tone::Good
                    title=tr!("Saved to your downloads")
                    text=move || saved.get().unwrap_or_default()
                />
                <Contents />
                {move || file().map(|file| view! { <FileFacts header=file.0.clone() /> })}
                <NoteField />
                <div class="row">
                    <Button primary=true on:click=move |_| close()>
                        {tr!("Close")}
                    </Button>
                    <Button on:click=move |_| {
                        _ = saving.dispatch(());
                    }>{tr!("Save again, with the note")}</Button>
                </div>
            </Show>
        </Modal>
    }
}

#[component]
fn Contents() -> impl IntoView {
    let (site, roster) = (expect_context::<Site>(), expect_context::<Readings>().roster);
    let (span, log) = (expect_context::<Support>().traffic_span, expect_context::<Writes>().log);
    let meters = move || match join(roster.get().iter().map(|listed| site.label(listed.unit)), ", ") {
        meters if meters.is_empty() => tr!("No meter answered. The attempts are in the traffic."),
        meters => tr!("Every reading, setting and finding of: {meters}", meters),
    };
    view! {
        <p class="hint">{tr!("Nothing was uploaded. Send the file yourself. It holds:")}</p>
        <ul>
            <li>{meters}</li>
            <li>
                {move || {
                    tr!("The traffic of up to the last {time}, with its timing", time = rough(span.get()))
                }}
            </li>
            <li>
                {move || {
                    tr!(
                        "The profiles in use, and the write log (entries: {count})", count = log.read().entries.len()
                    )
                }}
            </li>
            <li>{tr!("The report's fields, and the energy logs of these meters")}</li>
        </ul>
    }
}
