//! The one file that a support desk needs: a header line, then the traffic. See docs/formats.md.

use super::capture::{Line, parse_line};
use super::{Recording, Station, versioned};
use crate::energy::{Head, Log, PackedLog};
use crate::text::{Keyword, byte_size, join, tr};
use crate::wording::MeterWords;
use meterscope_modbus::{LineSettings, Timestamp};
use serde::{Deserialize, Serialize};

const FORMAT: &str = "meterscope-support";
const VERSION: u32 = 2;
const DEMO_ADAPTER: &str = "demo";
pub const MAX_UNPACKED: usize = 256_000_000;
const MAX_HEADER: usize = 32_000_000;
const MAX_LINE: usize = 4096;
/// Bounds the memory of a file made of very short lines.
pub const MAX_EVENTS: usize = 4_000_000;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Header {
    format: String,
    /// It is raised where the traffic needs that: see `capture::version_needed`.
    pub version: u32,
    /// ISO 8601, with the sender's offset.
    pub saved: String,
    pub app: String,
    pub browser: String,
    /// USB vendor and product in hex, or `demo`.
    pub adapter: String,
    pub line: LineSettings,
    /// Why the port was not open, if it was not.
    pub port: String,
    /// The query of the sender's link.
    pub link: String,
    pub note: String,
    /// The TOML text of each profile in use.
    pub profiles: Vec<String>,
    /// The write log, as the text that the browser stores.
    pub write_log: String,
    /// The report's fields and findings, as the text that the browser stores.
    pub report: String,
    pub energy: Vec<PackedLog>,
    /// These three are for people with ordinary tools. A replay works them out from the traffic.
    #[serde(skip_deserializing)]
    findings: Vec<[String; 5]>,
    #[serde(skip_deserializing)]
    readings: Vec<[String; 6]>,
    #[serde(skip_deserializing)]
    advice: Vec<[String; 2]>,
}

impl Header {
    /// With only what a replay cannot work out from the traffic.
    pub fn of_profiles(station: &Station) -> Self {
        let mut header = Self { format: FORMAT.into(), version: 1, line: station.line, ..Self::default() };
        for profile in
            station.meters.values().filter_map(|seen| Some(&seen.readout.as_ref()?.meter().profile))
        {
            if !header.profiles.iter().any(|known| known == profile.source()) {
                header.profiles.push(profile.source().to_owned());
            }
        }
        header
    }

    pub fn is_demo(&self) -> bool {
        self.adapter == DEMO_ADAPTER
    }

    pub fn mark_as_demo(&mut self) {
        self.adapter = DEMO_ADAPTER.into();
    }

    pub fn parse(line: &str) -> Result<Self, FileError> {
        versioned(line, VERSION).map_err(FileError::Header)
    }

    /// With all that the station knows. The caller adds the rest.
    pub fn of(station: &Station, now: Timestamp) -> Self {
        let mut header = Self::of_profiles(station);
        header
            .advice
            .extend(station.health.advice(now).into_iter().map(|advice| [advice.title, advice.remedy]));
        for (unit, seen) in station.meters.iter() {
            let Some(readout) = &seen.readout else { continue };
            let meter = readout.meter();
            let findings = seen.inspector.checks().filter_map(|check| check.finding());
            header.findings.extend(findings.map(|found| {
                [
                    unit.to_string(),
                    found.title.clone(),
                    found.evidence.clone(),
                    found.whole_cause(),
                    found.remedy.join(" "),
                ]
            }));
            header.readings.extend(meter.registers.iter().enumerate().map(|(index, register)| {
                let reading = readout.reading(index, now, station.period);
                let (address, value) =
                    (register.address().to_string(), readout.exact(index).unwrap_or_default());
                [
                    unit.to_string(),
                    address,
                    meter.label(index),
                    value,
                    register.unit().into(),
                    reading.quality.keyword().into(),
                ]
            }));
        }
        header
    }

    pub fn energy_logs(&self) -> impl Iterator<Item = Result<Log, String>> {
        self.energy
            .iter()
            .take(256)
            .map(|packed| Log::unpacked(versioned(&packed.head, Head::VERSION)?, &packed.series))
    }

    pub fn first_line(&self) -> String {
        join(serde_json::to_string(self), "") + "\n"
    }
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum FileError {
    #[error("{}", tr!("This is not a Meterscope support file."))]
    Foreign,
    #[error("{}", tr!("This support file cannot be opened: {cause}.", cause = .0))]
    Header(String),
    #[error("{}", tr!("This support file is damaged at line {line}. Ask for it to be sent again.", line = .0))]
    DamagedLine(usize),
    #[error("{}", tr!("This file is damaged: it does not unpack. Ask for it to be sent again."))]
    DamagedPacking,
    #[error("{}", tr!("This support file is cut off before any of its content. Ask for it to be sent again."))]
    CutOffEarly,
    #[error("{}", tr!("This file unpacks to more than the limit of {size}, or of 4 million events.", size = byte_size(MAX_UNPACKED as u64)))]
    TooLarge,
}

/// Takes the unpacked text in pieces of any size.
#[derive(Default)]
pub struct Reader {
    header: Option<Header>,
    recording: Recording,
    unfinished: Vec<u8>,
    lines: usize,
    bytes: usize,
    ended: bool,
}

impl Reader {
    pub fn push(&mut self, mut bytes: &[u8]) -> Result<(), FileError> {
        self.bytes += bytes.len();
        if self.bytes > MAX_UNPACKED || self.lines > MAX_EVENTS {
            return Err(FileError::TooLarge);
        }
        while let Some(end) = memchr::memchr(b'\n', bytes) {
            if self.unfinished.is_empty() {
                self.take_line(&bytes[..end])?;
            } else {
                let line = [&std::mem::take(&mut self.unfinished), &bytes[..end]].concat();
                self.take_line(&line)?;
            }
            bytes = &bytes[end + 1..];
        }
        self.unfinished.extend(bytes);
        match self.header {
            Some(_) if self.unfinished.len() > MAX_LINE => Err(FileError::DamagedLine(self.lines + 1)),
            None if self.unfinished.len() > MAX_HEADER
                || (self.unfinished.len() > 200 && !names_format(&self.unfinished)) =>
            {
                Err(FileError::Foreign)
            }
            _ => Ok(()),
        }
    }

    fn take_line(&mut self, line: &[u8]) -> Result<(), FileError> {
        self.lines += 1;
        if line.trim_ascii().is_empty() {
            return if self.header.is_none() && self.lines > 100 { Err(FileError::Foreign) } else { Ok(()) };
        }
        if self.header.is_none() {
            let text = Some(line).filter(|line| names_format(line)).ok_or(FileError::Foreign)?;
            self.header = Some(Header::parse(&super::decode_text(text).map_err(FileError::Header)?)?);
            return Ok(());
        }
        match parse_line(line).filter(|_| line.len() <= MAX_LINE).ok_or(FileError::DamagedLine(self.lines))? {
            Line::Event(at, event) => self.recording.push(at, event),
            Line::End => self.ended = true,
        }
        Ok(())
    }

    /// The flag says that the file was cut off, and holds only what came before the cut.
    pub fn finish(mut self) -> Result<(Header, Recording, bool), FileError> {
        let last = std::mem::take(&mut self.unfinished);
        let _ = self.take_line(&last);
        let cause = if names_format(&last) { FileError::CutOffEarly } else { FileError::Foreign };
        Ok((self.header.ok_or(cause)?, self.recording, !self.ended))
    }
}

fn names_format(start: &[u8]) -> bool {
    start[..start.len().min(200)].windows(FORMAT.len()).any(|window| window == FORMAT.as_bytes())
}
