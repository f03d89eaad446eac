//! Shopping lists.

use billfold_service::lists::{self, Item, List};

use super::{prelude::*, references::held_by};

pub(super) async fn index(visit: Visit) -> Result<Page, Failure> {
    let row = |List { id, name, items, holders, .. }| {
        let left = items.iter().filter(|item| !item.done).count();
        let detail =
            dotted([Some(format!("{left} to buy")), (!holders.is_empty()).then(|| held_by(&holders))]);
        view! { <Row title=name detail href=Some(format!("/lists/{id}")) icon=Some(lu::LuListTodo)><Icon icon=lu::LuChevronRight/></Row> }
    };
    let rows: Vec<_> = lists::list(&visit, &visit.consumer()?).await?.into_iter().map(row).collect();
    let text =
        "Keep what you need to buy here. A merchant sees a list only if you share it under Connections.";
    let empty = rows.is_empty().then(|| view! { <Empty icon=lu::LuListTodo text/> });
    Ok(Page::new("Lists", view! { <Narrow><Card>{empty}<Rows>{rows}</Rows></Card></Narrow> })
        .actions(view! { <Button href=open("new") look=Look::Primary icon=lu::LuPlus>"New list"</Button> })
        .dialog("new", "New list", || view! { <Form action=CreateList::PATH submit="Create list"><Field name="name" label="Name"/></Form> }))
}

pub(super) async fn page(visit: Visit) -> Result<Page, Failure> {
    let id = visit.id()?;
    let List { name, items, holders, .. } = lists::list(&visit, &visit.consumer()?)
        .await?
        .into_iter()
        .find(|list| list.id == id)
        .ok_or(Failure::NotFound)?;
    let clear = items.iter().any(|item| item.done).then(
        || view! { <Press action=ClearList::PATH with=vec![("list", id.to_string())]>"Clear ticked"</Press> },
    );
    let row = move |Item { id: item, name, done, .. }| {
        let with = vec![
            ("list", id.to_string()),
            ("item", item.to_string()),
            ("done", if done { "" } else { "yes" }.to_owned()),
        ];
        let (icon, tone, label) = if done {
            (lu::LuCheck, Tone::Good, "Undo")
        } else {
            (lu::LuShoppingBasket, Tone::Neutral, "Got it")
        };
        view! { <Row title=name icon=Some(icon) tone><Press action=TickListItem::PATH with>{label}</Press></Row> }
    };
    let body = view! {
        <Narrow><Card>
            <Rows>{items.into_iter().map(row).collect_view()}</Rows>
            <Form action=AddListItem::PATH submit="Add"><Hidden name="list" value=id/><Field name="item" label="Add an item"/></Form>
        </Card></Narrow>
    };
    Ok(Page::new(name, body)
        .subtitle(held_by(&holders))
        .back("Lists", "/lists")
        .still()
        .actions(view! { {clear}<Button href=open("remove") look=Look::Danger>"Delete"</Button> })
        .dialog("remove", "Delete this list?", || {
            view! { <AreYouSure action=RemoveList::PATH submit="Delete" with=("list", id.to_string())>"Its items go with it."</AreYouSure> }
        }))
}

#[server(endpoint = "create_list", input = Json)]
async fn create_list(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let id = lists::create(&visit, &visit.consumer()?, fields.text("name"), &fields.once()?).await?;
    Ok(Done::saying("List created.").at(format!("/lists/{id}")))
}

#[server(endpoint = "remove_list", input = Json)]
async fn remove_list(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    lists::remove(&visit, &visit.consumer()?, fields.id("list")?).await?;
    Ok(Done::saying("List deleted.").at("/lists"))
}

#[server(endpoint = "add_list_item", input = Json)]
async fn add_list_item(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    lists::add_item(&visit, &visit.consumer()?, fields.id("list")?, fields.text("item"), &fields.once()?)
        .await?;
    Ok(Done::default())
}

#[server(endpoint = "tick_list_item", input = Json)]
async fn tick_list_item(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    lists::tick(&visit, &visit.consumer()?, fields.id("list")?, fields.id("item")?, fields.has("done"))
        .await?;
    Ok(Done::default())
}

#[server(endpoint = "clear_list", input = Json)]
async fn clear_list(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    lists::clear_ticked(&visit, &visit.consumer()?, fields.id("list")?).await?;
    Ok(Done::saying("Cleared."))
}
