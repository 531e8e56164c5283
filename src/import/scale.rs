//! Scales and units as maps spell them: 0.1, 0,001, 1/100, x10, "10mV", "0,1V", "Hz/10".

use super::is_among;
use rust_decimal::Decimal;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Factor {
    pub value: Decimal,
    /// A plain 10 may mean "times ten" or "in tenths".
    pub is_bare: bool,
    /// It was spelt like 1.000, and is a thousand times as large if that mark groups thousands.
    pub may_be_thousands: bool,
}

const UNITS: [(&str, &str); 13] = [
    ("V", "v volt volts vac vrms"),
    ("A", "a amp amps ampere amperes aac arms"),
    ("W", "w watt watts"),
    ("var", "var vars"),
    ("VA", "va"),
    ("Wh", "wh"),
    ("varh", "varh"),
    ("VAh", "vah"),
    ("Hz", "hz hertz"),
    ("%", "% percent prozent percento"),
    ("s", "s sec secs second seconds sekunden secondi"),
    ("min", "min minute minutes minuten minuti"),
    ("h", "h hr hrs hour hours std stunden ore"),
];

pub fn is_blank(cell: &str) -> bool {
    ["", "-", "--", "---", "–", "—", "/", "n.a.", "n/a", "na", "none", "null", "keine", "no unit", "unit"]
        .contains(&&*cell.to_lowercase())
}

pub fn parse_number(text: &str) -> Option<Factor> {
    let text: String = text.chars().filter(|letter| !matches!(letter, ' ' | '\'' | '’')).collect();
    let plain = |value| Factor { value, is_bare: true, may_be_thousands: false };
    if let Some(power) = text.strip_prefix("10^").or(text.strip_prefix("10**")) {
        return Decimal::from_scientific(&format!(
            "1e{}",
            power.trim_matches(['(', ')']).parse::<i8>().ok()?
        ))
        .ok()
        .map(|value| Factor { is_bare: false, ..plain(value) });
    }
    let last_mark = text.rfind(['.', ',']);
    let (whole, fraction) = last_mark.map_or((&*text, ""), |at| (&text[..at], &text[at + 1..]));
    if last_mark.is_some_and(|at| whole.contains(&text[at..=at])) {
        return text.replace(['.', ','], "").parse().ok().filter(|_| fraction.len() == 3).map(plain);
    }
    let groups = fraction.len() == 3
        && (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && fraction.bytes().all(|digit| digit.is_ascii_digit());
    let pointed =
        format!("{}{}{fraction}", whole.replace(['.', ','], ""), if last_mark.is_some() { "." } else { "" });
    let is_scientific = pointed
        .split_once(['e', 'E'])
        .is_some_and(|(_, power)| power.parse::<i8>().is_ok_and(|power| power.unsigned_abs() < 20));
    let value =
        if is_scientific { Decimal::from_scientific(&pointed) } else { Decimal::from_str_exact(&pointed) };
    Some(Factor {
        may_be_thousands: groups,
        ..plain(value.ok().filter(|_| !pointed.contains('_'))?.normalize())
    })
}

/// One over a number, where that is exact.
pub fn reciprocal(value: Decimal) -> Option<Decimal> {
    Decimal::ONE.checked_div(value).map(|inverse| inverse.normalize()).filter(|inverse| inverse.scale() < 20)
}

pub fn parse_factor(cell: &str) -> Option<Factor> {
    let text = cell.trim().trim_end_matches("th");
    let factor = if let Some((above, below)) = text.split_once(['/', '÷', ':']) {
        // Nobody divides by 1.000 and means one.
        let whole = |factor: Factor| {
            if factor.may_be_thousands { factor.value * Decimal::ONE_THOUSAND } else { factor.value }
        };
        let above = if above.trim().is_empty() {
            Decimal::ONE
        } else {
            parse_number(above.trim_start_matches(['x', '*', '×']))?.value
        };
        Factor {
            value: above.checked_mul(reciprocal(whole(parse_number(below)?))?)?,
            is_bare: false,
            may_be_thousands: false,
        }
    } else {
        // "x10" is as open as a plain 10: many manuals mean that the register holds the value times ten.
        parse_number(text.trim_matches(['x', 'X', '*', '×']))?
    };
    Some(factor).filter(|factor| !factor.value.is_zero())
}

/// A unit of the vocabulary, and how many of it the spelt one is.
pub fn known_unit(text: &str) -> Option<(String, Decimal)> {
    let base = |text: &str| {
        UNITS.iter().find(|(_, names)| is_among(&text.to_lowercase(), names)).map(|(unit, _)| *unit)
    };
    if let Some(unit) = base(text) {
        return Some((unit.into(), Decimal::ONE));
    }
    let (prefix, rest) = text.split_at_checked(1)?;
    match (prefix, base(rest)?) {
        (_, "%" | "min" | "h") => None,
        ("m", unit) => Some((unit.into(), Decimal::new(1, 3))),
        ("k" | "K", unit) => Some((format!("k{unit}"), Decimal::ONE)),
        // In a map written in capitals, MV and MA are far more likely milli.
        ("M", "V" | "A" | "Hz" | "s") => None,
        ("M", unit) => Some((format!("M{unit}"), Decimal::ONE)),
        _ => None,
    }
}

/// Splits a unit cell into the factor in it and the unit as it is spelt.
pub fn split_unit(cell: &str) -> (Option<Factor>, &str) {
    let text = cell.trim_matches(['[', ']', ' ']);
    let fixed = |value| Some(Factor { value, is_bare: false, may_be_thousands: false });
    if is_blank(text) {
        return (None, "");
    }
    let in_words = [
        ("tenths", Decimal::new(1, 1)),
        ("hundredths", Decimal::new(1, 2)),
        ("thousandths", Decimal::new(1, 3)),
        ("tens", Decimal::TEN),
    ];
    let (first, rest) = text.split_once(' ').unwrap_or((text, ""));
    if let Some((_, value)) = in_words.iter().find(|(word, _)| first.eq_ignore_ascii_case(word)) {
        return (fixed(*value), rest.trim_start_matches("of "));
    }
    if let Some(factor) = parse_factor(text) {
        return (
            Some(Factor {
                is_bare: factor.is_bare && !text.starts_with(|first: char| first.is_ascii_digit()),
                ..factor
            }),
            "",
        );
    }
    let number_ends =
        text.find(|letter: char| !letter.is_ascii_digit() && !".,/ x*×".contains(letter)).unwrap_or(0);
    if let Some(factor) =
        parse_factor(text[..number_ends].trim()).filter(|_| !text[..number_ends].ends_with('/'))
    {
        return (
            Some(Factor { is_bare: factor.is_bare && text.starts_with(['x', '*', '×']), ..factor }),
            &text[number_ends..],
        );
    }
    let trailing = text
        .char_indices()
        .filter(|(_, letter)| "/*×x(".contains(*letter))
        .find_map(|(at, _)| Some((parse_factor(text[at..].trim_matches(['(', ')']))?, at)));
    trailing.map_or((None, text), |(factor, at)| (Some(factor), text[..at].trim()))
}
