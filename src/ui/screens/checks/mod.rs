//! What is wired wrong: findings, the questions that settle them, and every check's result.

mod diagram;
mod findings;
mod guided;
mod questions;
mod results;

use crate::ui::controls::{IntoNode, Node};
use crate::ui::meter_card::{Known, meter_cards};
use crate::ui::state::app;
pub use findings::Findings;
use guided::GuidedTestPanel;
use leptos::prelude::*;
use questions::Questions;
pub use results::{Results, Tally};

pub fn checks() -> Node {
    meter_cards("stack", |known| view! { <MeterChecks known /> }.node())
}

#[component]
fn MeterChecks(known: Known) -> impl IntoView {
    let unit = known.unit;
    view! {
        <Findings unit drawn=true />
        <Results known=known.clone() />
        <div class="halves unprinted">
            <Questions known />
            <Show when=move || app().is_live()>
                <GuidedTestPanel unit />
            </Show>
        </div>
    }
}
