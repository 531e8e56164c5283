//! What shows things: panels, notices, tables and dialogs.

use super::*;
use crate::text::{Keyword, join};
use crate::web::page;
use leptos::prelude::*;
use std::sync::Arc;

pub fn row(children: impl IntoIterator<Item = Node>) -> Node {
    tag("div", "row", children)
}

pub fn hint(words: String) -> Node {
    say("p", "hint", words)
}

pub fn panel(title: String, children: impl IntoIterator<Item = Node>) -> Node {
    tag("section", "panel", [say("h2", "", title), all(children)])
}

/// Says why there is nothing to see, and what to do next.
pub fn empty(title: String, advice: String) -> Node {
    tag("div", "empty", [say("strong", "", title), say("p", "", advice)])
}

#[derive(Clone, Copy, PartialEq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Tone {
    Info,
    Good,
    Warning,
    Fault,
}

pub fn notice(tone: Tone, title: String, body: String, actions: Vec<Node>) -> Node {
    let role = if tone == Tone::Fault { "alert" } else { "status" };
    let words = [("strong", title), ("p", body)].into_iter().filter(|(_, words)| !words.is_empty());
    let words = tag("div", "", words.map(|(name, words)| say(name, "", words)));
    view! { <div class="notice" data-tone=tone.keyword() role=role>{words}{all(actions)}</div> }.node()
}

pub fn problem(cause: String) -> Node {
    notice(Tone::Fault, String::new(), cause, Vec::new())
}

/// Shows the signal's message while it has one.
pub fn problem_of(signal: RwSignal<Option<String>>) -> Node {
    dynamic(move || signal.get().map_or_else(nothing, problem))
}

pub fn chip(tone: Tone, label: String) -> Node {
    view! { <span class="chip" data-tone=tone.keyword()>{label}</span> }.node()
}

pub fn disclosure(summary: String, children: impl IntoIterator<Item = Node>) -> Node {
    tag("details", "", [say("summary", "", summary), all(children)])
}

/// Where the screen is narrow it scrolls sideways, unless its class is `folds`.
pub fn table(class: &'static str, headings: Vec<String>, rows: Node) -> Node {
    let label = headings.join(", ");
    let for_folded_cells = |(column, heading)| format!("--heading-{column}: {heading:?}");
    let style = join((1..).zip(&headings).map(for_folded_cells), ";");
    let head = tag(
        "tr",
        "",
        headings.into_iter().map(|heading| say(if heading.is_empty() { "td" } else { "th" }, "", heading)),
    );
    let parts = all([tag("thead", "", [head]), tag("tbody", "", [rows])]);
    // As a property, since the content security policy forbids the attribute.
    scrolling(label, view! { <table class=class prop:style=style>{parts}</table> }.node())
}

pub fn cells(texts: impl IntoIterator<Item = String>) -> Node {
    tag("tr", "", texts.into_iter().map(|words| say("td", "", words)))
}

pub fn scrolling(label: String, wide: Node) -> Node {
    view! { <div class="scrolls" tabindex="0" role="group" aria-label=label>{wide}</div> }.node()
}

/// `svg` must hold only our own markup and numbers, never a user's text.
pub fn drawing(label: String, svg: impl Fn() -> String + Send + Sync + 'static) -> Node {
    let svg: Arc<dyn Fn() -> String + Send + Sync> = Arc::new(svg);
    fn build(label: String, svg: Arc<dyn Fn() -> String + Send + Sync>) -> Node {
        view! { <div class="drawing" role="img" aria-label=label inner_html=move || svg() /> }.node()
    }
    build(label, svg)
}

pub fn progress_bar(label: String, percent: Signal<u8>) -> Node {
    view! { <progress max="100" aria-label=label value=move || percent.get() /> }.node()
}

/// Keeps the keyboard inside itself. Escape calls `dismiss`, which may decline.
pub fn modal(title: String, body: Node, dismiss: impl Fn() + 'static) -> Node {
    fn build(title: String, body: Node, dismiss: Box<dyn Fn()>) -> Node {
        let element = NodeRef::<leptos::html::Dialog>::new();
        let open = move || _ = element.get_untracked().map(|dialog| dialog.show_modal());
        Effect::new(open);
        // A dialog that is removed, and not closed, gives the focus back to nobody.
        let opener = StoredValue::new_local(document().active_element());
        on_cleanup(move || page::focus_soon(opener.try_get_value().flatten()));
        let on_cancel = move |event: web_sys::Event| {
            event.prevent_default();
            dismiss();
        };
        let heading = say("h2", "", title.clone());
        // A second Escape closes a dialog whatever the page says.
        view! { <dialog node_ref=element aria-label=title on:cancel=on_cancel on:close=move |_: web_sys::Event| open()><div class="panel" tabindex="-1" autofocus>{heading}{body}</div></dialog> }.node()
    }
    build(title, body, Box::new(dismiss))
}

pub fn brand() -> Node {
    view! { <span class="brand"><img src=page::asset_url("icon.svg") alt="" />"Meterscope"</span> }.node()
}
