//! The checks over thousands of generated sites. `--nocapture` prints the figures of docs/figures.md.

use super::panel::{Panel, family_for, percent, random};
use super::sites::{Kind, Mistake, Site};

#[test]
fn few_sound_sites_get_an_alarm_and_none_is_rewired() {
    let mut rng = random();
    let (mut sites, mut alarms, mut passed) = (0, [0; 2], [0; 2]);
    for (turn, kind) in (0..250).flat_map(|turn| Kind::ALL.map(|kind| (turn, kind))) {
        let site = Site::random(kind, &mut rng);
        let family = family_for(&site, turn);
        sites += 1;
        for (way, panel) in
            [Panel::new(family), Panel::new(family).told(kind.answer())].into_iter().enumerate()
        {
            let panel = panel.watch(&site.readings());
            alarms[way] += usize::from(!panel.alarms().is_empty());
            passed[way] += usize::from(panel.status("cts").is_passed());
            assert!(panel.carry_out(&site).is_none(), "{site:?}: {:?}", panel.status("cts"));
        }
    }
    println!("{sites} sound sites. Unasked, then told: {alarms:?} alarms, {passed:?} passed");
    assert!(alarms.iter().all(|alarms| percent(*alarms, sites) <= 1.0));
}

#[derive(Debug, Default)]
struct Tally {
    /// The sites whose fault the readings can reveal.
    sites: usize,
    alarms: usize,
    named: usize,
    named_after_rotation: usize,
    passed: usize,
    /// Of all sites.
    left_wrong: usize,
}

/// Readings cannot reveal a reversed CT on a meter without signs, or anything on a phase with next to no load.
fn can_be_revealed(site: &Site, sees_direction: bool) -> bool {
    let least = 0.05 * 5.0 * f64::from(site.ct_ratio);
    !site.measures_right(sees_direction) && site.readings().amps.iter().all(|amps| *amps >= least)
}

fn miswired(kinds: &[Kind], is_told: bool) -> Tally {
    let (mut rng, mut tally) = (random(), Tally::default());
    let cases = kinds.iter().flat_map(|kind| Mistake::ALL.map(|mistake| (*kind, mistake)));
    // Two CTs are for supplies with no neutral, which a house does not have.
    let is_house = |kind| [Kind::House, Kind::SolarHouse, Kind::EvCharging].contains(&kind);
    let cases: Vec<_> =
        cases.filter(|(kind, mistake)| *mistake != Mistake::AronOneReversed || !is_house(*kind)).collect();
    for (turn, (kind, mistake)) in
        cases.iter().copied().flat_map(|case| (0..40).map(move |turn| (turn, case)))
    {
        let mut site = Site::random(kind, &mut rng);
        site.miswire(mistake, &mut rng);
        let (family, readings) = (family_for(&site, turn), site.readings());
        let panel = if is_told { Panel::new(family).told(kind.answer()) } else { Panel::new(family) };
        let mut panel = panel.watch(&readings);
        let was_asked = panel.answer_rotation(&readings);
        let is_mended = panel.carry_out(&site).map(|mended| mended.measures_right(family.sees_direction()));
        tally.left_wrong += usize::from(is_mended == Some(false));
        if can_be_revealed(&site, family.sees_direction()) {
            tally.sites += 1;
            tally.alarms += usize::from(!panel.alarms().is_empty());
            tally.named += usize::from(is_mended == Some(true));
            tally.named_after_rotation += usize::from(is_mended == Some(true) && was_asked);
            tally.passed += usize::from(panel.status("cts").is_passed());
        }
    }
    println!("{} miswired sites, load told: {is_told}. {tally:?}", 40 * cases.len());
    tally
}

#[test]
fn with_the_load_told_most_faults_are_named_and_every_remedy_mends() {
    // With generation or a load between two lines, any angle can be the right one.
    let (without_angle, with_angle): (Vec<_>, Vec<_>) =
        Kind::ALL.into_iter().partition(|kind| kind.answer() == "generation" || *kind == Kind::Welder);
    let tally = miswired(&with_angle, true);
    assert!(percent(tally.named, tally.sites) >= 85.0);
    assert_eq!([tally.left_wrong, miswired(&without_angle, true).left_wrong], [0, 0]);
}

#[test]
fn unasked_hardly_a_remedy_fails() {
    // Several slips on an unusual load can read exactly like one slip on a usual load.
    assert!(miswired(&Kind::ALL, false).left_wrong <= 10);
}
