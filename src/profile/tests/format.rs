use crate::profile::Profile;
use crate::profile::catalog::BUILT_IN;

#[test]
fn every_built_in_profile_parses() {
    assert!(BUILT_IN.len() >= 4);
    for text in BUILT_IN {
        Profile::parse(text).unwrap();
    }
}

#[test]
fn a_mistake_is_named_with_its_line() {
    let mistakes = [
        (r#"{ at = 1, is = "volts", type = "u16" }"#, "volts"),
        (r#"{ at = 1, name = "x", type = "u24" }"#, "u24"),
        (r#"{ at = 1, type = "u16" }"#, "`is` or `name`"),
        (r#"{ at = 1, is = "voltage", type = "u16", unit = "mV" }"#, "mV"),
        (r#"{ at = 65535, name = "x", type = "u32" }"#, "range"),
        (r#"{ at = 1, name = "x", type = "u16", only = "pro" }"#, "pro"),
        (r#"{ at = 1, name = "x", type = "u16", sign = 900 }"#, "too far apart"),
        (r#"{ at = 1, name = "x", type = "u16", wraps = { at = 1, counts = 9 } }"#, "no plain register"),
        (r#"{ at = 1, name = "x", type = "u16", scael = 2 }"#, "scael"),
    ];
    for (row, cause) in mistakes {
        let text = format!(
            "format = 1\nid = 'x'\nbrand = 'X'\nmodels = [{{ id = 1, name = 'X' }}]\nregisters = [\n{row}\n]"
        );
        let error = Profile::parse(&text).unwrap_err();
        assert!(error.line == 6 && error.cause.contains(cause), "{row}: {error}");
    }
}
