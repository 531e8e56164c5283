//! What is wrong with a reply that has a valid CRC but breaks the standard.

use crate::hex_text;
use crate::text::tr;
use crate::wording::Label;
use meterscope_modbus::{Exception, Query};

pub fn oddity(query: Option<&Query>, frame: &[u8]) -> String {
    let (Some(query), [unit, function, data @ .., _, _]) = (query, frame) else { return of_no_known_form() };
    let (asked, hex) = (query.request.function(), |byte: u8| hex_text::bytes(&[byte]));
    let wanted = query.request.span().filter(|_| !query.request.is_write()).map(|span| span.byte_count());
    match (data, wanted) {
        _ if *unit != query.unit.0 => of_no_known_form(),
        ([code], _) if *function >= 0x80 => tr!(
            "It is a refusal ({exception}) with the function byte {got} in place of {due}.",
            exception = Exception(*code).label(),
            got = hex(*function),
            due = hex(asked | 0x80)
        ),
        _ if *function != asked => {
            tr!("It has the function byte {got} in place of {due}.", got = hex(*function), due = hex(asked))
        }
        ([count, rest @ ..], Some(wanted)) if usize::from(*count) == rest.len() => {
            wrong_length(rest.len(), wanted)
        }
        ([high, low, rest @ ..], _) if usize::from(u16::from_be_bytes([*high, *low])) == rest.len() => {
            tr!("Its byte count takes two bytes in place of one.")
        }
        _ if query.request.is_write() => {
            tr!("It does not repeat the address and the value or count that were written.")
        }
        _ => tr!("Its byte count is missing or wrong."),
    }
}

fn of_no_known_form() -> String {
    tr!("It has no form that the standard gives.")
}

fn wrong_length(got: usize, wanted: usize) -> String {
    match got {
        _ if got == 2 * wanted => tr!(
            "It is longer than asked: {got} bytes in place of {wanted}, which is four bytes a register.",
            got,
            wanted
        ),
        _ if got > wanted => tr!("It is longer than asked: {got} bytes in place of {wanted}.", got, wanted),
        _ => tr!("It is shorter than asked: {got} bytes in place of {wanted}.", got, wanted),
    }
}
