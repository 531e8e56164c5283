//! The list of profiles, their editor, and the way in for register maps.

use super::import::import_preview;
use crate::import::{Choices, MAX_BYTES};
use crate::record::decode_text;
use crate::text::{byte_size, number, tr};
use crate::ui::controls::*;
use crate::ui::state::{ProfileTask as Task, app};
use crate::web::files;
use crate::wording::Label;
use leptos::prelude::*;
use leptos::task::spawn_local;
use meterscope_profiles::Profile;
use std::sync::Arc;

pub fn profiles() -> Node {
    let (app, task, mistake) = (app(), app().profile_task, RwSignal::new(None));
    if matches!(task.get_untracked(), Task::Saved(_)) {
        task.set(Task::None);
    }
    let take = move |name: &str, bytes: Vec<u8>| {
        let is_profile = |text: &String| {
            name.ends_with(".toml") || text.lines().any(|line| line.replace(' ', "").starts_with("format="))
        };
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        mistake.try_set(None);
        task.try_set(match decode_text(&bytes).ok().filter(is_profile) {
            // A profile with a mistake opens in the editor, where it can be mended.
            Some(text) => {
                app.save_profile(&text, None).map_or(Task::Edit(None, ArcRwSignal::new(text)), Task::Saved)
            }
            None => {
                let name: String = stem.chars().take(40).collect();
                let choices = Choices {
                    id: crate::import::free_id(&app.catalog.read_untracked(), &name),
                    name,
                    ..Choices::default()
                };
                Task::Import(Arc::new(bytes), ArcRwSignal::new(choices))
            }
        });
    };
    let open = move |file: web_sys::File| {
        if file.name().contains(".jsonl") {
            return app.open_file(file);
        }
        spawn_local(async move {
            match files::read_file(&file, MAX_BYTES).await {
                Ok(bytes) => take(&file.name(), bytes),
                Err(cause) => _ = mistake.try_set(Some(cause)),
            }
        });
    };
    app.take_dropped_files(open);
    let way_in = move || {
        let pasted = RwSignal::new(String::new());
        let limits = tr!(
            "CSV, TSV or xlsx, up to {size} and {rows} rows, or a profile in TOML. You can also drop the file here.",
            size = byte_size(MAX_BYTES as u64),
            rows = number(crate::import::MAX_ROWS)
        );
        let paste = form(
            vec![input(tr!("Or paste the rows"), Input::Lines, pasted)],
            tr!("Read the pasted rows"),
            "",
            move || take(&tr!("My meter"), pasted.get().into_bytes()),
        );
        all([
            panel(
                tr!("Bring a register map"),
                [row([file_button(tr!("Choose a file"), open)]), hint(limits), problem_of(mistake), paste],
            ),
            list(task),
        ])
    };
    keyed(
        move || task.get(),
        move |now| match now {
            Task::None => way_in(),
            Task::Import(bytes, choices) => import_preview(&bytes, choices.into(), task),
            Task::Edit(replaces, text) => editor(replaces, text.into(), task),
            Task::Saved(id) => {
                let advice = tr!(
                    "Choose it as the model in a meter's options, or name it in a link: meters=1:{id}",
                    id
                );
                all([
                    notice(
                        Tone::Good,
                        tr!("The profile is saved"),
                        advice,
                        vec![view_link(crate::link::View::Overview, tr!("Overview"))],
                    ),
                    way_in(),
                ])
            }
        },
    )
}

fn list(task: RwSignal<Task>) -> Node {
    let line = move |profile: &Arc<Profile>| {
        let [exported, edited, deleted] = [(); 3].map(|()| profile.clone());
        let delete = move || {
            if window().confirm_with_message(&tr!("Delete this profile for good?")).unwrap_or(false) {
                app().change_profiles(Some(deleted.id()), None).unwrap_or_else(|cause| app().complain(cause));
            }
        };
        let export = button(tr!("Export"), "quiet", move || {
            files::download(&format!("{}.toml", exported.id()), exported.source().as_bytes())
        });
        let own = [
            button(tr!("Edit"), "quiet", move || {
                task.set(Task::Edit(Some(edited.id().into()), ArcRwSignal::new(edited.source().into())))
            }),
            button(tr!("Delete"), "quiet", delete),
        ];
        let models = crate::text::shortened(
            &crate::text::join(profile.file().models.iter().map(|model| &model.name), ", "),
            60,
        );
        let columns = [
            format!("{} {models}", profile.brand()),
            profile.id().to_owned(),
            if profile.is_imported() { tr!("Imported, read-only") } else { tr!("Built in") },
        ];
        tag(
            "tr",
            "",
            columns.map(|words| say("td", "", words)).into_iter().chain([tag(
                "td",
                "",
                own.into_iter().filter(|_| profile.is_imported()).chain([export]),
            )]),
        )
    };
    let rows = dynamic(move || all(app().catalog.get().profiles().iter().rev().map(line)));
    panel(
        tr!("Profiles"),
        [table("recordings folds", vec![tr!("Model"), "Id".into(), tr!("Origin"), String::new()], rows)],
    )
}

fn editor(replaces: Option<String>, text: RwSignal<String>, task: RwSignal<Task>) -> Node {
    let mistake = RwSignal::new(None);
    mistake.set(
        Profile::parse(&text.get())
            .ok()
            .and_then(|profile| app().check_id(profile.id(), replaces.as_deref()).err()),
    );
    let check = dynamic(move || match Profile::parse(&text.read()) {
        Ok(profile) => {
            hint(tr!("No mistakes. Registers: {count}.", count = number(profile.file().registers.len())))
        }
        Err(error) => {
            let line = text
                .read()
                .lines()
                .nth(error.line - 1)
                .map(|line| crate::text::shortened(line.trim(), 200))
                .unwrap_or_default();
            notice(Tone::Fault, error.label(), line, Vec::new())
        }
    });
    let save = move || match app().save_profile(&text.get(), replaces.as_deref()) {
        Ok(id) => task.set(Task::Saved(id)),
        Err(cause) => mistake.set(Some(cause).filter(|_| Profile::parse(&text.read()).is_ok())),
    };
    let buttons = row([
        button(tr!("Save the profile"), "primary", save),
        button(tr!("Cancel"), "", move || task.set(Task::None)),
    ]);
    panel(
        tr!("Edit the profile"),
        [
            tag("div", "editor", [input("TOML".into(), Input::Lines, text)]),
            check,
            problem_of(mistake),
            buttons,
        ],
    )
}
