//! The generator against cases that can be worked out on paper.

use super::currents::Currents;
use super::{Background, Family, Kind, Mistake, Readings, Site, SupplyFault, Wiring};
use fastrand::Rng;
use num_complex::Complex64;
use std::array::from_fn;

/// 230 V and 10 A lagging by 30 degrees on each phase: 1992 W and 1150 var.
fn textbook_site() -> Site {
    let balanced = |size, lag: f64| {
        from_fn(|phase| Complex64::from_polar(size, (-120.0 * phase as f64 - lag).to_radians()))
    };
    let mut site = Site::random(Kind::Mixed, &mut Rng::with_seed(0));
    site.supply.volts = balanced(230.0, 0.0);
    site.supply.hertz = 50.0;
    site.currents = Currents { fundamental: balanced(10.0, 30.0), ..Currents::default() };
    Site { is_backward: false, ct_ratio: 20, set_ratio: 20, ct_errors: [Complex64::ONE; 3], ..site }
}

fn wired(wiring: Wiring) -> Readings {
    Site { wiring, ..textbook_site() }.readings()
}

fn first_ct_reversed() -> Wiring {
    Wiring { cts: [(0, true), (1, false), (2, false)], ..Wiring::RIGHT }
}

#[track_caller]
fn assert_near(actual: [f64; 3], expected: [f64; 3]) {
    let is_near =
        |input: usize| (actual[input] - expected[input]).abs() <= 1e-3 * expected[input].abs().max(1.0);
    assert!((0..3).all(is_near), "{actual:?} is not {expected:?}");
}

fn words_at(family: Family, readings: &Readings, address: u16, count: usize) -> Vec<u16> {
    let blocks = family.words(readings);
    let found = blocks
        .iter()
        .find_map(|(start, words)| words.get(usize::from(address.checked_sub(*start)?)..)?.get(..count));
    found.expect("a block should hold the address").to_vec()
}

#[test]
fn a_reversed_ct_negates_both_powers() {
    let readings = wired(first_ct_reversed());
    assert_near(readings.watts, [-1992.0, 1992.0, 1992.0]);
    assert_near(readings.vars, [-1150.0, 1150.0, 1150.0]);
}

#[test]
fn exchanged_leads_turn_the_sequence_and_two_angles() {
    let readings = wired(Wiring { leads: [0, 2, 1], ..Wiring::RIGHT });
    assert!(readings.is_backward);
    assert_near(readings.watts, [1992.0, 0.0, -1992.0]);
}

#[test]
fn aron_wiring_with_one_ct_reversed_gives_root_three_in_the_common_input() {
    assert_near(wired(Wiring { common: Some(1), ..Wiring::RIGHT }).watts, [1992.0; 3]);
    assert_near(wired(Wiring { common: Some(1), ..first_ct_reversed() }).amps, [10.0, 17.32, 10.0]);
}

#[test]
fn currents_scale_with_the_set_ratio_and_the_shares() {
    let wiring = Wiring { shares: [1.0, 0.05, 0.0], ..Wiring::RIGHT };
    assert_near(Site { set_ratio: 40, wiring, ..textbook_site() }.readings().amps, [20.0, 1.0, 0.0]);
}

#[test]
fn a_kettle_adds_its_watts_to_one_phase() {
    assert_near(textbook_site().with_kettle(1, 2000.0).readings().watts, [1992.0, 3992.0, 1992.0]);
}

#[test]
fn only_a_lost_neutral_keeps_the_line_voltages() {
    let mut rng = Rng::with_seed(1);
    for fault in SupplyFault::ALL.repeat(50) {
        let mut site = textbook_site();
        let phase = site.break_supply(fault, &mut rng);
        let readings = site.readings();
        if fault == SupplyFault::LostNeutral {
            assert_near(readings.line_volts, [398.4; 3]);
            assert!((readings.volts[phase] - 230.0).abs() > 34.0);
        } else {
            assert!(readings.line_volts.iter().any(|&volts| volts < 375.0), "{fault:?}");
        }
    }
}

#[test]
fn sites_are_sound_until_miswired() {
    let mut rng = Rng::with_seed(2);
    for kind in Kind::ALL {
        for mistake in Mistake::ALL.repeat(20) {
            let mut site = Site::random(kind, &mut rng);
            let readings = site.readings();
            assert!(site.measures_right(true));
            assert_eq!(readings.is_backward, site.is_backward);
            assert!(readings.amps.iter().all(|&amps| amps <= 5.05 * f64::from(site.ct_ratio)), "{site:?}");
            if site.kind.answer() != "generation" {
                assert!(readings.watts.iter().sum::<f64>() > 0.0, "{site:?}");
            }
            site.miswire(mistake, &mut rng);
            assert!(!site.measures_right(true), "{mistake:?}");
        }
    }
}

#[test]
fn the_background_wanders_without_running_away() {
    let mut rng = Rng::with_seed(3);
    let site = textbook_site();
    for _ in 0..20 {
        let mut background = Background::new(&mut rng);
        for _ in 0..600 {
            let readings = background.next_second(&site, &mut rng).readings();
            assert!(readings.watts.iter().all(|watts| (1700.0..15_000.0).contains(watts)), "{readings:?}");
        }
    }
}

#[test]
fn each_family_encodes_an_export_in_its_own_way() {
    let readings = wired(first_ct_reversed());
    assert_eq!(words_at(Family::M2m, &readings, 0x1030, 2), [0xFFFF, 0xF838]);
    assert_eq!(words_at(Family::Dmtme, &readings, 0x1030, 2), [0, 1992]);
    assert_eq!(words_at(Family::DucaLcd, &readings, 39, 2), [0x8000, 1992]);
    assert_eq!(words_at(Family::SmartPiu, &readings, 39, 2), [0, 1992]);
    // 199 186 hundredths of a watt, with the sign apart.
    assert_eq!(words_at(Family::Mf9, &readings, 0x102C, 2), [3, 2578]);
    assert_eq!(words_at(Family::Mf9, &readings, 0x1032, 3), [1, 0, 0]);
}

#[test]
fn power_factors_carry_their_sector_or_say_that_there_is_none() {
    // L1 lags by 30 degrees, L2 has L3's current and so lags by 150, and L3 is open.
    let readings =
        wired(Wiring { cts: [(0, false), (2, false), (1, false)], shares: [1.0, 1.0, 0.0], ..Wiring::RIGHT });
    assert_eq!(words_at(Family::M2m, &readings, 0x1018, 6), [0, 866, 0xFFFF, 0xFC9E, 0, 2000]);
    assert_eq!(words_at(Family::SmartPiu, &readings, 27, 6), [0, 87, 0x8000, 87, 0, 200]);
    assert_eq!(words_at(Family::Mf9, &readings, 0x1044, 6), [87, 87, 100, 1, 2, 0]);
    assert_eq!(words_at(Family::Mf9, &readings, 0x1026, 1), [500]);
}

#[test]
fn the_ratios_come_first() {
    let readings = Readings { ct_ratio: 40, vt_ratio: 100, ..textbook_site().readings() };
    for family in Family::ALL {
        let (_, ratios) = &family.words(&readings)[0];
        assert!(ratios.contains(&40));
        assert_eq!(ratios.contains(&100), family.has_vt_ratio());
    }
}
