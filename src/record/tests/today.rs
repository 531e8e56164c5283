use crate::analysis::Electrical;
use crate::bus::{Bus, Command, Event, Point};
use crate::record::today::Today;
use crate::record::*;
use crate::sim::{Fault, Line};
use crate::testing::*;
use crate::time::{LocalTime, SECOND, secs};
use meterscope_modbus::{Address, Span, Table, Timestamp, UnitId};
use meterscope_profiles::{Readout, WordOrder};
use std::time::Duration;

const MINUTE: Duration = secs(60);
const HOUR: Duration = secs(3600);

/// Shows a Conto D2 that draws 6 kW, with its counter in tenths of a kWh. Times are from midnight UTC.
fn show(today: &mut Today, at: Duration, offset: i32, tenths: u64) -> (String, Option<String>) {
    let mut readout = Readout::new(meter(CONTO));
    readout.absorb(START, Span::holding(Address(0x2004), 3), &[9, 0x27C0, 0]);
    readout.absorb(START, Span::holding(Address(0x200A), 2), &WordOrder::Abcd.split(tenths, 2));
    today.observe(Electrical::new(&readout, START, SECOND), LocalTime { at: START + at, offset });
    // Every step goes through storage, as a reload would.
    *today = serde_json::from_str(&serde_json::to_string(today).unwrap()).unwrap();
    (today.energy.normalize().to_string(), today.since.clone())
}

/// A day that has been watched from its start until 10:00, when 60 kWh have been used.
fn at_ten(first_count: u64) -> Today {
    let mut today = Today::new(UnitId(1));
    assert_eq!(show(&mut today, 24 * HOUR - MINUTE, 0, first_count), ("0".into(), Some("23:59".into())));
    assert_eq!(show(&mut today, 24 * HOUR, 0, first_count), ("0".into(), None));
    assert_eq!(show(&mut today, 34 * HOUR, 0, first_count + 600), ("60".into(), None));
    today
}

#[test]
fn a_reset_or_wrap_of_the_counter_loses_nothing() {
    let next = |first_count, count| show(&mut at_ten(first_count), 34 * HOUR + 5 * MINUTE, 0, count);
    assert_eq!(next(50_000, 3), ("60.3".into(), None), "reset");
    assert_eq!(next(u64::from(u32::MAX) - 601, 3), ("60.5".into(), None), "wrap at 32 bits");
    assert_eq!(next(999_398, 3), ("60.5".into(), None), "wrap at 99999.9");
    assert_eq!(next(50_000, 9_000_000), ("60".into(), None), "another meter of the same model");
}

#[test]
fn a_count_that_has_missed_part_of_the_day_says_since_when_it_runs() {
    assert_eq!(
        show(&mut at_ten(50_000), 55 * HOUR, 0, 52_000),
        ("0".into(), Some("07:00".into())),
        "off over midnight"
    );
    assert_eq!(
        show(&mut at_ten(50_000), 36 * HOUR, 0, 40),
        ("0".into(), Some("12:00".into())),
        "reset while off"
    );
}

#[test]
fn daylight_saving_and_a_clock_that_is_set_keep_the_count() {
    let mut today = at_ten(50_000);
    assert_eq!(show(&mut today, 34 * HOUR + MINUTE, 60, 50_601), ("60.1".into(), None), "an hour forward");
    assert_eq!(show(&mut today, 32 * HOUR, 0, 50_602), ("60.2".into(), None), "set back within the day");
    assert_eq!(show(&mut today, 245 * HOUR, 0, 50_602).1, Some("05:00".into()), "set to a wrong day");
    show(&mut today, 245 * HOUR + MINUTE, 0, 50_603);
    assert_eq!(show(&mut today, 34 * HOUR + 5 * MINUTE, 0, 50_604), ("60.4".into(), None), "set right again");
}

#[test]
fn a_version_1_store_opens_whole() {
    let sample = include_str!("../../../tests/samples/today-v1.json");
    let mut days = Days::parse(sample);
    assert_eq!(serde_json::to_value(&days).unwrap(), sample.parse::<serde_json::Value>().unwrap());
    assert_eq!(show(&mut days.meters[0], 11 * HOUR, 0, 50_660), ("66".into(), None));
}

#[test]
fn slow_a_kiosks_memory_is_flat_over_30_days_of_faults_and_unplugging() {
    let mut rig = Rig::with_bus(Line::new(30), Bus::new(catalog(), true));
    rig.line.attach(simulated(1, CONTO));
    rig.line.attach(simulated(2, DMTME));
    rig.line.faults.extend([Fault::FlippedBit, Fault::Late, Fault::StrayBytes].map(|fault| (fault, 0.002)));
    (1..=3).for_each(|unit| rig.watch(unit));
    rig.command(Command::SetInterval(secs(30)));
    let limit = Limit {
        point: Point { unit: UnitId(1), table: Table::Holding, address: Address(0x2002) },
        above: true,
        threshold: 14.into(),
        hysteresis: 0.into(),
        delay_seconds: 0,
    };
    let (mut history, mut days, mut in_use) = (History::new(&[], &[limit]), Days::parse(""), Vec::new());
    for day in 0..30 {
        for _ in 0..2880 {
            rig.run_observing(secs(30), |station, event: &Event, update| {
                history.observe(station, event, update)
            });
            rig.events.clear();
            rig.station.inspect(rig.now, &Default::default());
            days.observe(
                &rig.station,
                rig.now,
                LocalTime { at: rig.now - Duration::from_micros(1), offset: 0 },
            );
        }
        // 14 A at 230 V and a power factor of 0.93, all day.
        let energy: f64 = days.of(UnitId(1)).unwrap().energy.try_into().unwrap();
        assert!((energy - 72.0).abs() < 1.5, "{energy} kWh on day {day}");
        in_use.push(heap::in_use());
        rig.bus.closed(rig.now);
        rig.bus.opened(rig.now, rig.bus.line());
    }
    let growth = in_use[20..].iter().max().unwrap() - in_use[2..10].iter().max().unwrap();
    assert!(growth < 8000, "{in_use:?}");
}

/// Counts each thread's own allocations, as tests run side by side.
mod heap {
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::cell::Cell;

    thread_local!(static IN_USE: Cell<isize> = const { Cell::new(0) });

    pub fn in_use() -> isize {
        IN_USE.get()
    }

    struct Counting;

    #[global_allocator]
    static ALLOCATOR: Counting = Counting;

    // SAFETY: every call goes to the system's allocator unchanged.
    unsafe impl GlobalAlloc for Counting {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            IN_USE.set(IN_USE.get() + layout.size() as isize);
            unsafe { System.alloc(layout) }
        }

        unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
            IN_USE.set(IN_USE.get() - layout.size() as isize);
            unsafe { System.dealloc(pointer, layout) }
        }
    }
}
