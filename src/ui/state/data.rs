//! What the page knows of the line.

use crate::bus::Presence;
use crate::record::{Days, History, Player, Station, Traffic};
use crate::web::clock;
use crate::web::recordings::Recorder;
use meterscope_modbus::{Timestamp, UnitId};
use meterscope_profiles::{Catalog, Meter};
use std::sync::Arc;

/// What a screen needs to lay out one meter. It changes rarely, unlike the readings.
#[derive(Clone)]
pub struct Listed {
    pub unit: UnitId,
    pub presence: Presence,
    pub meter: Option<Arc<Meter>>,
    pub single_phase: bool,
}

impl PartialEq for Listed {
    fn eq(&self, other: &Self) -> bool {
        let key = |listed: &Self| {
            (listed.unit, listed.presence, listed.meter.as_ref().map(Arc::as_ptr), listed.single_phase)
        };
        key(self) == key(other)
    }
}

/// What changes too often to be a signal. `App::tick` and `App::pulse` say when to look again.
pub struct Data {
    pub station: Station,
    pub traffic: Traffic,
    pub history: History,
    pub days: Days,
    pub recorder: Option<Recorder>,
    pub player: Option<Player>,
    pub began_at: Timestamp,
    pub(super) inspected_at: Timestamp,
    /// The bus's clock less the page's.
    pub(super) clock_offset: Option<i64>,
}

impl Data {
    pub(super) fn new(catalog: Arc<Catalog>) -> Self {
        Self {
            station: Station::new(catalog),
            traffic: Traffic::default(),
            history: History::default(),
            days: Days::parse(""),
            recorder: None,
            player: None,
            began_at: clock::now(),
            inspected_at: Timestamp::EPOCH,
            clock_offset: None,
        }
    }

    pub fn now(&self) -> Timestamp {
        self.player.as_ref().map_or_else(
            || {
                Timestamp::from_micros(
                    clock::now().as_micros().saturating_add_signed(self.clock_offset.unwrap_or(0)),
                )
            },
            |player| player.now,
        )
    }
}
