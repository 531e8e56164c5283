mod maps;
mod spellings;
mod workbooks;

use super::*;

fn draft_of(bytes: &[u8], answers: &[Answer]) -> Result<Draft, Problem> {
    Importer::load(bytes)?.draft(&Choices {
        answers: answers.to_vec(),
        id: "x".into(),
        name: "X".into(),
        ..Choices::default()
    })
}

/// The profile's register lines, without their braces. The profile must parse.
fn registers(draft: &Draft) -> Vec<String> {
    meterscope_profiles::Profile::parse(&draft.profile).unwrap();
    draft
        .profile
        .lines()
        .filter_map(|line| Some(line.strip_prefix("  { ")?.strip_suffix(" },")?.replace('"', "")))
        .collect()
}

fn topics(draft: &Draft) -> Vec<Topic> {
    draft.questions.iter().map(|question| question.topic).collect()
}
