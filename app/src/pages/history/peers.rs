//! The purchases that a person has made public.

use billfold_domain::id::PersonId;
use billfold_service::{
    Consumer, Cursor,
    bonds::BondView,
    history::marks::{self, Shown},
};

use crate::pages::prelude::*;

fn rows(items: Vec<Shown>, empty: String) -> AnyView {
    let reader = Reader::current();
    let row = |Shown { name, price, mut merchant, date, .. }| {
        let title = name.or_else(|| merchant.take()).unwrap_or("A purchase".into());
        let (detail, price) = (
            capitalised(&dotted([merchant, Some(reader.name_of(date))])),
            price.map(|price| view! { <Figure text=reader.money(price)/> }),
        );
        view! { <Row title detail icon=Some(lu::LuShoppingBag)>{price}</Row> }
    };
    let empty = items.is_empty().then(|| view! { <Empty icon=lu::LuEyeOff text=empty/> });
    let rows = items.into_iter().map(row).collect_view();
    view! { {empty}<Rows>{rows}</Rows> }.into_any()
}

/// The latest of the other person's, if the bond shows them.
pub(in crate::pages) async fn card(
    visit: &Visit,
    me: &Consumer,
    bond: Option<&BondView>,
    length: u32,
) -> Result<Option<AnyView>, Failure> {
    let Some(other) = bond.filter(|bond| bond.shows_public_items()).and_then(|bond| bond.other) else {
        return Ok(None);
    };
    let (name, page) = marks::shown_by(visit, me, other, Cursor::first(length)).await?;
    let (rows, link) = (
        rows(page.items, format!("{name} has made nothing public.")),
        page.next.map(|_| ("See all", format!("/peers/{other}"))),
    );
    Ok(Some(view! { <Card title=format!("{name}’s public purchases") link>{rows}</Card> }.into_any()))
}

pub(in crate::pages) async fn page(visit: Visit) -> Result<Page, Failure> {
    let (me, buyer): (_, PersonId) = (visit.consumer()?, visit.id()?);
    let (name, page) = marks::shown_by(&visit, &me, buyer, visit.cursor()).await?;
    let body = |empty: String| {
        let rows = rows(page.items, empty);
        view! { <Narrow><Card>{rows}</Card><Pager next=page.next/></Narrow> }
    };
    Ok(if buyer == me.id {
        let (tabs, body) = (
            super::items::tabs(&visit)?,
            body("Everything that you buy is private until you mark it as public.".into()),
        );
        Page::new("What peers see", view! { {tabs}{body} })
            .subtitle("Only those whom you show purchases, under Bonds.")
    } else {
        Page::new(format!("{name}’s public purchases"), body(format!("{name} has made nothing public.")))
            .back("Activity", "/activity")
    })
}
