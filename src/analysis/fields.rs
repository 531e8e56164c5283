//! A frame's bytes, field by field.

use super::explain::bit_text;
use super::{Row, function_name};
use crate::hex_text;
use crate::text::tr;
use meterscope_modbus::{Address, FrameKind, Query, Reply, Request, Table, is_sealed, seal};

#[derive(Debug, PartialEq)]
pub struct Field {
    pub bytes: String,
    pub meaning: String,
}

impl Row {
    pub fn fields(&self) -> Vec<Field> {
        let bytes = &self.frame.bytes[..];
        let field = |bytes: &[u8], meaning| Field { bytes: hex_text::bytes(bytes), meaning };
        let Some((body, crc)) =
            bytes.split_last_chunk::<2>().filter(|_| bytes.len() >= 4 && self.frame.kind != FrameKind::Stray)
        else {
            return bytes.chunks(16).map(|chunk| field(chunk, self.meaning())).collect();
        };
        let function = match body[1] {
            code @ 0x80.. => tr!(
                "Exception to function {code}, {name}",
                code = format!("{:02X}", code & 0x7F),
                name = function_name(code)
            ),
            code => tr!("Function {code}, {name}", code = format!("{code:02X}"), name = function_name(code)),
        };
        let mut fields =
            vec![field(&body[..1], tr!("Unit {unit}", unit = body[0])), field(&body[1..2], function)];
        let mut data = &body[2..];
        for (length, meaning) in self.data_fields() {
            let (taken, rest) = data.split_at(length.min(data.len()));
            fields.push(field(taken, meaning));
            data = rest;
        }
        fields.extend(data.chunks(16).map(|chunk| field(chunk, tr!("Data"))));
        let due = hex_text::bytes(&seal(body.to_vec())[body.len()..]);
        fields.push(field(
            crc,
            if is_sealed(bytes) { tr!("CRC, correct") } else { tr!("CRC, wrong: {due} was due", due) },
        ));
        fields
    }

    /// The length and meaning of each field between the function and the CRC.
    fn data_fields(&self) -> Vec<(usize, String)> {
        let bytes = &self.frame.bytes;
        let byte_count = |count: usize| (1, tr!("{count} bytes follow", count));
        if self.frame.kind.is_request() || self.frame.kind == FrameKind::Echo {
            let Some((span, request)) =
                Query::decode(bytes).and_then(|query| Some((query.request.span()?, query.request)))
            else {
                return Vec::new();
            };
            let (start, count) =
                ((2, address_text(span.table, span.start)), (2, tr!("Count {count}", count = span.count)));
            let value = |value: u16| (2, tr!("Value {value}", value));
            return match request {
                Request::WriteCoil(_, on) => vec![start, value(on.into())],
                Request::WriteRegister(_, word) => vec![start, value(word)],
                Request::WriteCoils(_, bits) => {
                    vec![start, count, byte_count(span.byte_count()), (span.byte_count(), bit_text(&bits))]
                }
                Request::WriteRegisters(_, words) => [start, count, byte_count(span.byte_count())]
                    .into_iter()
                    .chain(words.into_iter().map(value))
                    .collect(),
                _ => vec![start, count],
            };
        }
        match Reply::decode(bytes) {
            Some(Reply::Words(words)) => {
                [vec![byte_count(2 * words.len())], self.word_fields(&words)].concat()
            }
            Some(ref reply @ (Reply::Bits(ref data) | Reply::Id(ref data))) => {
                vec![byte_count(data.len()), (data.len(), self.reply_meaning(reply))]
            }
            Some(Reply::Written(address, value)) => {
                let table = if matches!(bytes[1], 0x05 | 0x0F) { Table::Coils } else { Table::Holding };
                let second = if bytes[1] > 0x06 {
                    tr!("Count {count}", count = value)
                } else {
                    tr!("Value {value}", value)
                };
                vec![(2, address_text(table, address)), (2, second)]
            }
            Some(reply @ (Reply::Refused(_) | Reply::Status(_))) => vec![(1, self.reply_meaning(&reply))],
            Some(Reply::Other(_)) | None => Vec::new(),
        }
    }

    fn word_fields(&self, words: &[u16]) -> Vec<(usize, String)> {
        let (values, start) = (self.values(words), self.read_span().map(|span| usize::from(span.start.0)));
        let (mut fields, mut offset) = (Vec::new(), 0);
        while let Some(word) = words.get(offset) {
            let address = start.map(|start| start + offset);
            let (count, meaning) =
                match (address, values.iter().find(|(span, _)| Some(span.start.0.into()) == address)) {
                    (Some(address), Some((span, text))) => (span.count.into(), format!("{address}: {text}")),
                    (Some(address), None) => (1, format!("{address}: {word}")),
                    (None, _) => (1, tr!("Value {value}", value = word)),
                };
            fields.push((2 * count, meaning));
            offset += count.max(1);
        }
        fields
    }
}

fn address_text(table: Table, wire: Address) -> String {
    tr!(
        "Wire address {wire} (one-based {number}, or {classic})",
        wire,
        number = u32::from(wire) + 1,
        classic = hex_text::classic_address(table, wire)
    )
}
