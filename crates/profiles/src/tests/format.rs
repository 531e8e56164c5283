use crate::catalog::BUILT_IN;
use crate::{Catalog, Identity, Profile, ProfileErrorKind};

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
        assert!(error.line == 6 && error.kind.to_string().contains(cause), "{row}: {error}");
    }
}

#[test]
fn an_imported_profile_neither_writes_nor_replaces_a_built_in_one() {
    let texts =
        [BUILT_IN[0].replace("id = \"abb-m2m\"", "id = \"copy\""), BUILT_IN[0].replace("M2M I/O", "Other")];
    let (catalog, _) = Catalog::built_in().with_imported(&texts);
    let meter = |profile| catalog.meter(&Identity::new(profile, 59, None)).unwrap();
    assert!(meter("copy").settings.is_empty() && meter("copy").commands().is_empty());
    assert_eq!(meter("abb-m2m").model, "M2M I/O");
}

fn with_row(row: &str) -> String {
    format!("format = 1\nid = 'x'\nmodels = [{{ id = 1, name = 'X' }}]\nregisters = [\n{row}\n]")
}

#[test]
fn a_scale_keeps_every_digit() {
    for scale in ["0.10", "0.1234567890123456789012", "0.0000000390625", "-1_000.50"] {
        let profile =
            Profile::parse(&with_row(&format!("{{ at = 1, name = 'x', type = 'u16', scale = {scale} }}")))
                .unwrap();
        assert_eq!(profile.file.registers[0].scale.unwrap().to_string(), scale.replace('_', ""));
    }
}

#[test]
fn a_mistake_inside_a_value_keeps_its_kind() {
    let kind =
        |key| Profile::parse(&with_row(&format!("{{ at = 1, type = 'u16', {key} }}"))).unwrap_err().kind;
    assert_eq!(kind("is = 'voltage L4'"), ProfileErrorKind::UnknownWord("L4".into()));
    assert_eq!(kind("only = \"a>=3\""), ProfileErrorKind::Firmware("3".into()));
}
