//! Suggests a row's place in the vocabulary from its name and unit. In doubt it suggests none.

use super::{mentions, words_of};
use meterscope_profiles::{Measure, Phase, Quantity, Statistic};
use strum::VariantArray;

/// Words of settings, tariffs and other things that only look like a present reading.
const NOT_A_READING: &str = "threshold limit* *grenz* schwell* soglia setpoint soll* alarm* allarm* nominal* nenn* rated protect* release \
    cell cells zelle* dc battery batterie pack bus string pv tariff* tarif* t1 t2 t3 t4 net bidirectional saldo angle *winkel angolo \
    unbalance* imbalance asymmetr* unsymmetr* squilibrio harmonic* *oberwell* armonic* fundamental primary secondary primär* sekundär* \
    primari* secondari* scale gain creep offset adjust pulse* impuls* ct vt today yesterday daily month* heute oggi q1 q2 q3 q4 \
    capacitive inductive lag lagging lead leading peak2peak crest reserved";
const TOTALS: &str = "total* tot sum* sys system* *gesamt* trifase σ* three 3ph dreiphas*";
const MEANS: &str = "avg average mean mittel* durchschnitt* medi*";

fn quantity(words: &[String], unit: &str) -> Option<Quantity> {
    let said = |list| mentions(words, list);
    let is_cosine = said("cos cosphi cosφ cosfi");
    let is_factor =
        said("pf *pf leistungsfaktor powerfactor") || (said("power potenza") && said("factor fattore"));
    let is_named = |quantity: &Quantity| match quantity {
        Quantity::ActivePower => !said("app apparent* schein* reac* blind* reattiv*"),
        Quantity::VoltageThd => {
            said("thd* klirr*") && said("volt* *spannung* tensione u v u1 u2 u3 v1 v2 v3 thdu* thdv*")
        }
        Quantity::CurrentThd => said("thd* klirr*") && said("current* *strom* corrente i i1 i2 i3 thdi*"),
        Quantity::PowerFactor => is_factor && !is_cosine,
        Quantity::CosPhi => is_cosine,
        _ => true,
    };
    Quantity::VARIANTS.iter().copied().filter(|quantity| super::places::is_in(*quantity, unit)).find(is_named)
}

/// The phases that a text names, as 0 to 2, in order.
fn phases(words: &[String]) -> Vec<u8> {
    let mut found = Vec::new();
    for (index, word) in words.iter().enumerate() {
        let follows_phase = index > 0 && mentions(&words[index - 1..index], "phase fase line linea leiter l");
        let by_digit = word.trim_start_matches(|letter: char| letter.is_alphabetic());
        let marked = by_digit.len() < word.len() && word.len() - by_digit.len() <= 5;
        let letters = match word.as_str() {
            "a" | "b" | "c" | "ab" | "bc" | "ca" | "ac" | "an" | "bn" | "cn"
                if index > 0 && (word != "ac" || index + 1 == words.len()) =>
            {
                word.trim_end_matches('n')
            }
            "ua" | "ub" | "uc" | "va" | "vb" | "vc" | "ia" | "ib" | "ic" | "pa" | "pb" | "pc" | "uab"
            | "ubc" | "uca" | "vab" | "vbc" | "vca"
                if index == 0 =>
            {
                &word[1..]
            }
            "r" | "s" | "t" if follows_phase => word,
            _ if marked || follows_phase => by_digit.trim_end_matches('n'),
            _ => "",
        };
        let named: Option<Vec<u8>> = letters
            .replace('l', "")
            .chars()
            .map(|letter| {
                ["1ar", "2bs", "3ct"].iter().position(|names| names.contains(letter)).map(|at| at as u8)
            })
            .collect();
        for phase in named.unwrap_or_default() {
            found.extend(Some(phase).filter(|phase| !found.contains(phase)));
        }
    }
    found
}

fn phase(words: &[String], quantity: Quantity) -> Option<Option<Phase>> {
    let between = |phase| Some(phase).filter(|_| quantity == Quantity::Voltage);
    Some(match phases(words)[..] {
        [one] => Some(Phase::LINES[usize::from(one)]),
        [0, 1] | [1, 0] => between(Phase::L12),
        [1, 2] | [2, 1] => between(Phase::L23),
        [2, 0] | [0, 2] => between(Phase::L31),
        [] if quantity == Quantity::Current && mentions(words, "n in neutr* nullleiter*") => {
            Some(Phase::Neutral)
        }
        [] if !mentions(words, TOTALS) && !mentions(words, MEANS) => return None,
        _ => Some(Phase::Total),
    })
}

pub fn suggest(name: &str, description: &str, unit: &str) -> Option<Measure> {
    let (own, described) = (words_of(name), words_of(description));
    let all = [&own[..], &described[..]].concat();
    let quantity = quantity(&all, unit)?;
    let phase =
        phase(&own, quantity).or_else(|| phase(&described, quantity)).unwrap_or(Some(Phase::Total))?;
    // A power factor's description often explains its sign with "inductive" and "capacitive".
    if mentions(
        if matches!(quantity, Quantity::PowerFactor | Quantity::CosPhi) { &own } else { &all },
        NOT_A_READING,
    ) {
        return None;
    }
    let said = |list| mentions(&all, list);
    let exports =
        said("export* neg* abgabe *lieferung *einspeis* ceduta esportata immessa generated reverse");
    let is_demand = said("demand dmd") || (said(MEANS) && (quantity.is_power() || phase != Phase::Total));
    let statistic = match (said("max* peak massim* spitze*"), said("min minim*"), is_demand) {
        _ if quantity.is_energy() => match (said("partial* parzial* teil*"), exports) {
            (true, true) => Statistic::PartialExport,
            (true, false) => Statistic::Partial,
            (false, true) => Statistic::Export,
            (false, false) => Statistic::Now,
        },
        _ if exports || said("import* bezug") => return None,
        (true, _, true) => Statistic::PeakDemand,
        (_, true, true) => return None,
        (true, ..) => Statistic::Max,
        (_, true, _) => Statistic::Min,
        (.., true) => Statistic::Demand,
        _ => Statistic::Now,
    };
    Some(Measure {
        statistic,
        ..Measure::now(quantity, if quantity == Quantity::Frequency { Phase::Total } else { phase })
    })
}
