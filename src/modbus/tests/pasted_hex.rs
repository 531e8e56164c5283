use crate::modbus::hex::*;

#[test]
fn every_usual_spelling_gives_the_same_bytes() {
    let spellings = [
        "1F 03 00 c7",
        "1f0300C7",
        "0x1F,0x03, 0x0, 0XC7",
        "1Fh\t03h 00H C7h\r\n",
        "[1F][03][00][C7]",
        "1F-03-00-C7",
        "\\x1f\\x03\\x00\\xc7",
        "\u{feff}1F03\u{a0}00C7",
    ];
    for text in spellings {
        assert_eq!(parse_bytes(text), Ok(vec![0x1F, 3, 0, 0xC7]), "{text}");
    }
}

#[test]
fn a_mistake_is_named() {
    assert_eq!(parse_bytes("1F O3"), Err(HexError::NotHex("O3".into())));
    assert_eq!(parse_bytes("1F 030"), Err(HexError::OddDigits("030".into())));
    assert_eq!(parse_bytes("0x"), Err(HexError::NotHex("0x".into())));
    assert_eq!(parse_bytes(&"0".repeat(MAX_PASTED_CHARS + 1)), Err(HexError::TooLong));
}

#[test]
fn numbers_are_decimal_unless_marked() {
    assert_eq!(["4096", "0x1000", " 1000h"].map(parse_number), [Some(4096); 3]);
    assert_eq!(["10A0", "-1", "1.5", ""].map(parse_number), [None; 4]);
}
