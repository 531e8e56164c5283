//! Names the broker and what will be sent, and waits for Allow.

use crate::mqtt::Purpose;
use crate::text::{Keyword, tr};
use crate::ui::components::{Binding, Button, Form, TextField, Tone, use_draft};
use crate::ui::state::{Brokers, Channel, Problems};
use crate::web::broker::Contact;
use leptos::prelude::*;

#[component]
pub fn Consent(
    channel: Channel,
    /// What will be sent.
    #[prop(into)]
    what: Signal<String>,
    on_decline: Callback<()>,
) -> impl IntoView {
    let is_refused = move || *channel.contact.read() == Some(Contact::WrongPassword);
    let question = Memo::new(move |_| {
        let broker = channel.wish.get()?.broker;
        (is_refused() || channel.is_changing_user.get() || !channel.is_allowed.get())
            .then(|| (broker, is_refused()))
    });
    let (grants, problems) = (expect_context::<Brokers>().grants, expect_context::<Problems>());
    move || {
        let (broker, is_refused) = question.get()?;
        let known = grants.read_untracked().nearest(&broker, channel.purpose).cloned();
        let (known_user, known_password) =
            known.map(|grant| (grant.user, grant.password)).unwrap_or_default();
        let typed = ["user", "password"]
            .map(|name| use_draft(format!("{name} to {:?} at {broker}", channel.purpose), || None));
        let user = Signal::derive(move || typed[0].get().unwrap_or_else(|| known_user.clone()));
        let kept_password = if is_refused { String::new() } else { known_password };
        let password = Signal::derive(move || typed[1].get().unwrap_or_else(|| kept_password.clone()));
        let [user_field, password_field] = [(user, typed[0]), (password, typed[1])]
            .map(|(shown, draft)| Binding::new(move || shown.get(), move |text| draft.set(Some(text))));
        let title = match channel.purpose {
            _ if is_refused => tr!("{broker} refuses this user and password", broker),
            Purpose::Publish => tr!("Publish to {broker}?", broker),
            Purpose::Follow | Purpose::Watch => tr!("Connect to {broker}?", broker),
            Purpose::Share => tr!("Let your support desk watch this line, through {broker}?", broker),
        };
        let allow = move || {
            channel
                .allow(user.get().trim().into(), password.get())
                .unwrap_or_else(|cause| problems.report(cause));
            typed.iter().for_each(|draft| draft.set(None));
        };
        let tone = if is_refused { Tone::Fault } else { Tone::Info };
        Some(view! {
            <div class="notice consent" data-tone=tone.keyword() role=is_refused.then_some("alert")>
                <div>
                    <strong>{title}</strong>
                    <p>{what}</p>
                    <Form on_submit=allow>
                        <TextField label=tr!("User, if it needs one") value=user_field />
                        <TextField kind="password" label=tr!("Password") value=password_field />
                        <Button primary=true submit=true>
                            {tr!("Allow")}
                        </Button>
                        <Button on:click=move |_| on_decline.run(())>{tr!("Do not allow")}</Button>
                    </Form>
                    <p class="hint">
                        {tr!("The password stays in this browser, and goes only to that broker.")}
                    </p>
                </div>
            </div>
        })
    }
}

/// For where the broker's access rules may be in the way.
#[component]
pub fn ChangeUser(channel: Channel) -> impl IntoView {
    view! { <Button on:click=move |_| channel.is_changing_user.set(true)>{tr!("Change user")}</Button> }
}
