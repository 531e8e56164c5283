use super::*;
use crate::analysis::Answers;
use crate::sim::{Line, Scenario, SimulatedMeter, Site};
use crate::testing::*;
use crate::time::{ms, parse_iso};
use meterscope_modbus::{Address, Span};
use meterscope_profiles::{Readout, WordOrder};
use serde_json::Value;

struct Desk {
    rig: Rig,
    publisher: Publisher,
    outbox: Outbox,
}

impl Desk {
    fn new(meters: &[(u8, Model)]) -> Self {
        let wish = Publishing { site: "plant-1".parse().ok(), ..Publishing::default() };
        Self {
            rig: Rig::watching(meters),
            publisher: Publisher::new(&wish).unwrap(),
            outbox: Outbox::default(),
        }
    }

    /// What is sent in so many seconds, by topic.
    fn run(&mut self, seconds: u32) -> BTreeMap<String, Vec<Value>> {
        let mut sent = BTreeMap::<_, Vec<_>>::new();
        for _ in 0..2 * seconds {
            self.rig.run(ms(500));
            self.rig.station.inspect(self.rig.now, &Answers::default());
            self.publisher.observe(
                &self.rig.station,
                self.rig.now,
                self.rig.now,
                |_| About::default(),
                &mut self.outbox,
            );
            for Message { topic, payload, .. } in self.outbox.next_batch() {
                sent.entry(topic).or_default().push(serde_json::from_str(&payload).unwrap_or(payload.into()));
            }
            self.outbox.acknowledged();
        }
        sent
    }
}

/// A Conto D2 at 230.1 V and 4100 W, whose counter has so many tenths of a kWh.
fn conto(tenths: u64, now: Timestamp, counters: &mut Counters) -> Value {
    let mut readout = Readout::new(meter(CONTO));
    readout.absorb(now, Span::holding(Address(0x2000), 2), &WordOrder::Abcd.split(230_100, 2));
    readout.absorb(now, Span::holding(Address(0x2004), 3), &[6, 0x4190, 0]);
    readout.absorb(now, Span::holding(Address(0x200A), 2), &WordOrder::Abcd.split(tenths, 2));
    let payload = readings::payload(crate::analysis::Electrical::new(&readout, now, secs(1)), now, counters);
    serde_json::from_str(&payload.unwrap()).unwrap()
}

#[test]
fn a_payload_has_the_keys_and_units_of_the_manual_and_only_what_is_good() {
    let due = r#"{"time":"2026-01-01T00:00:00.000Z","model":"Conto D2","voltage_l1":230.1,"active_power":4100,"active_energy":1234.5}"#;
    assert_eq!(conto(12_345, START, &mut Counters::default()), serde_json::from_str::<Value>(due).unwrap());
}

#[test]
fn a_counter_that_falls_is_published_only_once_it_has_stayed_down() {
    let mut counters = Counters::default();
    let counts = [(0, 500), (10, 0), (20, 501), (30, 0), (80, 1), (90, 2), (100, 3)];
    let sent = counts
        .map(|(second, tenths)| conto(tenths, START + secs(second), &mut counters)["active_energy"].as_f64());
    assert_eq!(sent, [Some(50.0), None, Some(50.1), None, None, Some(0.2), Some(0.3)]);
}

#[test]
fn a_first_count_of_zero_is_held_back_too() {
    let sent = |counts: [(u64, u64); 3]| {
        let mut counters = Counters::default();
        counts.map(|(second, tenths)| {
            conto(tenths, START + secs(second), &mut counters)["active_energy"].as_f64()
        })
    };
    assert_eq!(sent([(0, 0), (10, 501), (20, 501)]), [None, Some(50.1), Some(50.1)], "a meter that starts");
    assert_eq!(sent([(0, 0), (60, 0), (70, 0)]), [None, Some(0.0), Some(0.0)], "a new meter");
}

#[test]
fn readings_come_at_their_interval_and_a_silent_meter_sends_none() {
    let mut desk = Desk::new(&[(1, M2M_IO), (2, MF9)]);
    let sent = desk.run(45);
    let times = Vec::from_iter(
        sent["meterscope/plant-1/2"].iter().map(|json| parse_iso(json["time"].as_str().unwrap()).unwrap()),
    );
    assert!(times.len() == 5 && times.windows(2).all(|pair| pair[1] - pair[0] == secs(10)));
    assert_eq!(sent["meterscope/plant-1/status"], ["online"; 5]);

    desk.rig.line = Line::new(7);
    desk.rig.line.attach(SimulatedMeter::new(
        UnitId(1),
        meter(M2M_IO),
        Site::new(Scenario::ReversedCt, 1, false),
    ));
    let sent = desk.run(30);
    let state = |unit: u8| sent[&format!("meterscope/plant-1/{unit}/state")].last().unwrap();
    assert_eq!(
        (&state(1)["findings"][0]["check"], &state(1)["needs_attention"], &state(2)["state"]),
        (&"cts".into(), &true.into(), &"offline".into())
    );
    assert!(!desk.run(30).contains_key("meterscope/plant-1/2"));

    desk.rig.command(crate::bus::Command::Forget(UnitId(2)));
    let sent = desk.run(1);
    assert_eq!(
        [&sent["meterscope/plant-1/2/state"][..], &sent["homeassistant/device/meterscope_plant-1_2/config"]],
        [[""]; 2]
    );
}

#[test]
fn the_energy_dashboard_gets_the_classes_that_it_asks_for() {
    let sent = Desk::new(&[(1, M2M_IO), (2, CONTO), (3, MF9), (4, DUCA_LCD)]).run(20);
    for unit in 1..=4 {
        let device = sent[&format!("homeassistant/device/meterscope_plant-1_{unit}/config")].last().unwrap();
        let sensor = |key: &str| {
            ["device_class", "state_class", "unit_of_measurement"]
                .map(|field| &device["components"][key][field])
        };
        assert_eq!(
            [sensor("active_energy"), sensor("active_power")],
            [["energy", "total_increasing", "kWh"], ["power", "measurement", "W"]]
        );
        let readings = sent[device["state_topic"].as_str().unwrap()].last().unwrap();
        let components = device["components"].as_object().unwrap();
        let mut usual = components.iter().filter(|(_, sensor)| sensor["enabled_by_default"] == true);
        assert!(
            usual.all(|(key, _)| readings[key].is_number())
                && device["availability"][0]["topic"] == "meterscope/plant-1/status"
        );
    }
}
