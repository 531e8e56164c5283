//! Runs the checks on one meter over time, so that a passing glitch is no finding.

use super::energy::EnergyAudit;
use super::{Check, Outcome, Status, arrangement, load, supply};
use crate::analysis::Electrical;
use crate::modbus::{Micros, SECOND};
use crate::profile::{Measure, Phase, Quantity};
use crate::text::tr;

/// A finding shows once it has lasted this long, over at least this many refreshes.
const PERSISTENCE: (Micros, u8) = (5 * SECOND, 3);

const LINGER: Micros = 3 * SECOND;

#[derive(Clone)]
struct Tracked {
    check: Check,
    /// A finding that does not show yet: its title, since when, and over how many refreshes.
    suspect: Option<(String, Micros, u8)>,
    last_found: Micros,
}

#[derive(Clone, Default)]
pub struct Inspector {
    tracked: Vec<Tracked>,
    energy: EnergyAudit,
    last_refresh: Micros,
}

impl Inspector {
    pub fn checks(&self) -> impl Iterator<Item = &Check> {
        self.tracked.iter().map(|tracked| &tracked.check)
    }

    /// Whether a finding is about to show, if it lasts.
    pub fn has_suspicion(&self) -> bool {
        self.tracked.iter().any(|tracked| tracked.suspect.is_some() && tracked.check.finding().is_none())
    }

    /// For a meter that has fallen silent. Its findings stay, as a report is often printed after unplugging.
    pub fn lose_sight(&mut self) {
        self.energy = EnergyAudit::default();
        for tracked in self.tracked.iter_mut().filter(|tracked| tracked.check.finding().is_none()) {
            (tracked.check.status, tracked.suspect) = (Status::Unchecked(tr!("No answer")), None);
        }
    }

    /// Call about once a second.
    pub fn update(&mut self, meter: Electrical) {
        let pulse = [Quantity::Voltage, Quantity::ActivePower]
            .map(|quantity| meter.find(Measure::now(quantity, Phase::L1)));
        let refresh = pulse.into_iter().flatten().next().map_or(meter.now, |(_, reading)| reading.at);
        let refreshed = std::mem::replace(&mut self.last_refresh, refresh) != refresh;
        let three = |check: fn(Electrical) -> Outcome| (!meter.single_phase).then(|| check(meter));
        let impossible = supply::impossible(meter);
        let is_senseless = impossible.is_some();
        let outcomes = [
            ("sense", tr!("The readings are possible"), impossible),
            ("phases", tr!("All phases present"), Some(supply::phases(meter))),
            ("cts", tr!("Current transformers: phase and direction"), Some(arrangement::check(meter))),
            ("idle-ct", tr!("Every current transformer carries current"), three(load::idle_ct)),
            ("rotation", tr!("Phase rotation"), three(supply::rotation)),
            ("ratio", tr!("CT ratio"), meter.has(Quantity::CtRatio).then(|| load::ratio(meter))),
            ("power", tr!("Power agrees with voltage × current"), Some(load::power(meter))),
            ("energy", tr!("Energy counter agrees with power"), Some(self.energy.update(meter))),
            ("voltage", tr!("Voltage near nominal"), Some(supply::voltage(meter))),
            ("frequency", tr!("Frequency near nominal"), Some(supply::frequency(meter))),
            ("voltage-balance", tr!("Voltage balance"), three(supply::balance)),
            ("current-balance", tr!("Current balance"), three(load::balance)),
            ("voltage-thd", tr!("Voltage distortion"), Some(supply::distortion(meter))),
            ("current-thd", tr!("Current distortion"), Some(load::distortion(meter))),
        ];
        let before = std::mem::take(&mut self.tracked);
        for (id, name, outcome) in outcomes {
            let Some(outcome) = outcome else { continue };
            let outcome = if is_senseless && id != "sense" {
                Err(tr!("These readings cannot be right"))
            } else {
                outcome
            };
            let fresh = || Tracked {
                check: Check { id, name: String::new(), status: Status::Watching },
                suspect: None,
                last_found: 0,
            };
            let mut tracked =
                before.iter().find(|tracked| tracked.check.id == id).cloned().unwrap_or_else(fresh);
            tracked.check.name = name;
            tracked.follow(outcome.unwrap_or_else(Status::Unchecked), meter.now, refreshed);
            self.tracked.push(tracked);
        }
    }
}

impl Tracked {
    fn follow(&mut self, status: Status, now: Micros, refreshed: bool) {
        let shown = self.check.finding().map(|finding| finding.title.clone());
        let next = match status {
            Status::Found(finding) => {
                let earlier = self.suspect.take().filter(|(title, ..)| *title == finding.title);
                let (title, since, refreshes) = earlier.unwrap_or((finding.title.clone(), now, 0));
                let refreshes = refreshes.saturating_add(refreshed.into());
                let persists = now >= since.saturating_add(PERSISTENCE.0) && refreshes >= PERSISTENCE.1;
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
        } else if shown.is_some() && now < self.last_found.saturating_add(LINGER) {
            return;
        }
        self.check.status = next;
    }
}
