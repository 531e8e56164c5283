//! Which models and firmware a row of a profile applies to.

use crate::ProfileErrorKind;
use serde::{Deserialize, Serialize};
use std::fmt;

/// A firmware version in hundredths: 312 is 3.12.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Firmware(pub u16);

impl Firmware {
    fn parse(text: &str) -> Option<Self> {
        let (whole, hundredths) = text.split_once('.').filter(|(_, hundredths)| hundredths.len() == 2)?;
        format!("{whole}{hundredths}").parse().ok().map(Self)
    }
}

impl fmt::Display for Firmware {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}.{:02}", self.0 / 100, self.0 % 100)
    }
}

/// Alternatives such as `lcd piu>=3.10 mach<1.07`, any of which may hold.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct Condition(Vec<Term>);

#[derive(Clone, Debug, PartialEq)]
struct Term {
    tag: String,
    from: Option<Firmware>,
    before: Option<Firmware>,
}

impl Condition {
    /// Unknown firmware counts as the oldest, which has the fewest registers and the tightest limits.
    pub fn holds(&self, tags: &[String], firmware: Option<Firmware>) -> bool {
        self.0.iter().any(|term| {
            tags.contains(&term.tag)
                && firmware >= term.from
                && term.before.is_none_or(|end| firmware < Some(end))
        })
    }

    pub fn tags(&self) -> impl Iterator<Item = &String> {
        self.0.iter().map(|term| &term.tag)
    }
}

impl TryFrom<String> for Condition {
    type Error = ProfileErrorKind;

    fn try_from(text: String) -> Result<Self, ProfileErrorKind> {
        let version =
            |text: &str| Firmware::parse(text).ok_or_else(|| ProfileErrorKind::Firmware(text.into()));
        let terms = text.split_whitespace().map(|term| {
            Ok(match (term.split_once(">="), term.split_once('<')) {
                (Some((tag, from)), _) => Term { tag: tag.into(), from: Some(version(from)?), before: None },
                (_, Some((tag, end))) => Term { tag: tag.into(), from: None, before: Some(version(end)?) },
                _ => Term { tag: term.into(), from: None, before: None },
            })
        });
        terms.collect::<Result<_, ProfileErrorKind>>().map(Self)
    }
}
