//! The parts of a link that are about looks.

use crate::text::{tr, words};

words!(Theme {
    Automatic = "auto", tr!("As the system");
    Light = "light", tr!("Light");
    Dark = "dark", tr!("Dark");
});

words!(Panel {
    Power = "power", tr!("Power now");
    Today = "today", tr!("Energy today");
    Phases = "phases", tr!("The phases");
    Trend = "trend", tr!("The day's trend");
    Energy = "energy", tr!("Active energy");
    ReactivePower = "reactive-power", tr!("Reactive power");
    PowerFactor = "power-factor", tr!("Power factor");
    Frequency = "frequency", tr!("Frequency");
});

impl super::Link {
    /// What a kiosk shows of each meter.
    pub fn panels(&self) -> Vec<Panel> {
        if self.show.is_empty() { Panel::ALL[..4].to_vec() } else { self.show.clone() }
    }
}
