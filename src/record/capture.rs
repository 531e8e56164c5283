//! Events as lines of text, for the browser's storage and for support files. See docs/formats.md.

use crate::bus::{Event, Frame, FrameKind};
use crate::modbus::{MAX_FRAME, Micros};
use std::fmt::Write;

/// Later than any real clock, and small enough for sums of times never to overflow.
const LATEST: Micros = 1 << 53;
/// The last line of a whole file.
const END: &str = "end";

pub enum Line {
    Event(Micros, Event),
    End,
}

fn write_json(text: &mut String, at: Micros, kind: &str, json: serde_json::Result<String>) {
    let _ = json.map(|json| writeln!(text, "[{at},\"{kind}\",{json}]"));
}

/// Events that say nothing about the line's past are left out.
pub fn write_event(text: &mut String, now: Micros, event: &Event) {
    match event {
        Event::Frame(frame) => {
            let _ = write!(text, "[{},\"{}\",\"", frame.at, frame.kind.keyword());
            let digits = frame.bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
            text.extend(digits.map(|digit| char::from(b"0123456789ABCDEF"[usize::from(digit)])));
            text.push_str("\"]\n");
        }
        Event::Meter(status) => write_json(text, now, "meter", serde_json::to_string(status)),
        Event::Line(line) => write_json(text, now, "line", serde_json::to_string(line)),
        Event::Forgotten(unit) => write_json(text, now, "forgotten", Ok(unit.to_string())),
        Event::Period(period) => write_json(text, now, "period", Ok(period.to_string())),
        Event::OtherMaster(_) | Event::Scan(_) | Event::Unlocked(_) | Event::Done(_) => {}
    }
}

pub fn write_end(text: &mut String, now: Micros) {
    write_json(text, now, END, Ok("null".into()));
}

/// Takes a line apart by hand: a day's recording has millions, and nearly all are frames.
pub fn parse_line(line: &[u8]) -> Option<Line> {
    let mut parts = line
        .trim_ascii()
        .strip_prefix(b"[")?
        .strip_suffix(b"]")?
        .splitn(3, |byte| *byte == b',')
        .map(<[u8]>::trim_ascii);
    let (at, kind, data) = (whole_number(parts.next()?)?, unquoted(parts.next()?)?, parts.next()?);
    if let Some((kind, _)) = FrameKind::NAMED.iter().find(|(_, name)| name.as_bytes() == kind) {
        return Some(Line::Event(
            at,
            Event::Frame(Frame { at, kind: *kind, bytes: from_hex(unquoted(data)?)? }),
        ));
    }
    let json = str::from_utf8(data).ok()?;
    let event = match str::from_utf8(kind).ok()? {
        "meter" => Event::Meter(serde_json::from_str(json).ok()?),
        "line" => Event::Line(serde_json::from_str(json).ok()?),
        "forgotten" => Event::Forgotten(json.parse().ok()?),
        "period" => Event::Period(whole_number(data)?),
        END => return Some(Line::End),
        _ => return None,
    };
    Some(Line::Event(at, event))
}

/// The events of a stored chunk.
pub fn parse_chunk(text: &str) -> impl Iterator<Item = (Micros, Event)> {
    text.lines().filter_map(|line| match parse_line(line.as_bytes())? {
        Line::Event(at, event) => Some((at, event)),
        Line::End => None,
    })
}

fn unquoted(text: &[u8]) -> Option<&[u8]> {
    text.strip_prefix(b"\"")?.strip_suffix(b"\"")
}

fn whole_number(digits: &[u8]) -> Option<u64> {
    str::from_utf8(digits).ok()?.parse().ok().filter(|number| *number < LATEST)
}

fn from_hex(digits: &[u8]) -> Option<Vec<u8>> {
    const VALUES: [u8; 256] = {
        let (mut values, mut value) = ([0xFF; 256], 0);
        while value < 16 {
            values[b"0123456789ABCDEF"[value] as usize] = value as u8;
            values[b"0123456789abcdef"[value] as usize] = value as u8;
            value += 1;
        }
        values
    };
    let (pairs, []) = digits.as_chunks::<2>() else { return None };
    let (mut bytes, mut seen) = (vec![0; pairs.len().min(MAX_FRAME)], 0);
    for index in 0..bytes.len() {
        let (high, low) = (VALUES[pairs[index][0] as usize], VALUES[pairs[index][1] as usize]);
        (bytes[index], seen) = (high << 4 | low, seen | high | low);
    }
    (seen < 16 && pairs.len() <= MAX_FRAME).then_some(bytes)
}
