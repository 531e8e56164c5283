//! What is typed in or picked.

use super::compose::next_id;
use super::*;
use leptos::prelude::*;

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
