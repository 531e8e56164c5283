//! One use of a broker. This is the only place that connects to one, and it does so only with the user's leave.

use super::{Brokers, set_if_changed};
use crate::mqtt::{Broker, MOST_MESSAGE_BYTES, MOST_PIECE_BYTES, Message, Outbox, Purpose};
use crate::text::{shortened, tr};
use crate::web::broker::{BrokerWorker, Contact, FromBroker, Settings, ToBroker};
use crate::web::page;
use gloo_timers::callback::Timeout;
use leptos::prelude::*;

const RESTART_MS: u32 = 30_000;

#[derive(Clone, PartialEq)]
pub struct Wish {
    pub broker: Broker,
    pub will: Option<String>,
    /// A page that has a line subscribes to nothing.
    pub filters: Vec<String>,
    pub key: Option<Vec<u8>>,
}

#[derive(Clone, Copy)]
pub struct Channel {
    pub purpose: Purpose,
    pub wish: Memo<Option<Wish>>,
    /// The wish, while it is allowed and there is something to do.
    pub active: Memo<Option<Wish>>,
    pub is_allowed: Memo<bool>,
    /// The user wants to log in as another.
    pub is_changing_user: RwSignal<bool>,
    /// `None` while it is not active.
    pub contact: RwSignal<Option<Contact>>,
    /// The last topic that the broker's rules have forbidden.
    pub denied: RwSignal<Option<String>>,
    /// How many messages were not taken, and why the last was not.
    pub refused: RwSignal<(u64, String)>,
    pub(super) outbox: StoredValue<Outbox>,
    /// What the user has said yes to on this page.
    agreed: RwSignal<Option<Wish>>,
    attempts: RwSignal<u32>,
    worker: StoredValue<Option<BrokerWorker>, LocalStorage>,
    brokers: Brokers,
}

impl Channel {
    pub(super) fn new(
        purpose: Purpose,
        wish: impl Fn() -> Option<Wish> + Send + Sync + 'static,
        has_work: impl Fn() -> bool + Send + Sync + 'static,
    ) -> Self {
        Self::of(purpose, Memo::new(move |_| wish()), Signal::derive(has_work))
    }

    fn of(purpose: Purpose, wish: Memo<Option<Wish>>, has_work: Signal<bool>) -> Self {
        let (brokers, agreed) = (expect_context::<Brokers>(), RwSignal::new(None));
        let is_allowed = Memo::new(move |_| {
            let is_granted = wish
                .read()
                .as_ref()
                .is_some_and(|wish| brokers.grants.read().of(&wish.broker, purpose).is_some());
            is_granted && (purpose != Purpose::Share || agreed.get() == wish.get())
        });
        Self {
            purpose,
            wish,
            active: Memo::new(move |_| wish.get().filter(|_| is_allowed.get() && has_work.get())),
            is_allowed,
            is_changing_user: RwSignal::new(false),
            contact: RwSignal::new(None),
            denied: RwSignal::new(None),
            refused: RwSignal::default(),
            outbox: StoredValue::default(),
            agreed,
            attempts: RwSignal::new(0),
            worker: StoredValue::new_local(None),
            brokers,
        }
    }

    /// `begin` is called with an empty outbox whenever it becomes active, or stops. `receive` gets what arrives.
    pub(super) fn run(self, begin: Callback<()>, receive: Option<Callback<Vec<Message>>>) {
        Effect::new(move || {
            self.active.track();
            self.outbox.set_value(Outbox::default());
            self.refused.set(Default::default());
            self.is_changing_user.set(false);
            untrack(|| begin.run(()));
        });
        let settings = Memo::new(move |_| {
            let (Wish { broker, will, filters, key }, grants) =
                (self.active.get()?, self.brokers.grants.read());
            let (grant, most_bytes) = (
                grants.of(&broker, self.purpose)?.clone(),
                if key.is_some() { MOST_PIECE_BYTES } else { MOST_MESSAGE_BYTES } as u32,
            );
            let is_barred = broker.is_insecure() && page::is_https();
            Some((
                Settings {
                    broker: grant.broker,
                    user: grant.user,
                    password: grant.password,
                    will,
                    filters,
                    most_bytes,
                    key,
                },
                is_barred,
            ))
        });
        Effect::new(move || {
            self.attempts.track();
            self.worker.set_value(None);
            self.denied.set(None);
            self.contact.set(settings.get().map(|(settings, is_barred)| {
                let start = || BrokerWorker::start(settings, move |news| self.hear(news, receive));
                match (!is_barred).then(start) {
                    None => Contact::Insecure,
                    Some(Err(cause)) => Contact::Failed(cause),
                    Some(Ok(worker)) => {
                        self.worker.set_value(Some(worker));
                        Contact::Connecting
                    }
                }
            }));
        });
    }

    pub fn allow(self, user: String, password: String) -> Result<(), String> {
        let Some(wish) = self.wish.get_untracked() else { return Ok(()) };
        *self.attempts.write() += 1;
        self.agreed.set(Some(wish.clone()));
        self.is_changing_user.set(false);
        self.brokers.change_grants(|grants| grants.allow(&wish.broker, self.purpose, user, password))
    }

    pub(super) fn forget_agreement(self) {
        self.agreed.set(None);
    }

    pub fn is_online(self) -> bool {
        *self.contact.read() == Some(Contact::Online)
    }

    fn hear(self, news: FromBroker, receive: Option<Callback<Vec<Message>>>) {
        match news {
            FromBroker::Contact(contact) => {
                match contact {
                    Contact::Online => self.outbox.write_value().connected(),
                    Contact::Failed(_) => {
                        _ = Timeout::new(RESTART_MS, move || *self.attempts.write() += 1).forget()
                    }
                    _ => {}
                }
                set_if_changed(self.contact, Some(contact));
            }
            FromBroker::Acknowledged => self.outbox.write_value().acknowledged(),
            FromBroker::Denied(topic) => {
                if self.denied.read_untracked().is_none() {
                    self.denied.set(Some(shortened(&topic, 100)));
                }
            }
            FromBroker::Arrived { messages, refused } => {
                if refused > 0 {
                    let cause = match self.purpose {
                        Purpose::Watch => {
                            tr!("not made with this link's key, too large, or too many at once")
                        }
                        _ => tr!("too large, too many at once, or not readable"),
                    };
                    self.refuse(refused, cause);
                }
                receive.inspect(|receive| receive.run(messages));
                self.send(&ToBroker::Taken);
            }
        }
        self.flush();
    }

    pub(super) fn refuse(self, count: u32, cause: String) {
        self.refused.update(|refused| *refused = (refused.0 + u64::from(count), cause));
    }

    fn send(self, message: &ToBroker) {
        self.worker.read_value().as_ref().inspect(|worker| worker.send(message));
    }

    /// Sends what waits in the outbox, as far as the broker takes it.
    pub(super) fn flush(self) {
        if untrack(|| self.is_online()) {
            let batch = self.outbox.write_value().next_batch();
            if !batch.is_empty() {
                self.send(&ToBroker::Send(batch));
            }
        }
    }
}
