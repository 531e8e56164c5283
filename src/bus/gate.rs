//! The one way out. Read-only and listen-only are enforced here, not by hiding buttons.

use crate::text::tr;
use crate::time::secs;
use meterscope_modbus::{Query, Request, Timestamp, UnitId};
use meterscope_profiles::Meter;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

const IDLE_LOCK: Duration = secs(5 * 60);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum Refusal {
    #[error("{}", tr!("Meterscope is only listening, and transmits nothing."))]
    Listening,
    #[error("{}", tr!("Writing is locked."))]
    Locked,
    #[error("{}", tr!("A kiosk only reads values."))]
    Kiosk,
    #[error("{}", tr!("That is not a valid Modbus request."))]
    Invalid,
    #[error("{}", tr!("The meter's profile does not allow that write."))]
    Limits,
}

/// Bytes that have passed the gate. Nothing else can make one, and the port takes nothing else.
#[derive(Debug)]
pub struct Outgoing(Vec<u8>);

impl Outgoing {
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}

pub struct Gate {
    kiosk: bool,
    pub listening: bool,
    locks_at: Option<Timestamp>,
    /// By unit and by whether the model is assumed. An entry outlives the meter's place on screen,
    /// so that neither removing a meter nor calling it something else lifts its limits.
    known: BTreeMap<(UnitId, bool), Arc<Meter>>,
}

impl Gate {
    pub fn new(kiosk: bool) -> Self {
        Self { kiosk, listening: false, locks_at: None, known: BTreeMap::new() }
    }

    pub fn unlock(&mut self, now: Timestamp) {
        self.locks_at = (!self.kiosk).then_some(now + IDLE_LOCK);
    }

    pub fn lock(&mut self) {
        self.locks_at = None;
    }

    /// When writing locks again, if it is unlocked.
    pub fn locks_at(&self, now: Timestamp) -> Option<Timestamp> {
        self.locks_at.filter(|at| now < *at)
    }

    pub fn know(&mut self, unit: UnitId, meter: &Arc<Meter>) {
        if !meter.identity.assumed {
            self.known.remove(&(unit, true));
        }
        self.known.insert((unit, meter.identity.assumed), meter.clone());
    }

    pub fn check(&self, now: Timestamp, query: &Query) -> Result<(), Refusal> {
        if self.listening {
            return Err(Refusal::Listening);
        }
        query.validate().map_err(|_| Refusal::Invalid)?;
        // A frame is judged by its bytes, whatever it calls itself.
        if Query::decode(&query.encode()).as_ref() != Some(query) {
            return Err(Refusal::Invalid);
        }
        // Function 07 clears a flag in some meters.
        if self.kiosk && (query.request.is_write() || query.request == Request::ReadStatus) {
            return Err(Refusal::Kiosk);
        }
        if !query.request.is_write() {
            return Ok(());
        }
        self.locks_at(now).ok_or(Refusal::Locked)?;
        let mut reached =
            self.known.iter().filter(|((unit, _), _)| [*unit, UnitId::BROADCAST].contains(&query.unit));
        reached.try_for_each(|(_, meter)| meter.vet(&query.request).map_err(|_| Refusal::Limits))
    }

    pub fn pass(&mut self, now: Timestamp, query: &Query) -> Result<Outgoing, Refusal> {
        self.check(now, query)?;
        if query.request.is_write() {
            self.unlock(now);
        }
        Ok(Outgoing(query.encode()))
    }
}
