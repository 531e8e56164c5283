//! A console reply, read in every way that a manual might mean it.

use crate::hex_text;
use crate::text::{decimal_mark, tr};
use crate::ui::controls::*;
use crate::wording::Label;
use leptos::prelude::*;
use meterscope_modbus::{Address, Query, Reply, Span, unpack_bits};
use meterscope_profiles::WordOrder;
use strum::VariantArray;

pub fn reply_view(answer: RwSignal<Option<(Query, Reply)>>) -> Node {
    let order = RwSignal::new(WordOrder::default());
    let has_words = move || matches!(*answer.read(), Some((_, Reply::Words(_))));
    let orders = move || {
        row([pick(tr!("Word order"), WordOrder::VARIANTS.iter().map(|&order| (order, order.label())), order)])
    };
    let body = dynamic(move || match answer.get().map(|(query, reply)| (query.request.span(), reply)) {
        Some((Some(span), Reply::Words(words))) => word_table(span, &words, order.get()),
        Some((Some(span), Reply::Bits(bytes))) => {
            let bit = |(offset, on): (usize, bool)| {
                cells(spellings(span, offset).into_iter().chain([u8::from(on).to_string()]))
            };
            table(
                "figures code",
                headings([tr!("Value")]),
                all(unpack_bits(&bytes, span.count).into_iter().enumerate().map(bit)),
            )
        }
        Some((_, Reply::Status(status))) => say("p", "code", format!("{status:02X} = {status:08b}")),
        Some((_, Reply::Id(bytes) | Reply::Other(bytes))) => {
            say("p", "code", format!("{} = {}", hex_text::bytes(&bytes), hex_text::printable(&bytes)))
        }
        _ => nothing(),
    });
    all([when(has_words, orders), body])
}

fn headings(others: impl IntoIterator<Item = String>) -> Vec<String> {
    [tr!("Wire"), tr!("One-based"), "4xxxx".into()].into_iter().chain(others).collect()
}

fn spellings(span: Span, offset: usize) -> [String; 3] {
    let wire = Address(span.start.0.wrapping_add(offset as u16));
    [wire.to_string(), (u32::from(wire) + 1).to_string(), hex_text::classic_address(span.table, wire)]
}

/// Random words make floats with hundreds of digits.
fn float(plain: String, scientific: String) -> String {
    let shorter = if plain.len() > 12 && scientific.len() < plain.len() { scientific } else { plain };
    shorter.chars().map(|letter| if letter == '.' { decimal_mark() } else { letter }).collect()
}

fn word_table(span: Span, words: &[u16], order: WordOrder) -> Node {
    let names = ["Hex", "u16", "i16", "u32", "i32", "f32", "u64", "i64", "f64"].map(String::from);
    let line = |(offset, word): (usize, &u16)| {
        let joined = |count: usize| words.get(offset..offset + count).map(|words| order.join(words));
        let as_32 = joined(2).map(|raw| raw as u32).map(|raw| {
            let real = f32::from_bits(raw);
            [raw.to_string(), (raw as i32).to_string(), float(real.to_string(), format!("{real:e}"))]
        });
        let as_64 = joined(4).map(|raw| {
            let real = f64::from_bits(raw);
            [raw.to_string(), (raw as i64).to_string(), float(real.to_string(), format!("{real:e}"))]
        });
        let as_16 = [format!("{word:04X}"), word.to_string(), (*word as i16).to_string()];
        let bits = format!("{:08b} {:08b}", word >> 8, word & 0xFF);
        cells(
            [spellings(span, offset), as_16, as_32.unwrap_or_default(), as_64.unwrap_or_default()]
                .concat()
                .into_iter()
                .chain([bits]),
        )
    };
    let swaps_bytes = matches!(order, WordOrder::Badc | WordOrder::Dcba);
    let letters: Vec<_> =
        words.iter().map(|word| if swaps_bytes { word.swap_bytes() } else { *word }).collect();
    all([
        table(
            "figures code",
            headings(names.into_iter().chain([tr!("Bits")])),
            all(words.iter().enumerate().map(line)),
        ),
        tag(
            "p",
            "",
            [
                text(tr!("As text:") + " "),
                say(
                    "span",
                    "code",
                    hex_text::printable(
                        &letters.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>(),
                    ),
                ),
            ],
        ),
    ])
}
