//! Shopping and wish lists.

pub(super) mod detail;
mod editing;
pub(super) mod suggestions;
pub(super) mod walk;

use billfold_domain::{
    lists::{Details, Kind},
    rules::words::listed,
};
use billfold_service::{
    Consumer,
    lists::{self, List},
};

use super::prelude::*;

pub(super) fn tabs(visit: &Visit) -> impl IntoView + use<> {
    let tabs = page_tabs(
        visit,
        &[("Lists", "/lists"), ("Suggestions", "/lists/suggestions"), ("Public links", "/lists/links")],
    );
    view! { <Tabs label="Lists" tabs /> }
}

/// Those that `me` can add to.
pub(super) async fn choices(visit: &Visit, me: &Consumer) -> Result<Vec<Choice>, Failure> {
    let mut lists = lists::all(visit, me).await?;
    lists.retain(|list| list.owner == me.id || list.kind == Kind::Shopping);
    lists.sort_by_key(|list| list.kind);
    Ok(lists.into_iter().map(|list| choice(list.id, list.name)).collect())
}

/// Puts something on one of `choices`, or on a new list if there is none.
pub(super) fn add_form(details: Details, choices: Vec<Choice>, look: Look) -> impl IntoView {
    view! {
        <Form action=PutOnList::PATH submit="Add to my list" look>
            <Hidden name="item" value=details.name />
            <Hidden name="size" value=details.size.unwrap_or_default() />
            <Hidden name="merchant" value=details.merchant.unwrap_or_default() />
            {(!choices.is_empty()).then(|| view! { <Select name="list" label="List" choices /> })}
        </Form>
    }
}

fn company(list: &List, me: &Consumer) -> Option<String> {
    let names =
        listed(list.people.iter().map(|person| person.1.clone()).chain(list.holders.iter().cloned()), "and");
    (!names.is_empty())
        .then(|| if list.owner == me.id { format!("Shared with {names}") } else { format!("{names}’s") })
}

pub(super) fn row(list: &List, me: &Consumer) -> AnyView {
    let (icon, what) =
        if list.kind == Kind::Wish { (lu::LuGift, "wished for") } else { (lu::LuListTodo, "to buy") };
    let (title, href, detail) = (
        list.name.clone(),
        Some(format!("/lists/{}", list.id)),
        dotted([Some(format!("{} {what}", list.to_buy().count())), company(list, me)]),
    );
    view! {
        <Row title detail href icon=Some(icon)>
            <Icon icon=lu::LuChevronRight />
        </Row>
    }
    .into_any()
}

pub(super) async fn index(visit: Visit) -> Result<Page, Failure> {
    let me = visit.consumer()?;
    let (own, shared): (Vec<_>, Vec<_>) =
        lists::all(&visit, &me).await?.into_iter().partition(|list| list.owner == me.id);
    let text = "Keep what you need to buy here, or what you wish for. Nobody sees a list until you share it.";
    let empty = own.is_empty().then(|| {
        view! {
            <Empty icon=lu::LuListTodo text>
                <Button href=open("new")>"Start a list"</Button>
            </Empty>
        }
    });
    let [own, shared] =
        [own, shared].map(|lists| lists.iter().map(|list| row(list, &me)).collect::<Vec<_>>());
    let body = view! {
        {tabs(&visit)}
        <Narrow>
            <Card>{empty}<Rows>{own}</Rows></Card>
            {(!shared.is_empty())
                .then(|| {
                    view! {
                        <Card title="Shared with you">
                            <Rows>{shared}</Rows>
                        </Card>
                    }
                })}
        </Narrow>
    };
    Ok(Page::new("Lists", body)
        .actions(view! {
            <Button href=open("new") look=Look::Primary icon=lu::LuPlus>
                "New list"
            </Button>
        })
        .dialog("new", "New list", || {
            let choices =
                vec![choice(Kind::Shopping.name(), "Shopping list"), choice(Kind::Wish.name(), "Wish list")];
            view! {
                <Form action=CreateList::PATH submit="Create list">
                    <Field name="name" label="Name" />
                    <Radios name="kind" label="Kind" choices value=Kind::Shopping.name() />
                </Form>
            }
        }))
}

#[server(endpoint = "create_list", input = Json)]
async fn create_list(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let (me, kind) = (visit.consumer()?, fields.optional("kind", Fields::choice)?.unwrap_or(Kind::Shopping));
    let id = lists::start(&visit, &me, fields.text("name"), kind, &fields.once()?).await?;
    Ok(Done::saying("List created.").at(format!("/lists/{id}")))
}

#[server(endpoint = "put_on_list", input = Json)]
async fn put_on_list(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    lists::put(
        &visit,
        &visit.consumer()?,
        fields.optional_id("list")?,
        &editing::details(&fields)?,
        &fields.once()?,
    )
    .await?;
    Ok(Done::saying("Added to your list."))
}
