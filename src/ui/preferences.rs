//! The choice of language and theme.

use super::controls::*;
use super::state::app;
use crate::link::Theme;
use crate::text::{Language, tr};
use crate::web::page;
use leptos::prelude::*;
use strum::VariantArray;

pub fn preferences() -> Node {
    let app = app();
    let languages = Language::VARIANTS.iter().map(|language| (*language, language.label()));
    let themes = Theme::VARIANTS.iter().map(|theme| (*theme, theme.label()));
    tag(
        "div",
        "row preferences",
        [
            select(
                tr!("Language"),
                languages,
                move || app.language.get(),
                move |language| {
                    app.set_language(language);
                    // The whole page is drawn again, this field included.
                    page::land_on(".preferences select".into(), false);
                },
            ),
            select(
                tr!("Theme"),
                themes,
                move || app.link.read().theme,
                move |theme| app.link.update(|link| link.theme = theme),
            ),
        ],
    )
}
