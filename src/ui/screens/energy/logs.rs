//! The lists from which a log is chosen: the meters on the line, and those that this browser has logged before.

use super::use_period;
use crate::energy::{LogId, Series};
use crate::present::energy::{TextTable, summary_row};
use crate::text::tr;
use crate::ui::components::{Button, Cells, Gradually, Mistake, Panel, Table};
use crate::ui::state::{Energy, LogListing};
use crate::web::clock::local;
use leptos::prelude::*;

type Chosen = RwSignal<Option<LogId>>;

fn listing(id: LogId, logs: Memo<Vec<LogListing>>) -> Option<LogListing> {
    logs.read().iter().find(|log| log.id == id).cloned()
}

#[component]
fn LogName(
    id: LogId,
    logs: Memo<Vec<LogListing>>,
    shown: Memo<Option<LogId>>,
    chosen: Chosen,
) -> impl IntoView {
    view! {
        <th scope="row">
            <Button
                quiet=true
                attr:aria-pressed=move || (shown.get() == Some(id)).to_string()
                on:click=move |_| chosen.set(Some(id))
            >
                {move || listing(id, logs).map(|log| log.name)}
            </Button>
        </th>
    }
}

#[component]
pub fn Summary(logs: Memo<Vec<LogListing>>, shown: Memo<Option<LogId>>, chosen: Chosen) -> impl IntoView {
    let in_order =
        move || std::collections::BTreeSet::from_iter(logs.read().iter().map(|log| (log.unit, log.id)));
    view! {
        <section class="panel summary">
            <Table class="figures folds logs" headings=TextTable::totals_headings(tr!("Meter"))>
                <For each=in_order key=|key| *key let((unit, id))>
                    <tr data-meter=unit.0>
                        <LogName id logs shown chosen />
                        <Gradually>
                            <SummaryCells id />
                        </Gradually>
                    </tr>
                </For>
            </Table>
        </section>
    }
}

#[component]
fn SummaryCells(id: LogId) -> impl IntoView {
    let (energy, period) = (expect_context::<Energy>(), use_period());
    let cells = LocalResource::new(move || {
        energy.revision.track();
        let days = period.get();
        async move {
            energy.study(id, days, &Series::ENERGY).await.map(|study| summary_row(&study)).unwrap_or_default()
        }
    });
    move || cells.get().map(|texts| view! { <Cells texts /> })
}

#[component]
pub fn EarlierLogs(logs: Memo<Vec<LogListing>>, shown: Memo<Option<LogId>>, chosen: Chosen) -> impl IntoView {
    let energy = expect_context::<Energy>();
    let delete = Action::new_local(move |id: &LogId| energy.delete(*id));
    let row = move |LogListing { id, time: (began, ended), .. }| {
        let ask_and_delete = move |_| {
            if window().confirm_with_message(&tr!("Delete this log for good?")) == Ok(true) {
                delete.dispatch(id);
            }
        };
        view! {
            <tr>
                <LogName id logs shown chosen />
                <Cells texts=[began, ended].map(|time| local(time).date_and_minute()) />
                <td>
                    <Button quiet=true on:click=ask_and_delete>
                        {tr!("Delete")}
                    </Button>
                </td>
            </tr>
        }
    };
    view! {
        <div class="unprinted">
            <Panel title=tr!("Earlier logs in this browser")>
                <p class="hint">
                    {tr!(
                        "A meter takes up its log again if it is known by its serial number or by its counter."
                    )}
                </p>
                <Mistake cause=move || delete.value().get()?.err() />
                <Table class="folds logs" headings=[tr!("Meter"), tr!("From"), tr!("To"), String::new()]>
                    <For each=move || logs.get().into_iter().rev() key=|log| log.id children=row />
                </Table>
            </Panel>
        </div>
    }
}
