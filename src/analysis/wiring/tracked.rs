//! One check over time, so that a passing glitch is no finding.

use super::{Check, Status};
use crate::text::tr;
use crate::time::secs;
use meterscope_modbus::Timestamp;
use std::time::Duration;

/// A finding shows once it has lasted this long, over at least this many refreshes.
const PERSISTENCE: (Duration, u8) = (secs(5), 3);
/// And stays this long after it was last seen.
const LINGER: Duration = secs(3);

#[derive(Clone)]
pub struct Tracked {
    pub check: Check,
    /// The latest finding's title, since when it has lasted, and over how many refreshes.
    suspect: Option<(String, Timestamp, u8)>,
    last_found: Timestamp,
}

impl Tracked {
    pub fn new(id: &'static str) -> Self {
        Self {
            check: Check { id, name: String::new(), status: Status::Watching },
            suspect: None,
            last_found: Timestamp::EPOCH,
        }
    }

    pub fn has_suspicion(&self) -> bool {
        self.suspect.is_some() && self.check.finding().is_none()
    }

    pub fn lose_sight(&mut self) {
        if self.check.finding().is_none() {
            (self.check.status, self.suspect) = (Status::Unchecked(tr!("No answer")), None);
        }
    }

    /// For a result that does not rest on one moment's readings.
    pub fn show_at_once(&mut self, status: Status, now: Timestamp) {
        (self.check.status, self.suspect, self.last_found) = (status, None, now);
    }

    /// After an answer from the user. Readings that have already lasted need not last again.
    pub fn reconsider(&mut self, status: Status, now: Timestamp, refreshed: bool) {
        match self.check.finding() {
            Some(_) => self.show_at_once(status, now),
            None => self.follow(status, now, refreshed),
        }
    }

    pub fn follow(&mut self, status: Status, now: Timestamp, refreshed: bool) {
        let shown = self.check.finding().map(|finding| finding.title.clone());
        let next = match status {
            Status::Found(finding) => {
                let earlier = self.suspect.take().filter(|(title, ..)| *title == finding.title);
                let (title, since, refreshes) = earlier.unwrap_or((finding.title.clone(), now, 0));
                let refreshes = refreshes.saturating_add(refreshed.into());
                let persists = now >= since + PERSISTENCE.0 && refreshes >= PERSISTENCE.1;
                let shows = persists || shown.as_ref() == Some(&title);
                self.suspect = Some((title, since, refreshes));
                if shows { Status::Found(finding) } else { Status::Watching }
            }
            other => {
                self.suspect = None;
                other
            }
        };
        if matches!(next, Status::Found(_)) {
            self.last_found = now;
        } else if shown.is_some() && now < self.last_found + LINGER {
            return;
        }
        self.check.status = next;
    }
}
