//! Watching live, as the customer and the desk see it.

use super::{ChangeUser, Consent, Trouble};
use crate::link::{Link, Plan};
use crate::mqtt::Role;
use crate::text::{join, tr};
use crate::time::secs;
use crate::ui::components::{Button, CopyButton, Mistake, Notice, Tone, use_draft};
use crate::ui::state::{Flow, Invited, Sharing, Watching};
use crate::web::{clock, page};
use leptos::prelude::*;

#[component]
pub fn SharingNotices() -> impl IntoView {
    let sharing @ Sharing { channel, is_stopping, .. } = expect_context();
    let what = tr!(
        "Whoever has this link will see this line's traffic, readings and findings from about a minute ago on, the meters' names, and which browser and adapter you use. It is encrypted, so the broker cannot read it. Nobody can send anything to your meters."
    );
    let text = move || match channel.is_online() {
        true => {
            tr!("Whoever has this link sees its traffic, readings and findings. They can change nothing.")
        }
        false => tr!("It is sent as soon as there is a line, and the broker answers."),
    };
    view! {
        <Show when=move || !is_stopping.get()>
            <Consent channel what=what.clone() on_decline=Callback::new(move |()| sharing.stop()) />
            <Show when=move || channel.is_allowed.get()>
                <Notice tone=Tone::Warning title=tr!("This line is being shared live") text>
                    <Button on:click=move |_| sharing.stop()>{tr!("Stop sharing")}</Button>
                </Notice>
            </Show>
            <Trouble channel />
        </Show>
    }
}

/// With what the desk has filled in of the line.
#[component]
fn CustomersLink() -> impl IntoView {
    let (invited, plan) = (expect_context::<Invited>(), use_draft("desk's plan", Plan::default));
    let address = move || {
        let query = Link { plan: plan.get().finding_the_rest(), ..Link::default() }.query();
        invited
            .to(Role::Watch)
            .map(|invitation| page::address_with(&(query + &invitation.fragment(Role::Share))))
            .unwrap_or_default()
    };
    view! {
        <p class="code address">{address}</p>
        <CopyButton label=tr!("Copy the customer's link") text=address />
    }
}

#[component]
pub fn WatchingNotices() -> impl IntoView {
    let watching @ Watching { channel, flow, .. } = expect_context();
    let what = tr!(
        "This page will fetch a customer's encrypted traffic from there. It sends nothing but your user and password."
    );
    let text = move || match flow.get().0 {
        Flow::Ended => tr!("The customer has stopped sharing. The same link starts it again."),
        _ => tr!("Send them this link. It holds the key, so send it to nobody else."),
    };
    view! {
        <Consent channel what on_decline=Callback::new(move |()| watching.stop()) />
        <Trouble channel />
        <Show when=move || channel.active.read().is_some() && !watching.is_shown()>
            <Notice title=tr!("Waiting for the customer") text>
                <CustomersLink />
                <ChangeUser channel />
                <Button on:click=move |_| watching.stop()>{tr!("Cancel")}</Button>
            </Notice>
        </Show>
    }
}

/// In place of a replay's slider.
#[component]
pub fn LiveBar() -> impl IntoView {
    let watching = expect_context::<Watching>();
    let flow = Memo::new(move |_| watching.flow.get().0);
    let save = Action::new_local(move |(): &()| watching.save());
    let title = move || match flow.get() {
        Flow::Live => tr!("Watching live"),
        Flow::Silent => tr!("Not live: nothing is coming"),
        Flow::Ended => tr!("Not live: the customer has stopped sharing"),
        Flow::Full => tr!("Not live: this is as much as a file holds. Save it, and reload the page"),
    };
    let details = move || {
        let (flow, at, gaps) = watching.flow.get();
        let is_off = flow == Flow::Live && at.abs_diff(clock::wall_clock().at) > secs(60);
        let parts = [
            Some(clock::local(at).date_and_clock()),
            is_off.then(|| tr!("That is not your time: one clock is wrong, or this was sent earlier.")),
            (gaps > 0).then(|| tr!("Gaps in the traffic: {gaps}", gaps)),
        ];
        join(parts.into_iter().flatten(), " · ")
    };
    view! {
        <section
            class="replay watched"
            data-tone=move || if flow.get() == Flow::Live { "good" } else { "warning" }
        >
            <strong role="status">{title}</strong>
            <span class="hint">{details}</span>
            <Button disabled=save.pending() on:click=move |_| _ = save.dispatch(())>
                {tr!("Save support file")}
            </Button>
        </section>
        <Mistake cause=move || save.value().get()?.err() />
    }
}
