//! An entry's category and note, and the page of a person's own categories and rules.

use billfold_domain::{
    history::Label,
    id::{PaymentId, RawId},
};
use billfold_service::{
    Consumer,
    history::{
        self, Entry,
        filing::{self, Filing},
        marks::{self, Bought},
    },
};

use super::items;
use crate::pages::{lists, prelude::*, receipts::detail::OpenReceipt};

/// What a person has made of one entry.
pub(in crate::pages) struct Filed {
    pub(in crate::pages) entry: Entry,
    bought: Vec<Bought>,
    labels: Vec<Label>,
    lists: Vec<Choice>,
}

impl Filed {
    pub(in crate::pages) async fn load(visit: &Visit, me: &Consumer, id: RawId) -> Result<Self, Failure> {
        let (entry, bought, dialog) = (
            history::entry(visit, me, id).await?,
            marks::items(visit, me, id).await?,
            visit.query().text("open"),
        );
        let labels = if dialog == "file" { filing::labels(visit, me).await? } else { Vec::new() };
        let lists = if dialog == "bought" { lists::choices(visit, me).await? } else { Vec::new() };
        Ok(Self { entry, bought, labels, lists })
    }

    /// `purchase` is a payment that a receipt could be made from.
    pub(in crate::pages) fn card(&self, purchase: Option<PaymentId>) -> Option<AnyView> {
        let facts = vec![
            ("Category", Some(self.entry.label.as_ref()?.title().to_owned())),
            ("Your note", self.entry.note.clone()),
        ];
        let receipt = match (self.entry.receipt.map(|id| format!("/receipts/{id}")), purchase) {
            (Some(href), _) if href == Visit::current().path() => ().into_any(),
            (Some(href), _) => view! {
                <Button href icon=lu::LuReceipt>
                    "See the receipt"
                </Button>
            }
            .into_any(),
            (None, Some(id)) => view! {
                <Press action=OpenReceipt::PATH with=vec![("payment", id.to_string())]>
                    "Keep a receipt"
                </Press>
            }
            .into_any(),
            (None, None) => ().into_any(),
        };
        let same = super::link(&[("merchant", &self.entry.merchant)]);
        let card = view! {
            <Card title="Filed under" link=Some(("Change", open("file")))>
                <Facts facts />
                <Buttons>{receipt}<Button href=same>"Others like it"</Button></Buttons>
            </Card>
        };
        Some(card.into_any())
    }

    pub(in crate::pages) fn items(&self) -> Option<AnyView> {
        (!self.bought.is_empty()).then(|| items::card(&self.bought))
    }

    pub(in crate::pages) fn dialogs(self, page: Page) -> Page {
        let Self { entry: Entry { id, label, note, merchant, .. }, bought, labels, lists } = self;
        let item = Visit::current()
            .query()
            .text("item")
            .parse::<usize>()
            .ok()
            .and_then(|place| bought.into_iter().nth(place));
        let title = item.as_ref().map(items::title).unwrap_or_default();
        page.dialog_for(item, "bought", title, |item| items::form(item, lists)).dialog_for(label, "file", "Category and note", |label| {
            let choices = labels.iter().map(|label| choice(label, label.title())).collect();
            let always = vec![choice("yes", format!("Do the same for all from “{}”", capitalised(&merchant)))];
            view! {
                <Form action=FileEntry::PATH submit="Save">
                    <Hidden name="entry" value=id />
                    <Select name="category" label="Category" choices value=label.to_string() />
                    <Field name="own" label="Or a new category of your own" />
                    <Checks
                        name="learn"
                        label="If you change the category"
                        choices=always
                        values=vec!["yes".into()]
                    />
                    <Field name="note" label="Note" value=note.unwrap_or_default() hint="Only you see it." />
                </Form>
            }
        })
    }
}

pub(in crate::pages) async fn page(visit: Visit) -> Result<Page, Failure> {
    let me = visit.consumer()?;
    let own =
        filing::labels(&visit, &me).await?.into_iter().filter(|label| matches!(label, Label::Custom(_))).map(
            |label| {
                let (href, remove) =
                    (Some(super::link(&[("category", &label.to_string())])), open_item("remove", &label));
                view! {
                    <Row title=label.title() href icon=Some(lu::LuTag)>
                        <div class="relative">
                            <Button href=remove>"Remove"</Button>
                        </div>
                    </Row>
                }
                .into_any()
            },
        );
    let rules = filing::rules(&visit, &me).await?.into_iter().map(|(merchant, label)| {
        let (title, href) = (
            format!("File “{}” under {}", capitalised(&merchant), label.title()),
            Some(super::link(&[("merchant", &merchant)])),
        );
        view! {
            <Row title href icon=Some(lu::LuWandSparkles)>
                <Press action=RemoveFilingRule::PATH with=vec![("merchant", merchant)]>
                    "Forget"
                </Press>
            </Row>
        }
        .into_any()
    });
    let (own, rules, with) =
        (own.collect(), rules.collect(), ("category", visit.query().text("item").to_owned()));
    let body = view! {
        <Narrow>
            <Section
                title="Your own categories"
                empty="To make one, open anything in Activity and change what it is filed under."
                rows=own
            />
            <Section
                title="Learnt from your corrections"
                empty="When you correct a category, that merchant’s other purchases follow, earlier and later."
                rows=rules
            />
        </Narrow>
    };
    Ok(Page::new("Categories", body)
        .subtitle("They are yours alone, and change no spending limit.")
        .back("Activity", "/activity")
        .dialog("remove", "Remove this category?", || {
            view! {
                <AreYouSure action=RemoveCategory::PATH submit="Remove" with>
                    "What is filed under it goes back to its usual category."
                </AreYouSure>
            }
        }))
}

#[server(endpoint = "file_entry", input = Json)]
async fn file_entry(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let me = visit.consumer()?;
    let own = fields.optional("own", |fields, name| Label::named(name, fields.text(name)))?;
    let filing = Filing {
        label: own.or(fields.optional("category", Fields::parse)?),
        note: fields.optional_text("note"),
    };
    filing::file(&visit, &me, fields.id("entry")?, filing, fields.has("learn")).await?;
    Ok(Done::saying("Saved."))
}

#[server(endpoint = "remove_filing_rule", input = Json)]
async fn remove_filing_rule(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    filing::remove_rule(&visit, &visit.consumer()?, fields.text("merchant")).await?;
    Ok(Done::saying("Rule forgotten."))
}

#[server(endpoint = "remove_category", input = Json)]
async fn remove_category(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    filing::remove_label(&visit, &visit.consumer()?, &fields.id("category")?).await?;
    Ok(Done::saying("Category removed."))
}
