//! Lists the wirings that explain one look at three loaded phases, and decides what may be said.

use super::shape::Shape;
use crate::analysis::wiring::layout::misplaced;
use crate::analysis::wiring::look::{Look, Sight};
use crate::analysis::wiring::{LoadKind, Rotation, Told, Wiring};
use num_complex::Complex64;
use strum::VariantArray;

/// A wiring, with the load that it implies.
#[derive(Clone, Copy, Debug)]
pub struct Explanation {
    pub wiring: Wiring,
    /// By phase, in amperes at their lag.
    pub currents: [Complex64; 3],
    pub shape: Shape,
}

impl Explanation {
    pub fn is_as_wired(&self) -> bool {
        self.wiring.has_same_wires(Wiring::RIGHT)
    }
}

#[derive(Debug)]
pub enum Diagnosis {
    /// As it is wired, the load looks like this kind.
    Sound(LoadKind),
    /// The wiring is wrong, and this is the one explanation, given this kind of load.
    Named(Explanation, Option<LoadKind>),
    /// The wiring is wrong, in one of these ways or in none that is known.
    Wrong(Vec<Explanation>),
    /// The wiring may be right. These would explain the readings too.
    Open(Vec<Explanation>),
    /// The angles are odd, but a current is too small for that to mean anything.
    TooLight,
}

pub fn diagnose(look: &Look, told: Told) -> Diagnosis {
    let kind = told.load.unwrap_or_default();
    let is_sound =
        |one: Explanation| one.shape.fits(kind) || (kind == LoadKind::Generation && one.shape.is_export());
    let as_wired = Rotation::VARIANTS.iter().map(|supply| Wiring { supply: *supply, ..Wiring::RIGHT });
    if explanations(look, as_wired).into_iter().any(is_sound) {
        return Diagnosis::Sound(kind);
    } else if look.inputs.iter().any(|input| !input.is_telling) {
        return Diagnosis::TooLight;
    }
    // Two CTs are for three-wire supplies, whose loads are mostly three-phase.
    let (usual, far_fetched): (Vec<_>, Vec<_>) = explanations(look, Wiring::all())
        .into_iter()
        .partition(|one| one.wiring.common.is_none() || one.shape.spread <= 45.0);
    match diagnose_among(usual, look, told) {
        // Two CTs on an uneven three-wire load could read like this too.
        Diagnosis::Named(one, _) if !far_fetched.is_empty() && !one.shape.phases_agree() => {
            Diagnosis::Wrong(vec![one])
        }
        // Angles this far apart come from loads between lines too.
        Diagnosis::Named(one, _) if one.shape.spread > 40.0 => Diagnosis::Wrong(vec![one]),
        // Without signs, an inverter looks like any load near power factor 1.
        Diagnosis::Named(one, Some(LoadKind::Generation)) if look.sight != Sight::Full => {
            Diagnosis::Wrong(vec![one])
        }
        diagnosis => diagnosis,
    }
}

fn diagnose_among(all: Vec<Explanation>, look: &Look, told: Told) -> Diagnosis {
    let Some(kind) = told.load else { return diagnose_unasked(&all, look.sight) };

    if look.is_light && !phases_disagree(&all) {
        return Diagnosis::TooLight;
    }
    let mut fitting = distinct(all.iter().filter(|one| one.shape.fits(kind) && !look.is_light));
    prefer_rotation(&mut fitting, told.rotation);
    let is_refuted = match kind {
        // A generator on some phases turns their currents right round, whatever its size.
        LoadKind::Generation => {
            phases_disagree(&all)
                && (!fitting.is_empty()
                    || !all.iter().any(|one| {
                        one.shape.phases_agree() && only_reverses(one) && one.shape.lag.abs() < 30.0
                    }))
        }
        _ => !all.iter().any(|one| one.is_as_wired() && one.shape.might_be(kind, Shape::fits)),
    };
    if !is_refuted {
        return Diagnosis::Open(fitting);
    }
    let Some(fewest) = fitting.first().map(|one| one.wiring.mistakes()) else {
        return match diagnose_unasked(&all, look.sight) {
            Diagnosis::Named(one, _)
                if kind == LoadKind::Generation || !one.shape.might_be(kind, Shape::suggests) =>
            {
                Diagnosis::Wrong(vec![one])
            }
            unasked => unasked,
        };
    };
    // A load at the edge of its kind is likelier than further slips in the wiring.
    let is_simpler = |one: &&Explanation| match one.wiring.mistakes() {
        mistakes if mistakes >= fewest => false,
        1 => one.shape.might_be(kind, Shape::suggests),
        _ => one.shape.is_near(kind),
    };
    decide(distinct(all.iter().filter(is_simpler).chain(&fitting)), look.sight, Some(kind))
}

/// With no word on the load, only phases that disagree convict the wiring, and only a single slip is named.
fn diagnose_unasked(all: &[Explanation], sight: Sight) -> Diagnosis {
    let is_suggested = |one: &Explanation| one.shape.suggested_kind().is_some();
    if !phases_disagree(all) {
        return Diagnosis::Open(distinct(all.iter().filter(|one| !one.is_as_wired() && is_suggested(one))));
    }
    // The more slips an explanation needs, the more the readings must speak for its load.
    let is_plausible = |one: &&Explanation| {
        one.shape.spread <= 45.0
            && (is_suggested(one) || (one.wiring.mistakes() == 1 && one.shape.is_conceivable()))
    };
    match distinct(all.iter().filter(is_plausible)) {
        fitting if fitting.iter().all(|one| one.wiring.mistakes() == 1 && is_suggested(one)) => {
            decide(fitting, sight, None)
        }
        fitting => Diagnosis::Wrong(fitting),
    }
}

fn decide(fitting: Vec<Explanation>, sight: Sight, kind: Option<LoadKind>) -> Diagnosis {
    match fitting[..] {
        [only] if can_be_named(only.wiring, sight) => Diagnosis::Named(only, kind),
        _ => Diagnosis::Wrong(fitting),
    }
}

fn can_be_named(wiring: Wiring, sight: Sight) -> bool {
    match (wiring.common, sight) {
        // Which of the two CTs is reversed cannot be seen.
        (Some(_), Sight::NoDirection | Sight::NoSector) => false,
        // Otherwise a CT would have to go round another conductor.
        (Some(common), Sight::Full) => wiring.cts[common].phase == common,
        (None, Sight::NoSector) => wiring.mistakes() == 1 && wiring.reversed_inputs().len() == 1,
        (None, _) => true,
    }
}

/// Like currents whose angles agree only after a reversal or an exchange.
fn phases_disagree(all: &[Explanation]) -> bool {
    let agrees_as_wired = all.iter().any(|one| one.is_as_wired() && one.shape.spread <= 60.0);
    // Two CTs with several slips can mimic sound loads between lines.
    let can_convict = |one: &&Explanation| one.wiring.common.is_none() || one.wiring.mistakes() == 1;
    let agreeing = || all.iter().filter(can_convict).filter(|one| one.shape.phases_agree());
    !agrees_as_wired && agreeing().next().is_some() && !agreeing().any(could_be_generation)
}

/// Near power factor 1, a generator on some phases reads like reversed CTs.
/// Its current equals the others' only by chance.
fn could_be_generation(one: &Explanation) -> bool {
    only_reverses(one) && one.shape.lag.abs() < 20.0 && one.shape.likeness < 0.8
}

fn only_reverses(one: &Explanation) -> bool {
    (0..3).all(|input| one.wiring.turn(input) % 3 == 0) && one.wiring.common.is_none()
}

/// The turns by which the inputs differ from input 1, where the phases settle that by themselves.
pub fn pattern(look: &Look) -> Option<[i32; 3]> {
    let all = explanations(look, Wiring::all());
    let agreeing = all.iter().find(|one| one.shape.phases_agree() && one.wiring.common.is_none())?;
    look.inputs.iter().all(|input| input.is_telling).then(|| pattern_of(agreeing.wiring, look.sight))
}

pub fn pattern_of(wiring: Wiring, sight: Sight) -> [i32; 3] {
    let whole_turn = if sight == Sight::NoDirection { 3 } else { 6 };
    [0, 1, 2].map(|input| (wiring.turn(input) - wiring.turn(0)).rem_euclid(whole_turn))
}

fn explanations(look: &Look, wirings: impl Iterator<Item = Wiring>) -> Vec<Explanation> {
    let can_be_seen = |wiring: &Wiring| match look.sight {
        Sight::Full => true,
        Sight::NoDirection => wiring.common.is_some() || wiring.reversed_inputs().is_empty(),
        Sight::NoSector => misplaced(wiring.ct_order()).len() < 3,
    };
    let turns_right = |wiring: &Wiring| look.rotation.is_none_or(|seen| seen == wiring.rotation_at_meter());
    let readings = look.possible_currents();
    let explain = |wiring: Wiring| {
        let currents = readings.iter().filter_map(move |read| wiring.true_currents(*read));
        currents.map(move |currents| Explanation {
            wiring,
            currents,
            shape: Shape::of(&currents, wiring.supply, look.distortion),
        })
    };
    wirings.filter(can_be_seen).filter(turns_right).flat_map(explain).collect()
}

/// Each way of running the wires once, the simplest first.
fn distinct<'a>(explanations: impl Iterator<Item = &'a Explanation>) -> Vec<Explanation> {
    let mut kept: Vec<Explanation> = Vec::new();
    for one in explanations {
        match kept.iter_mut().find(|known| known.wiring.has_same_wires(one.wiring)) {
            // A meter that leaves the angle open is given the one that imports and lags.
            Some(known) if (one.shape.lag - 20.0).abs() < (known.shape.lag - 20.0).abs() - 1.0 => {
                *known = *one
            }
            Some(_) => {}
            None => kept.push(*one),
        }
    }
    kept.sort_by_key(|one| one.wiring.mistakes());
    kept
}

/// The user's word settles a tie, and never overrules the readings.
fn prefer_rotation(fitting: &mut Vec<Explanation>, told: Option<Rotation>) {
    if differ_by_rotation(fitting.iter().map(|one| one.wiring)) {
        fitting.retain(|one| told.is_none_or(|told| told == one.wiring.rotation_at_meter()));
    }
}

/// CTs that are moved round one way read the same as CTs moved the other way on a backward supply.
pub fn differ_by_rotation(wirings: impl Iterator<Item = Wiring>) -> bool {
    match wirings.collect::<Vec<_>>()[..] {
        [one, other] => {
            one.rotation_at_meter() != other.rotation_at_meter()
                && (0..3).all(|input| one.turn(input) == other.turn(input))
        }
        _ => false,
    }
}
