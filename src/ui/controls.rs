//! The one set of controls that every screen is built from.

pub use super::node::{IntoNode, Node};
use super::node::{gather, views};
use super::state::app;
use crate::link::View;
use crate::text::tr;
use crate::web::page;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// A part of the page that is drawn again when what it reads changes.
pub fn dynamic(draw: impl Fn() -> Node + Send + Sync + 'static) -> Node {
    // Boxed, so that the drawing code exists once and not once for each closure.
    fn boxed(draw: Box<dyn Fn() -> Node + Send + Sync>) -> Node {
        (move || draw().into_render()).node()
    }
    boxed(Box::new(draw))
}

/// Drawn again only when `key` changes, so that typing and focus survive everything else.
pub fn keyed<K: Clone + PartialEq + Send + Sync + 'static>(
    key: impl Fn() -> K + Send + Sync + 'static,
    draw: impl Fn(K) -> Node + Send + Sync + 'static,
) -> Node {
    fn erased(key: Box<dyn Fn() -> Arc<dyn Key> + Send + Sync>, draw: DrawKey) -> Node {
        let key = Memo::new_with_compare(
            move |_| key(),
            |old, new| old.zip(new).is_none_or(|(old, new)| !old.equals(new.as_ref())),
        );
        dynamic(move || {
            let key = key.get();
            untrack(|| fresh(draw(key.as_ref())))
        })
    }
    erased(
        Box::new(move || Arc::new(key())),
        Box::new(move |key| key.downcast_ref().cloned().map_or_else(nothing, &draw)),
    )
}

type DrawKey = Box<dyn Fn(&dyn Any) -> Node + Send + Sync>;

/// Lets one memo type serve every kind of key.
trait Key: Any + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<K: PartialEq + Send + Sync + 'static> Key for K {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

/// A list of one makes leptos build new elements instead of patching the old ones.
fn fresh(view: Node) -> Node {
    let view = std::sync::Mutex::new(Some(view));
    leptos::tachys::view::keyed::keyed(
        [next_id()],
        |id| *id,
        move |_, _| (|_| {}, view.lock().ok().and_then(|mut view| view.take()).map(Node::into_render)),
    )
    .node()
}

pub fn when(
    shown: impl Fn() -> bool + Send + Sync + 'static,
    draw: impl Fn() -> Node + Send + Sync + 'static,
) -> Node {
    keyed(shown, move |shown| if shown { draw() } else { nothing() })
}

pub fn live_text(text: impl Fn() -> String + Send + Sync + 'static) -> Node {
    fn boxed(text: Box<dyn Fn() -> String + Send + Sync>) -> Node {
        Memo::new(move |_| text()).node()
    }
    boxed(Box::new(text))
}

pub fn nothing() -> Node {
    ().node()
}

pub fn text(text: impl Into<String>) -> Node {
    text.into().node()
}

pub fn all(children: impl IntoIterator<Item = Node>) -> Node {
    views(gather(&mut children.into_iter())).node()
}

/// A plain element.
pub fn tag(name: &'static str, class: &'static str, children: impl IntoIterator<Item = Node>) -> Node {
    fn build(name: &'static str, class: &'static str, children: Vec<Node>) -> Node {
        leptos::html::custom(name)
            .class(Some(class).filter(|class| !class.is_empty()))
            .child(views(children))
            .node()
    }
    build(name, class, gather(&mut children.into_iter()))
}

/// A plain element that holds text.
pub fn say(name: &'static str, class: &'static str, words: impl Into<String>) -> Node {
    tag(name, class, [text(words)])
}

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

#[derive(Clone, Copy, PartialEq)]
pub enum Tone {
    Info,
    Good,
    Warning,
    Fault,
    Plain,
}

impl Tone {
    pub fn keyword(self) -> &'static str {
        ["info", "good", "warning", "fault", "plain"][self as usize]
    }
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

/// A table that scrolls sideways where the screen is narrow.
pub fn table(class: &'static str, headings: Vec<String>, rows: Node) -> Node {
    let label = headings.join(", ");
    let head = tag(
        "tr",
        "",
        headings.into_iter().map(|heading| say(if heading.is_empty() { "td" } else { "th" }, "", heading)),
    );
    let table = tag("table", class, [tag("thead", "", [head]), tag("tbody", "", [rows])]);
    scrolling(label, table)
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

/// Its label says what a press will do.
pub fn toggle_button(switch_on: String, switch_off: String, on: RwSignal<bool>) -> Node {
    let label = live_text(move || if on.get() { switch_off.clone() } else { switch_on.clone() });
    view! { <button type="button" on:click=move |_| on.update(|on| *on = !*on)>{label}</button> }.node()
}

pub fn cells(texts: impl IntoIterator<Item = String>) -> Node {
    tag("tr", "", texts.into_iter().map(|words| say("td", "", words)))
}

/// `class` is empty, `primary`, `danger` or `quiet`.
pub fn button(label: String, class: &'static str, act: impl Fn() + 'static) -> Node {
    button_if(label, class, true.into(), act)
}

pub fn button_if(
    label: String,
    class: &'static str,
    enabled: Signal<bool>,
    act: impl Fn() + 'static,
) -> Node {
    fn build(label: String, class: &'static str, enabled: Signal<bool>, act: Box<dyn Fn()>) -> Node {
        view! { <button type="button" class=class disabled=move || !enabled.get() on:click=move |_| act()>{label}</button> }.node()
    }
    build(label, class, enabled, Box::new(act))
}

pub fn copy_button(label: String, class: &'static str, content: impl Fn() -> String + 'static) -> Node {
    let copied = ArcRwSignal::new(false);
    let shown = copied.clone();
    let copy = button(label, class, move || {
        let (content, copied) = (content(), copied.clone());
        spawn_local(async move {
            match page::copy(&content).await {
                Ok(()) => copied.set(true),
                Err(problem) => app().complain(problem),
            }
            gloo_timers::future::TimeoutFuture::new(1500).await;
            copied.set(false);
        });
    });
    let done = live_text(move || if shown.get() { tr!("Copied") } else { String::new() });
    view! { <span class="copy">{copy}<span role="status">{done}</span></span> }.node()
}

/// A real link, so that it can be opened in another tab or copied.
pub fn view_link(view: View, label: String) -> Node {
    let app = app();
    let href = move || page::address_with(&crate::link::Link { view, ..app.link.get() }.query());
    let follow = move |event: leptos::ev::MouseEvent| {
        if !(event.ctrl_key() || event.meta_key() || event.shift_key()) {
            event.prevent_default();
            app.go(view);
        }
    };
    view! { <a href=href aria-current=move || (app.view.get() == view).then_some("page") on:click=follow>{label}</a> }.node()
}

/// Fields with one main action, which Enter also sets off.
pub fn form(children: Vec<Node>, action: String, class: &'static str, act: impl Fn() + 'static) -> Node {
    fn build(children: Vec<Node>, action: String, class: &'static str, act: Box<dyn Fn()>) -> Node {
        let submit = move |event: leptos::ev::SubmitEvent| {
            event.prevent_default();
            act();
        };
        view! { <form class="row" on:submit=submit>{all(children)}<button class=class>{action}</button></form> }
            .node()
    }
    build(children, action, class, Box::new(act))
}

fn next_id() -> u32 {
    static LAST: AtomicU32 = AtomicU32::new(0);
    LAST.fetch_add(1, Ordering::Relaxed)
}

fn labelled(label: String, class: &'static str, control: impl FnOnce(String) -> Node) -> Node {
    let id = format!("field-{}", next_id());
    let label = view! { <label for=id.clone()>{label}</label> }.node();
    tag("div", class, [label, control(id)])
}

#[derive(Clone, Copy, PartialEq)]
pub enum Input {
    Number,
    Text,
    Search,
    Lines,
    Time,
}

pub fn input(label: String, kind: Input, value: RwSignal<String>) -> Node {
    input_with(label, kind, String::new(), value.into(), move |typed| value.set(typed))
}

pub fn input_with(
    label: String,
    kind: Input,
    example: String,
    value: Signal<String>,
    typed: impl Fn(String) + 'static,
) -> Node {
    fn build(
        label: String,
        kind: Input,
        example: String,
        value: Signal<String>,
        typed: Box<dyn Fn(String)>,
    ) -> Node {
        let on_input = move |event| typed(event_target_value(&event));
        let class = ["field short", "field", "field", "field whole", "field"][kind as usize];
        labelled(label, class, |id| {
            match kind {
            Input::Lines => view! { <textarea id=id rows="5" spellcheck="false" placeholder=example prop:value=value on:input=on_input /> }.node(),
            _ => {
                let kind = ["text", "text", "search", "", "datetime-local"][kind as usize];
                view! { <input id=id type=kind step=(kind == "datetime-local").then_some("1") autocomplete="off" spellcheck="false" placeholder=example prop:value=value on:input=on_input /> }.node()
            }
        }
        })
    }
    build(label, kind, example, value, Box::new(typed))
}

pub fn select<T: Clone + PartialEq + Send + Sync + 'static>(
    label: String,
    options: impl IntoIterator<Item = (T, String)>,
    chosen: impl Fn() -> T + Send + Sync + 'static,
    choose: impl Fn(T) + 'static,
) -> Node {
    fn build(
        label: String,
        names: Vec<String>,
        chosen: Signal<Option<usize>>,
        choose: Box<dyn Fn(usize)>,
    ) -> Node {
        let option = |(index, name): (usize, String)| view! { <option prop:selected=move || chosen.get() == Some(index)>{name}</option> };
        let options: Vec<_> = names.into_iter().enumerate().map(option).collect();
        let on_change =
            move |event| choose(event_target::<web_sys::HtmlSelectElement>(&event).selected_index() as usize);
        labelled(label, "field", |id| view! { <select id=id on:change=on_change>{options}</select> }.node())
    }
    let (values, names): (Vec<T>, Vec<String>) = options.into_iter().unzip();
    let known = values.clone();
    let index = Signal::derive(move || {
        let chosen = chosen();
        known.iter().position(|value| *value == chosen)
    });
    build(
        label,
        names,
        index,
        Box::new(move |index| values.get(index).cloned().into_iter().for_each(&choose)),
    )
}

/// A select that is simply tied to a signal.
pub fn pick<T: Clone + PartialEq + Send + Sync + 'static>(
    label: String,
    options: impl IntoIterator<Item = (T, String)>,
    signal: RwSignal<T>,
) -> Node {
    select(label, options, move || signal.get(), move |value| signal.set(value))
}

pub fn checkbox(label: String, on: Signal<bool>, switch: impl Fn(bool) + 'static) -> Node {
    fn build(label: String, on: Signal<bool>, switch: Box<dyn Fn(bool)>) -> Node {
        let on_change = move |event| switch(event_target_checked(&event));
        view! { <label class="check"><input type="checkbox" prop:checked=on on:change=on_change />{label}</label> }.node()
    }
    build(label, on, Box::new(switch))
}

pub fn radio(group: String, label: String, on: Signal<bool>, choose: impl Fn() + 'static) -> Node {
    view! { <label class="check"><input type="radio" name=group prop:checked=on on:change=move |_| choose() />{label}</label> }.node()
}

/// Adds `item` to a list or takes it out.
pub fn toggled<T: PartialEq>(mut list: Vec<T>, item: T, present: bool) -> Vec<T> {
    list.retain(|other| *other != item);
    list.extend(present.then_some(item));
    list
}

pub fn progress_bar(label: String, percent: Signal<u8>) -> Node {
    view! { <progress max="100" aria-label=label value=move || percent.get() /> }.node()
}

pub fn file_button(label: String, chosen: impl Fn(web_sys::File) + 'static) -> Node {
    fn build(label: String, chosen: Box<dyn Fn(web_sys::File)>) -> Node {
        let on_change = move |event| {
            let input = event_target::<web_sys::HtmlInputElement>(&event);
            input.files().and_then(|files| files.get(0)).into_iter().for_each(&chosen);
            // So that the same file can be chosen again.
            input.set_value("");
        };
        view! { <label class="file"><input type="file" on:change=on_change />{label}</label> }.node()
    }
    build(label, Box::new(chosen))
}

/// Keeps the keyboard inside itself. Escape calls `dismiss`, which may decline.
pub fn modal(title: String, body: Node, dismiss: impl Fn() + 'static) -> Node {
    fn build(title: String, body: Node, dismiss: Box<dyn Fn()>) -> Node {
        let element = NodeRef::<leptos::html::Dialog>::new();
        let open = move || _ = element.get_untracked().map(|dialog| dialog.show_modal());
        Effect::new(open);
        let on_cancel = move |event: web_sys::Event| {
            event.prevent_default();
            dismiss();
        };
        let heading = say("h2", "", title.clone());
        // A second Escape closes a dialog whatever the page says.
        view! { <dialog node_ref=element aria-label=title on:cancel=on_cancel on:close=move |_: web_sys::Event| open()>{tag("div", "panel", [heading, body])}</dialog> }.node()
    }
    build(title, body, Box::new(dismiss))
}
