//! A meter on a generated site, read through its family's own words, and a technician who follows remedies.

use super::sites::{Family, Readings, Site};
use crate::analysis::*;
use crate::testing::*;
use crate::text::Keyword;
use crate::time::SECOND;
use meterscope_modbus::{Address, Span, Timestamp};
use meterscope_profiles::Readout;
use strum::VariantArray;

pub struct Panel {
    pub family: Family,
    pub told: Told,
    pub inspector: Inspector,
    readout: Readout,
    now: Timestamp,
}

impl Panel {
    pub fn new(family: Family) -> Self {
        let model = match family {
            Family::M2m => M2M_IO,
            Family::Dmtme => DMTME,
            Family::DucaLcd => DUCA_LCD,
            Family::SmartPiu => SMART_PIU,
            Family::Mf9 => MF9,
        };
        Self::of_model(family, model)
    }

    pub fn of_model(family: Family, model: Model) -> Self {
        let readout = Readout::new(meter(model));
        Self { family, told: Told::default(), inspector: Inspector::default(), readout, now: START }
    }

    pub fn told(mut self, load: &str) -> Self {
        self.told.load = Some(load.parse().unwrap());
        self
    }

    pub fn refresh(&mut self, readings: &Readings, seconds: u64) {
        self.now += crate::time::secs(seconds);
        for (start, words) in self.family.words(readings) {
            self.readout.absorb(self.now, Span::holding(Address(start), words.len() as u16), &words);
        }
        self.inspector.update(Electrical::new(&self.readout, self.now, SECOND), self.told);
    }

    /// For long enough that findings show.
    pub fn watch(mut self, readings: &Readings) -> Self {
        (0..3).for_each(|_| self.refresh(readings, 3));
        self
    }

    pub fn start_test(&mut self, watts: f64) -> Result<(), String> {
        self.inspector.start_test(watts, Electrical::new(&self.readout, self.now, SECOND))
    }

    pub fn status(&self, id: &str) -> &Status {
        &self.inspector.checks().find(|check| check.id == id).unwrap().status
    }

    #[track_caller]
    pub fn finding(&self, id: &str) -> &Finding {
        self.status(id)
            .finding()
            .unwrap_or_else(|| panic!("{id} on {:?}: {:?}", self.family, self.status(id)))
    }

    /// The checks that raise more than a note.
    pub fn alarms(&self) -> Vec<&'static str> {
        let is_alarm =
            |check: &&Check| check.finding().is_some_and(|finding| finding.severity != Severity::Note);
        self.inspector.checks().filter(is_alarm).map(|check| check.id).collect()
    }

    /// Answers the question on the phase sequence, if it is asked.
    pub fn answer_rotation(&mut self, readings: &Readings) -> bool {
        let is_asked =
            self.status("cts").finding().is_some_and(|found| found.question == Some(Question::Rotation));
        if is_asked {
            self.told.rotation =
                Some(if readings.is_backward { Rotation::Backward } else { Rotation::Forward });
            self.refresh(readings, 1);
        }
        is_asked
    }

    /// The site after the words of every remedy are followed. `None` if they move no wire.
    pub fn carry_out(&self, site: &Site) -> Option<Site> {
        let steps = self.inspector.checks().filter_map(Check::finding).flat_map(|finding| &finding.remedy);
        let mut mended = site.clone();
        let moved = steps.filter(|step| follow(step, &mut mended)).count();
        assert_eq!(moved > 0, self.status("cts").finding().is_some_and(|found| found.rewiring.is_some()));
        (moved > 0).then_some(mended)
    }
}

/// Whether the step moves a wire.
fn follow(step: &str, site: &mut Site) -> bool {
    let places: Vec<_> = step.split('L').skip(1).filter_map(|rest| "123".find(rest.get(..1)?)).collect();
    fn moved<T: Copy>(before: [T; 3], places: &[usize]) -> [T; 3] {
        let mut after = before;
        places.chunks(2).for_each(|from_to| after[from_to[1]] = before[from_to[0]]);
        after
    }
    let wiring = &mut site.wiring;
    match step {
        _ if step.starts_with("Exchange the leads") => wiring.leads.swap(places[0], places[1]),
        _ if step.starts_with("Exchange the pairs") => wiring.cts.swap(places[0], places[1]),
        _ if step.starts_with("Take all three voltage") => wiring.leads = moved(wiring.leads, &places),
        _ if step.starts_with("Take all three pairs") => wiring.cts = moved(wiring.cts, &places),
        _ if step.starts_with("Swap") => places.iter().for_each(|input| wiring.cts[*input].1 ^= true),
        _ => return false,
    }
    true
}

/// A family that can measure the site.
pub fn family_for(site: &Site, turn: usize) -> Family {
    let able: Vec<_> =
        Family::ALL.into_iter().filter(|family| site.vt_ratio == 1 || family.has_vt_ratio()).collect();
    able[turn % able.len()]
}

/// `SEED` picks other sites.
pub fn random() -> fastrand::Rng {
    fastrand::Rng::with_seed(std::env::var("SEED").map_or(485, |seed| seed.parse().unwrap()))
}

pub fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole as f64
}
