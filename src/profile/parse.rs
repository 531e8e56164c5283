//! From a profile's text to a profile that can be trusted, or to a mistake with its line.

use super::Profile;
use super::condition::Condition;
use super::format::{RegisterRow, SettingRow, Writing};
use super::toml_tree::Tree;
use crate::modbus::MAX_READ_WORDS;
use crate::text::{byte_size, excerpt, number, tr, translate};
use serde::Deserialize;
use toml::de::{DeTable, DeValue};

const FORMAT: u32 = 1;
const MAX_BYTES: usize = 6_000_000;
const MAX_REGISTERS: usize = 30_000;
const UNITS: [&str; 13] = ["V", "A", "W", "var", "VA", "Wh", "varh", "VAh", "Hz", "%", "s", "min", "h"];

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("{}", tr!("Line {line}: {cause}", line = .line, cause = .cause))]
pub struct ProfileError {
    pub line: usize,
    pub cause: String,
}

impl Profile {
    pub fn parse(text: &str) -> Result<Self, ProfileError> {
        let error_at = |offset: usize, cause: String| {
            let line = 1 + text.bytes().take(offset).filter(|byte| *byte == b'\n').count();
            ProfileError { line, cause }
        };
        if text.len() > MAX_BYTES {
            return Err(error_at(
                0,
                tr!("The file is larger than the limit of {size}.", size = byte_size(MAX_BYTES as u64)),
            ));
        }
        let table = DeTable::parse(text)
            .map_err(|error| error_at(error.span().map_or(0, |span| span.start), error.message().into()))?;
        let root = toml::Spanned::new(0..0, DeValue::Table(table.into_inner()));
        let (tree, format) =
            (Tree(&root), root.get_ref().get("format").and_then(|format| format.get_ref().as_integer()));
        let error_in = |path, item, cause| error_at(tree.offset(path, item), cause);
        if format.is_none_or(|format| format.as_str().parse() != Ok(FORMAT)) {
            return Err(error_in(
                &["format"],
                0,
                tr!("this version of Meterscope reads profiles that say format = {format}", format = FORMAT),
            ));
        }
        let profile = Self::deserialize(tree)
            .map_err(|mistake| error_at(mistake.offset.unwrap_or(0), mistake.cause))?;
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
        if !(1..=40).contains(&profile.id.len()) || !profile.id.chars().all(is_plain) {
            return Err(error_in(
                &["id"],
                0,
                tr!("an id has 1 to 40 letters, digits or hyphens, so that it can stand in a link"),
            ));
        }
        let repeats = |row: &RegisterRow| {
            row.harmonics.map_or(1, |(first, last, _)| usize::from(last.saturating_sub(first)) + 1)
        };
        if profile.registers.iter().map(repeats).sum::<usize>() > MAX_REGISTERS {
            return Err(error_in(
                &["registers"],
                0,
                tr!("The map has more than the limit of {most} rows.", most = number(MAX_REGISTERS)),
            ));
        }
        if profile.models.is_empty() {
            return Err(error_in(&["models"], 0, tr!("list at least one model")));
        }
        for (index, row) in profile.registers.iter().enumerate() {
            profile.check_register(row).map_err(|cause| error_in(&["registers"], index, cause))?;
        }
        for (index, row) in profile.writing.settings.iter().enumerate() {
            profile.check_setting(row).map_err(|cause| error_in(&["writing", "settings"], index, cause))?;
        }
        Ok(Self { source: text.into(), ..profile })
    }

    /// The names and sentences that are shown to people.
    pub fn texts(&mut self) -> impl Iterator<Item = &mut String> {
        let Writing { settings, commands, status_bits, .. } = &mut self.writing;
        let mut texts = Vec::from_iter(&mut self.silence_hint);
        for row in &mut self.registers {
            texts.extend(row.name.iter_mut().chain(row.choices.iter_mut().map(|(_, name)| name)));
        }
        for row in settings {
            texts.extend(
                row.name
                    .iter_mut()
                    .chain(&mut row.effect)
                    .chain(row.choices.iter_mut().map(|(_, name)| name)),
            );
        }
        texts.extend(commands.iter_mut().flat_map(|row| row.effect.iter_mut().chain([&mut row.name])));
        texts.into_iter().chain(status_bits.iter_mut().map(|(_, meaning)| meaning))
    }

    /// In the reader's language. Imported profiles are the user's own words, and stay as they are.
    pub(super) fn translated(mut self) -> Self {
        self.texts().for_each(|text| *text = translate(text).into_owned());
        self
    }

    /// Only built-in profiles write, or appear in the demo.
    pub fn parse_imported(text: &str) -> Result<Self, ProfileError> {
        Ok(Self { imported: true, writing: Writing::default(), demo: None, ..Self::parse(text)? })
    }

    fn check_register(&self, row: &RegisterRow) -> Result<(), String> {
        if row.is.is_none() && row.name.is_none() {
            return Err(tr!("a register needs `is` or `name`"));
        }
        if row.table.holds_bits() {
            return Err(tr!("`table` must be holding or input"));
        }
        if !(1..=MAX_READ_WORDS).contains(&row.length())
            || row.block.is_some_and(|(_, count)| count > MAX_READ_WORDS)
        {
            return Err(tr!("its words are too far apart for one read"));
        }
        if row.bits.is_some_and(|(lowest, count)| {
            count == 0 || u16::from(lowest) + u16::from(count) > 16 * row.encoding.words()
        }) {
            return Err(tr!("`bits` reaches outside the value"));
        }
        // Checks and charts compute with the vocabulary's readings, so those need a unit that is understood.
        if row.is.is_some()
            && !(row.unit.is_empty()
                || UNITS.iter().any(|unit| matches!(row.unit.strip_suffix(unit), Some("" | "k" | "M"))))
        {
            return Err(tr!("“{unit}” is not a known unit", unit = excerpt(&row.unit)));
        }
        if row
            .ratio_scale
            .as_ref()
            .is_some_and(|name| !self.ratio_scales.iter().any(|scale| scale.name == *name))
        {
            return Err(tr!("`ratio_scale` names no entry of `ratio_scales`"));
        }
        let repeats = row
            .harmonics
            .map_or(0, |(first, last, step)| u32::from(last.saturating_sub(first)) * u32::from(step));
        if row.at < self.first_address
            || u32::from(self.wire_address(row.at)) + repeats + u32::from(row.length()) > 0x1_0000
        {
            return Err(tr!("the address is outside the Modbus range"));
        }
        let same_reply = [row.sign, row.sector, row.high.map(|high| high.at), row.block.map(|block| block.0)];
        if same_reply.into_iter().flatten().any(|at| at.abs_diff(row.at) > MAX_READ_WORDS - 4) {
            return Err(tr!("its words are too far apart for one read"));
        }
        for at in [row.wraps.map(|wraps| wraps.at), row.check.map(|check| check.at)].into_iter().flatten() {
            let plain =
                |other: &RegisterRow| other.at == at && other.wraps.is_none() && other.check.is_none();
            if !self.registers.iter().any(plain) {
                return Err(tr!("there is no plain register at {at}", at));
            }
        }
        self.check_tags([&row.only, &row.unsigned_on])
    }

    fn check_setting(&self, row: &SettingRow) -> Result<(), String> {
        match row.read {
            Some(at) if !self.registers.iter().any(|register| register.at == at) => {
                Err(tr!("there is no plain register at {at}", at))
            }
            None if row.name.is_none() => Err(tr!("a setting needs `read` or `name`")),
            _ => self.check_tags([&row.only]),
        }
    }

    fn check_tags<const N: usize>(&self, conditions: [&Option<Condition>; N]) -> Result<(), String> {
        let mut tags = conditions.into_iter().flatten().flat_map(Condition::tags);
        match tags.find(|tag| !self.models.iter().any(|model| model.tags.contains(tag))) {
            Some(tag) => Err(tr!("no model has the tag “{tag}”", tag = excerpt(tag))),
            None => Ok(()),
        }
    }
}
