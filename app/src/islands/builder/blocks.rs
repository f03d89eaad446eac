//! The blocks of a rule, added by dragging, clicking or the keyboard.

use billfold_domain::{
    Named,
    categories::Category,
    countries::Country,
    rules::{Aspect, Weekday},
};
use leptos::{ev::DragEvent, prelude::*};
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use super::controls::{Draft, pairs};
use crate::style;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Block {
    Condition(Aspect),
    Limit,
}

impl Block {
    pub(super) fn all() -> Vec<Self> {
        Aspect::ALL.iter().copied().map(Self::Condition).chain([Self::Limit]).collect()
    }

    /// Categories, places and times.
    pub(super) fn for_funds() -> Vec<Self> {
        Aspect::ALL
            .iter()
            .copied()
            .filter(|aspect| !matches!(aspect, Aspect::Amount | Aspect::NewMerchant))
            .map(Self::Condition)
            .collect()
    }

    /// The title, and the fields that are blank while the block is unused.
    fn facts(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Condition(Aspect::Amount) => ("Amount", &["over", "under"]),
            Self::Condition(Aspect::Category) => ("Category", &["categories", "codes"]),
            Self::Condition(Aspect::Merchant) => ("Merchants", &["merchants"]),
            Self::Condition(Aspect::NewMerchant) => ("New merchant", &["new_merchant"]),
            Self::Condition(Aspect::Channel) => ("In person or online", &["channel"]),
            Self::Condition(Aspect::Country) => ("Country", &["countries"]),
            Self::Condition(Aspect::Weekdays) => ("Weekdays", &["weekdays"]),
            Self::Condition(Aspect::Hours) => ("Hours", &["from", "until"]),
            Self::Condition(Aspect::Dates) => ("Dates", &["first_day", "last_day"]),
            Self::Condition(Aspect::Season) => {
                ("Season", &["season_start", "season_start_day", "season_end", "season_end_day"])
            }
            Self::Limit => ("Limit", &["max", "count", "rolling"]),
        }
    }

    fn fields(self, draft: Draft) -> Vec<AnyView> {
        let months = || {
            pairs(
                [(String::new(), "Choose…")]
                    .into_iter()
                    .chain((1..).map(|month: u8| month.to_string()).zip(MONTHS)),
            )
        };
        let Self::Condition(aspect) = self else { return limit_fields(draft) };
        match aspect {
            Aspect::Amount => vec![draft.amount("over", "Over"), draft.amount("under", "Under")],
            Aspect::Category => vec![
                draft.group(
                    "checkbox",
                    "categories",
                    "Any of these",
                    pairs(Category::ALL.iter().map(|c| (c.name(), c.label()))),
                ),
                draft.input("text", "codes", "Or merchant category codes, such as 5411, 5499"),
            ],
            Aspect::Merchant => {
                let merchants =
                    draft.merchants.with_value(|merchants| pairs(merchants.iter().map(|m| (m.id, &m.name))));
                vec![draft.several("merchants", "Merchant", merchants)]
            }
            Aspect::NewMerchant => vec![draft.group(
                "checkbox",
                "new_merchant",
                "Only at",
                pairs([("yes", "A merchant never paid before")]),
            )],
            Aspect::Channel => vec![draft.select(
                "channel",
                "Paid",
                pairs([("", "Either way"), ("in_person", "In person"), ("online", "Online")]),
            )],
            Aspect::Country => vec![draft.several(
                "countries",
                "Country",
                pairs(Country::all().into_iter().map(|c| (c, c.name()))),
            )],
            Aspect::Weekdays => vec![draft.group(
                "checkbox",
                "weekdays",
                "On",
                pairs(Weekday::ALL.iter().map(|day| (day.name(), day.label()))),
            )],
            Aspect::Hours => vec![draft.input("time", "from", "From"), draft.input("time", "until", "Until")],
            Aspect::Dates => vec![
                draft.input("date", "first_day", "First day"),
                draft.input("date", "last_day", "Last day"),
            ],
            Aspect::Season => vec![
                draft.select("season_start", "Starts in", months()),
                draft.input("number", "season_start_day", "Starts on day"),
                draft.select("season_end", "Ends in", months()),
                draft.input("number", "season_end_day", "Ends on day"),
            ],
        }
    }
}

fn limit_fields(draft: Draft) -> Vec<AnyView> {
    let spans = [
        ("payment", "Payment"),
        ("day", "Day"),
        ("week", "Week"),
        ("month", "Month"),
        ("year", "Year"),
        ("hours", "Rolling hours"),
        ("days", "Rolling days"),
        ("lifetime", "Lifetime, from now"),
    ];
    let while_ = |name: &'static str, values: &'static [&str], field: AnyView| {
        view! {
            <div
                class="flex min-w-0 flex-1 basis-32"
                class:unused-block=move || !values.contains(&draft.fields.read().text(name))
            >
                {field}
            </div>
        }
        .into_any()
    };
    vec![
        draft.group(
            "radio",
            "quota",
            "Allow up to",
            pairs([("amount", "An amount"), ("count", "A number of payments")]),
        ),
        while_("quota", &["amount"], draft.amount("max", "Most to spend")),
        while_("quota", &["count"], draft.input("number", "count", "Most payments")),
        draft.select("span", "Per", pairs(spans)),
        while_("span", &["hours", "days"], draft.input("number", "rolling", "Length of the window")),
    ]
}

/// Moves the keyboard to where the work continues, once that part is on show.
fn focus(selector: String) {
    request_animation_frame(move || {
        if let Ok(Some(element)) = document().query_selector(&selector) {
            let _unfocusable = element.unchecked_into::<HtmlElement>().focus();
        }
    });
}

#[component]
pub(super) fn Blocks(draft: Draft, offered: Vec<Block>) -> impl IntoView {
    let filled = |block: &Block| block.facts().1.iter().any(|name| draft.fields.read_untracked().has(name));
    let used = RwSignal::new(offered.iter().copied().filter(filled).collect::<Vec<_>>());
    let dragged = RwSignal::new(None::<(usize, Block)>);
    let add = move |index: usize, block: Block| {
        used.write().push(block);
        if block == Block::Condition(Aspect::NewMerchant) {
            draft.set("new_merchant", vec!["yes".into()]);
        }
        focus(format!("#block-{index} :is(input, select)"));
    };

    let chip = move |(index, &block): (usize, &Block)| {
        let start = move |event: DragEvent| {
            // Firefox starts no drag without data.
            event.data_transfer().map(|transfer| transfer.set_data("text/plain", block.facts().0));
            dragged.set(Some((index, block)));
        };
        view! {
            <button
                type="button"
                id=format!("add-{index}")
                draggable="true"
                aria-label=format!("Add {}", block.facts().0)
                hidden=move || used.read().contains(&block)
                on:click=move |_| add(index, block)
                on:dragstart=start
                on:dragend=move |_| dragged.set(None)
                class="min-h-9 cursor-grab rounded-full border border-line bg-soft px-3 text-sm font-medium hover:border-accent"
            >
                "+ "
                {block.facts().0}
            </button>
        }
    };
    let panel = move |(index, &block): (usize, &Block)| {
        let (title, names) = block.facts();
        let remove = move |_| {
            used.write().retain(|other| *other != block);
            for name in names {
                draft.set(name, Vec::new());
            }
            focus(format!("#add-{index}"));
        };
        view! {
            <div
                id=format!("block-{index}")
                role="group"
                aria-label=title
                class="rounded-xl border border-line bg-surface p-3"
                class:unused-block=move || !used.read().contains(&block)
            >
                <div class="flex items-center justify-between pb-2">
                    <h3 class="text-sm font-semibold">{title}</h3>
                    <button
                        type="button"
                        aria-label=format!("Remove {title}")
                        on:click=remove
                        class=format!("needs-script min-h-6 text-sm {}", style::LINK)
                    >
                        "Remove"
                    </button>
                </div>
                <div class="flex flex-wrap gap-3">{block.fields(draft)}</div>
            </div>
        }
    };
    let drop = move |event: DragEvent| {
        event.prevent_default();
        if let Some((index, block)) = dragged.write().take() {
            add(index, block);
        }
    };
    view! {
        <div class="needs-script flex flex-wrap gap-2">
            {offered.iter().enumerate().map(chip).collect_view()}
        </div>
        <div
            id="blocks"
            on:dragover=|event: DragEvent| event.prevent_default()
            on:drop=drop
            class=move || {
                format!(
                    "flex flex-col gap-3 rounded-xl border border-dashed p-2 {}",
                    if dragged.read().is_some() { "border-accent bg-accentsoft" } else { "border-edge" },
                )
            }
        >
            {offered.iter().enumerate().map(panel).collect_view()}
            <p class=format!(
                "needs-script py-3 text-center {}",
                style::HINT,
            )>"Press a block, or drag it here. A payment must match them all."</p>
        </div>
    }
}
