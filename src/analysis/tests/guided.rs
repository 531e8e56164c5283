//! The guided test, with a technician who does as it says while the background wanders.

use super::panel::{Panel, family_for, percent, random};
use super::sites::{Background, Family, Kind, Mistake, Site};
use crate::analysis::{Prompt, Severity, Status};
use fastrand::Rng;

const KETTLE_WATTS: f64 = 2000.0;

/// Plugs the kettle into `sockets[0]` when told L1, and so on. Gives the last prompt.
fn run(
    panel: &mut Panel,
    sockets: [usize; 3],
    rng: &mut Rng,
    mut background: impl FnMut(&mut Rng) -> Site,
) -> Prompt {
    (0..20).for_each(|_| panel.refresh(&background(rng).readings(), 1));
    panel.start_test(KETTLE_WATTS).unwrap();
    let (mut kettle, mut seen, mut delay) = (None, Prompt::Wait, 0);
    for _ in 0..3600 {
        let site = background(rng);
        panel.refresh(
            &kettle.map_or(site.clone(), |phase| site.with_kettle(phase, KETTLE_WATTS)).readings(),
            1,
        );
        let test = panel.inspector.test_mut().expect("the test was ended");
        if test.is_stalled() {
            test.skip_phase();
        }
        if test.prompt() != seen {
            // A person takes a while to react.
            (seen, delay) = (test.prompt(), rng.u32(1..12));
        }
        delay = delay.saturating_sub(1);
        match seen {
            Prompt::Done | Prompt::CannotTell | Prompt::Inconsistent => return seen,
            _ if delay > 0 => {}
            Prompt::SwitchOn { phase, .. } => kettle = Some(sockets[phase]),
            Prompt::SwitchOff { .. } if kettle.is_some() => (kettle, delay) = (None, 10),
            Prompt::SwitchOff { .. } => test.disown_step(),
            Prompt::Wait => {}
        }
    }
    panic!("the test never ends")
}

fn quiet(site: &Site, family: Family, sockets: [usize; 3]) -> (Panel, Prompt) {
    let mut panel = Panel::new(family);
    let prompt = run(&mut panel, sockets, &mut random(), |_| site.clone());
    (panel, prompt)
}

fn forward(kind: Kind) -> Site {
    let mut rng = random();
    std::iter::repeat_with(|| Site::random(kind, &mut rng))
        .find(|site| !site.is_backward && site.ct_ratio == 40)
        .unwrap()
}

#[test]
fn it_settles_most_sites_and_is_never_wrong() {
    let mut rng = random();
    let (mut sites, mut settled, mut wrong) = (0, 0, 0);
    for (turn, kind) in (0..66).flat_map(|turn| Kind::ALL.map(|kind| (turn, kind))) {
        let mut site = Site::random(kind, &mut rng);
        Mistake::ALL.get(turn % 11).into_iter().for_each(|mistake| site.miswire(*mistake, &mut rng));
        // A kettle needs a neutral.
        if !site.supply.has_neutral {
            continue;
        }
        let (family, mut background) = (family_for(&site, turn), Background::new(&mut rng));
        let mut panel = Panel::new(family);
        let mut latest = site.clone();
        let prompt = run(&mut panel, [0, 1, 2], &mut rng, |rng| {
            latest = background.next_second(&site, rng);
            latest.clone()
        });
        sites += 1;
        if prompt == Prompt::Done {
            panel.answer_rotation(&latest.readings());
            let mended = panel.carry_out(&site);
            let is_right = mended.as_ref().unwrap_or(&site).measures_right(family.sees_direction());
            let blames_ratio = panel.status("ratio").finding().is_some();
            wrong += usize::from(!is_right || blames_ratio);
            settled += 1;
        }
    }
    println!("Guided test: {settled} of {sites} sites settled, {wrong} wrongly");
    assert!(wrong == 0 && percent(settled, sites) >= 75.0);
}

#[test]
fn it_settles_what_one_look_cannot_and_ends_when_the_wires_change() {
    let sound = forward(Kind::IdlingMotor);
    let mut site = sound.clone();
    site.wiring.cts = [(1, true), (2, true), (0, true)];
    let (mut panel, prompt) = quiet(&site, Family::M2m, [0, 1, 2]);
    let rewiring = panel.finding("cts").rewiring.clone().unwrap();
    assert_eq!((prompt, rewiring.wiring.ct_keyword().unwrap()), (Prompt::Done, "-L2,-L3,-L1".into()));
    assert!(matches!(panel.status("ratio"), Status::Passed(Some(basis)) if basis.contains("2.0 kW")));

    site.wiring.shares = [0.03; 3];
    panel.refresh(&site.readings(), 1);
    assert!(panel.inspector.test().is_none() && panel.watch(&sound.readings()).alarms().is_empty());

    let (panel, _) = quiet(&sound, Family::M2m, [0, 1, 2]);
    assert!(matches!(panel.status("cts"), Status::Passed(Some(basis)) if basis.contains("guided test")));
    site.wiring = sound.wiring.clone();
    site.wiring.cts[1].1 = true;
    assert_eq!(panel.watch(&site.readings()).watch(&site.readings()).alarms(), ["cts"]);
}

#[test]
fn sockets_with_other_names_still_lead_to_a_right_remedy() {
    for sockets in [[0, 2, 1], [1, 0, 2], [2, 1, 0], [1, 2, 0], [2, 0, 1]] {
        let sound = forward(Kind::Pump);
        assert!(quiet(&sound, Family::M2m, sockets).0.status("cts").is_passed());
        for mistake in &Mistake::ALL[..9] {
            let mut site = sound.clone();
            site.miswire(*mistake, &mut random());
            let (mut panel, _) = quiet(&site, Family::M2m, sockets);
            panel.answer_rotation(&site.readings());
            assert!(panel.carry_out(&site).unwrap().measures_right(true), "{sockets:?}, {mistake:?}");
        }
    }
}

#[test]
fn the_steps_size_checks_the_ratio() {
    for set_ratio in [200, 8, 1, 60] {
        let (panel, _) = quiet(&Site { set_ratio, ..forward(Kind::Mixed) }, Family::DucaLcd, [0, 1, 2]);
        let warning = panel.finding("ratio");
        // The kettle is rated at 230 V, and the site is a little off that.
        let is_near = (37..=43).any(|due| warning.cause.contains(&format!("about {due} ")));
        assert!(warning.severity == Severity::Warning && is_near, "{warning:?}");
    }
    let mut site = forward(Kind::Mixed);
    site.wiring.shares[2] = 0.5;
    assert_eq!(
        quiet(&site, Family::Mf9, [0, 1, 2]).0.finding("ratio").title,
        "The three CTs do not read alike"
    );
}

#[test]
fn it_says_when_it_cannot_tell() {
    let mut site = forward(Kind::Mixed);
    assert_eq!(quiet(&site, Family::M2m, [0, 0, 2]).1, Prompt::Inconsistent);
    site.wiring.shares[1] = 0.0;
    assert_eq!(quiet(&site, Family::M2m, [0, 1, 2]).1, Prompt::CannotTell);
}
