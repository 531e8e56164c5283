//! Connecting by itself: to the only granted port, or to the only one of several on which meters answer.

use super::{App, Source};
use crate::bus::{Command, Event};
use crate::text::tr;
use crate::time::{ms, secs};
use crate::web::{AdapterId, Client, PortState, ToWorker, chooser};
use futures::future::join_all;
use gloo_timers::future::sleep;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

const LOOK_EVERY: Duration = ms(100);
/// A scan has then tried its likely units at every setting.
const LONGEST_TRIAL: Duration = secs(35);
/// Once one port has answered, the others get this long. It covers a timeout or two.
const FOR_THE_OTHERS: Duration = secs(3);

impl App {
    /// The adapter may appear at any time: after a reboot, the browser can start before it does.
    pub(super) fn connect_if_granted(self) {
        // Both ports of a replugged adapter are new, and nobody is there to choose.
        if self.link.read_untracked().kiosk && self.port.get_untracked() == PortState::Ambiguous {
            self.use_source(Source::None);
            self.auto_connects.set(true);
        }
        if self.auto_connects.get_untracked() {
            spawn_local(async move {
                let granted = chooser::granted_adapters().await;
                if !self.auto_connects.get_untracked() || self.tries_ports.get_untracked() {
                    return;
                }
                match &granted[..] {
                    [only] => self.use_source(Source::Adapter(*only)),
                    [first, others @ ..] if others.iter().all(|other| other.is_same_make(*first)) => {
                        self.try_ports(&granted).await
                    }
                    _ => {}
                }
            });
        }
    }

    /// The browser lists ports in no fixed order, and tells nothing else that a link could name one by.
    async fn try_ports(self, ports: &[AdapterId]) {
        self.tries_ports.set(true);
        let left = Cell::new(LONGEST_TRIAL);
        let countdown = async {
            while !left.get().is_zero() && self.auto_connects.get_untracked() {
                sleep(LOOK_EVERY).await;
                left.set(left.get().saturating_sub(LOOK_EVERY));
            }
            left.set(Duration::ZERO);
        };
        let trials = join_all(ports.iter().map(|port| self.answers_on(*port, &left)));
        let ((), answers) = futures::future::join(countdown, trials).await;
        self.tries_ports.set(false);
        let answering: Vec<_> = ports.iter().zip(answers).filter(|(_, answers)| *answers).collect();
        match answering[..] {
            _ if !self.auto_connects.get_untracked() => {}
            [] => {}
            [(port, _)] => self.use_source(Source::Adapter(*port)),
            // They may be different lines, with the same units on each.
            _ => {
                self.auto_connects.set(false);
                self.complain(tr!("Meters answer on more than one port. Connect, and choose the right one."));
            }
        }
    }

    /// On a bus of its own, which cannot write, and whose readings are never shown.
    async fn answers_on(self, port: AdapterId, left: &Cell<Duration>) -> bool {
        let has_answer = Rc::new(Cell::new(false));
        let heard = has_answer.clone();
        let is_reply = |event: &Event| matches!(event, Event::Frame(frame) if frame.kind.is_sound_reply());
        let Ok(client) = Client::start(true, move |batch| {
            heard.set(heard.get() || batch.is_ok_and(|batch| batch.events.iter().any(is_reply)))
        }) else {
            return false;
        };
        self.opening_messages(Source::Adapter(port)).iter().for_each(|message| client.send(message));
        let link = self.link.get_untracked();
        if !link.connects() {
            client.send(&ToWorker::Bus(Command::Scan(self.settings_to_try(&link))));
        }
        while !has_answer.get() && !left.get().is_zero() {
            sleep(LOOK_EVERY).await;
        }
        left.set(left.get().min(FOR_THE_OTHERS));
        has_answer.get()
    }
}
