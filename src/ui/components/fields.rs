//! What is typed in or picked.

use super::Binding;
use leptos::prelude::*;
use std::sync::atomic::{AtomicU32, Ordering};

fn unique_id() -> String {
    static LAST: AtomicU32 = AtomicU32::new(0);
    format!("field-{}", LAST.fetch_add(1, Ordering::Relaxed))
}

#[component]
pub fn TextField(
    #[prop(into)] label: Signal<String>,
    #[prop(into)] value: Binding<String>,
    #[prop(optional, into)] example: String,
    /// As wide as a number.
    #[prop(optional)]
    short: bool,
    /// The `type` of the input.
    #[prop(default = "text")]
    kind: &'static str,
    #[prop(optional, into)] disabled: Option<Signal<bool>>,
) -> impl IntoView {
    let id = unique_id();
    view! {
        <div class="field" class:short=short>
            <label for=id.clone()>{label}</label>
            <input
                id=id
                type=kind
                step=(kind == "datetime-local").then_some("1")
                autocomplete="off"
                spellcheck="false"
                placeholder=example
                disabled=disabled
                prop:value=value.value
                on:input:target=move |event| value.change.run(event.target().value())
            />
        </div>
    }
}

#[component]
pub fn TextArea(
    #[prop(into)] label: String,
    #[prop(into)] value: Binding<String>,
    #[prop(optional, into)] example: String,
) -> impl IntoView {
    let id = unique_id();
    view! {
        <div class="field whole">
            <label for=id.clone()>{label}</label>
            <textarea
                id=id
                rows="5"
                spellcheck="false"
                placeholder=example
                prop:value=value.value
                on:input:target=move |event| value.change.run(event.target().value())
            />
        </div>
    }
}

#[component]
pub fn Select<T, Options>(
    label: String,
    options: Options,
    #[prop(into)] value: Binding<T>,
    /// One that stays the same lets the focus find the field again after the page is drawn anew.
    #[prop(default = unique_id(), into)]
    id: String,
) -> impl IntoView
where
    T: Clone + PartialEq + Send + Sync + 'static,
    Options: IntoIterator<Item = (T, String)>,
{
    let (values, names): (Vec<_>, _) = options.into_iter().unzip();
    let values = StoredValue::new(values);
    let index = Binding::new(
        move || value.value.with(|chosen| values.read_value().iter().position(|value| value == chosen)),
        move |index| {
            if let Some(chosen) = index.and_then(|index| values.read_value().get(index).cloned()) {
                value.change.run(chosen);
            }
        },
    );
    view! { <SelectByIndex label names index id /> }
}

/// Apart from `Select`, so that its markup is compiled once and not for each type of value.
#[component]
fn SelectByIndex(
    label: String,
    names: Vec<String>,
    index: Binding<Option<usize>>,
    id: String,
) -> impl IntoView {
    let chosen = Memo::new(move |_| index.value.get());
    let option =
        |(place, name)| view! { <option prop:selected=move || chosen.get() == Some(place)>{name}</option> };
    view! {
        <div class="field">
            <label for=id.clone()>{label}</label>
            <select
                id=id
                on:change:target=move |event| {
                    index.change.run(event.target().selected_index().try_into().ok())
                }
            >
                {names.into_iter().enumerate().map(option).collect_view()}
            </select>
        </div>
    }
}

#[component]
pub fn Checkbox(label: String, #[prop(into)] value: Binding<bool>) -> impl IntoView {
    view! {
        <label class="check">
            <input
                type="checkbox"
                prop:checked=value.value
                on:change:target=move |event| value.change.run(event.target().checked())
            />
            {label}
        </label>
    }
}

/// Take its choice with `on:change`.
#[component]
pub fn Radio(group: String, #[prop(into)] checked: Signal<bool>, children: Children) -> impl IntoView {
    view! {
        <label class="check">
            <input type="radio" name=group prop:checked=checked />
            {children()}
        </label>
    }
}
