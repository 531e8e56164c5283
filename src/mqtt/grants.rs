//! The brokers that the user has allowed in this browser. Their stored form is in docs/formats.md.

use super::Broker;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Purpose {
    Publish,
    Follow,
    Share,
    Watch,
}

/// Each purpose has its own, since a broker's access rules may want another user for it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Grant {
    pub broker: String,
    pub purpose: Purpose,
    pub user: String,
    pub password: String,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Grants {
    version: u32,
    pub brokers: Vec<Grant>,
}

impl Default for Grants {
    fn default() -> Self {
        Self { version: Self::VERSION, brokers: Vec::new() }
    }
}

impl Grants {
    pub const VERSION: u32 = 1;

    /// The one that was given for this purpose, or else the first for this broker.
    pub fn nearest(&self, broker: &Broker, purpose: Purpose) -> Option<&Grant> {
        let at_broker = self.brokers.iter().filter(|grant| grant.broker == broker.to_string());
        at_broker.min_by_key(|grant| grant.purpose != purpose)
    }

    /// Leave to listen to a broker is no leave to send it the readings. Sharing also takes the user's word each time.
    pub fn of(&self, broker: &Broker, purpose: Purpose) -> Option<&Grant> {
        self.nearest(broker, purpose).filter(|grant| grant.purpose == purpose || purpose != Purpose::Publish)
    }

    pub fn allow(&mut self, broker: &Broker, purpose: Purpose, user: String, password: String) {
        let new = Grant { broker: broker.to_string(), purpose, user, password };
        match self.brokers.iter_mut().find(|old| old.broker == new.broker && old.purpose == purpose) {
            Some(old) => *old = new,
            None => self.brokers.push(new),
        }
    }

    /// Each broker once, with whether it may be published to.
    pub fn listed(&self) -> Vec<(String, bool)> {
        let mut listed = Vec::<(String, bool)>::new();
        for Grant { broker, purpose, .. } in &self.brokers {
            match listed.iter_mut().find(|(known, _)| known == broker) {
                Some((_, may_publish)) => *may_publish |= *purpose == Purpose::Publish,
                None => listed.push((broker.clone(), *purpose == Purpose::Publish)),
            }
        }
        listed
    }

    pub fn withdraw(&mut self, broker: &str) {
        self.brokers.retain(|grant| grant.broker != broker);
    }
}
