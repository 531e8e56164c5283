//! What is pressed: buttons, links and forms.

use super::*;
use crate::link::View;
use crate::text::tr;
use crate::ui::state::app;
use crate::web::page;
use leptos::prelude::*;
use leptos::task::spawn_local;
use meterscope_modbus::UnitId;

/// `class` is empty, `primary`, `danger`, `quiet` or `skip`.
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

/// Its label says what a press will do.
pub fn toggle_button(switch_on: String, switch_off: String, on: RwSignal<bool>) -> Node {
    let label = live_text(move || if on.get() { switch_off.clone() } else { switch_on.clone() });
    view! { <button type="button" on:click=move |_| on.update(|on| *on = !*on)>{label}</button> }.node()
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

/// A real link, so that it can be opened in another tab or copied.
pub fn view_link(view: View, label: String) -> Node {
    link_into(view, "h1".into(), label)
}

/// To one meter's card on another screen.
pub fn meter_link(view: View, unit: UnitId, label: String) -> Node {
    link_into(view, format!("[data-meter='{unit}']"), label)
}

fn link_into(view: View, landing: String, label: String) -> Node {
    let app = app();
    let href = move || page::address_with(&crate::link::Link { view, ..app.link.get() }.query());
    let follow = move |event: leptos::ev::MouseEvent| {
        if !(event.ctrl_key() || event.meta_key() || event.shift_key()) {
            event.prevent_default();
            app.go(view);
            page::land_on(landing.clone(), true);
        }
    };
    let current = move || (app.view.get() == view).then_some("page");
    view! { <a href=href aria-current=current on:click=follow>{label}</a> }.node()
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
