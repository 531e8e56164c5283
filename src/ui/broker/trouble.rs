//! Why a broker that was allowed is of no use.

use super::ChangeUser;
use crate::text::{number, tr};
use crate::ui::components::{Notice, Tone};
use crate::ui::state::Channel;
use crate::web::broker::Contact;
use leptos::prelude::*;

/// What is wrong, and what to do. A wrong password has a question of its own.
fn words(contact: Contact, broker: String) -> Option<(String, String)> {
    Some(match contact {
        Contact::Connecting | Contact::Online | Contact::WrongPassword => return None,
        Contact::Unreachable => (
            tr!("No broker answers at {broker}", broker),
            tr!(
                "Check that it runs, that this is its WebSocket port and path, that its certificate is trusted, and that the browser may reach the local network. It is tried again by itself."
            ),
        ),
        Contact::Lost => {
            (tr!("The connection to {broker} is lost", broker), tr!("It is tried again by itself."))
        }
        Contact::Refused(cause) => (tr!("{broker} refuses the connection", broker), cause),
        Contact::Insecure => (
            tr!("A page that came over HTTPS may not use {broker}", broker),
            tr!("The browser forbids ws:// here. Give the broker a certificate, and use its wss:// address."),
        ),
        Contact::Failed(cause) => (tr!("The MQTT client has failed"), cause),
    })
}

#[component]
pub fn Trouble(
    channel: Channel,
    /// What happens until it is mended.
    #[prop(optional, into)]
    meanwhile: Option<Signal<String>>,
) -> impl IntoView {
    let lost = move || {
        let (title, advice) = words(channel.contact.get()?, channel.wish.get()?.broker.to_string())?;
        Some(view! {
            <Notice
                tone=Tone::Warning
                title
                text=move || format!("{advice} {}", meanwhile.get().unwrap_or_default())
            />
        })
    };
    let denied = move || {
        let text = tr!(
            "The broker's access rules forbid this user the topic {topic}.",
            topic = channel.denied.get()?
        );
        Some(view! {
            <Notice tone=Tone::Warning text>
                <ChangeUser channel />
            </Notice>
        })
    };
    let refused = move || {
        let (count, cause) = channel.refused.get();
        tr!("Messages that were refused: {count}. The last: {cause}.", count = number(count), cause)
    };
    view! {
        {lost}
        {denied}
        <Show when=move || channel.refused.read().0 != 0>
            <Notice text=refused />
        </Show>
    }
}
