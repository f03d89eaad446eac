//! A person's orders.

use billfold_domain::{
    id::RawId,
    orders::{Line, Tally},
    people::Address,
    rules::words::counted,
};
use billfold_service::{
    history,
    orders::{self, Order, Status, Way, carts},
};

use crate::pages::{activity::payment::ItemTable, prelude::*};

pub(in crate::pages) fn badge(order: &Order) -> (Tone, &'static str) {
    match (order.status, &order.way) {
        (Status::Waiting, _) => (Tone::Warn, "Waiting for approval"),
        (Status::Placed, _) => (Tone::Warn, "Placed"),
        (Status::Ready, _) => (Tone::Good, "Ready to pick up"),
        (Status::Fulfilled, Way::Delivery) => (Tone::Good, "Sent"),
        (Status::Fulfilled, Way::Pickup { .. }) => (Tone::Good, "Picked up"),
        (Status::Fulfilled, Way::Till) => (Tone::Good, "Paid"),
        (Status::Cancelled, _) => (Tone::Neutral, "Cancelled"),
        (Status::Unpaid, _) => (Tone::Bad, "Not paid"),
    }
}

fn way(order: &Order) -> String {
    match (&order.way, &order.recipient_name) {
        (_, Some(name)) => format!("A gift for {name}"),
        (Way::Delivery, _) => if order.is_a_gift() { "Delivery, as a gift" } else { "Delivery" }.to_owned(),
        (Way::Pickup { branch, .. }, _) => format!("Pickup at {branch}"),
        (Way::Till, _) => "At the till".to_owned(),
    }
}

pub(in crate::pages) fn row(order: &Order, title: String, href: String) -> AnyView {
    let (reader, items) =
        (Reader::current(), counted(order.lines.iter().map(|line| i64::from(line.quantity)).sum(), "item"));
    let (detail, badge, text) = (
        dotted([Some(way(order)), Some(items), Some(reader.day(RawId::from(order.id).time()))]),
        Some(badge(order)),
        reader.money(order.tally.total),
    );
    let void = matches!(order.status, Status::Cancelled | Status::Unpaid);
    view! {
        <Row title detail badge href=Some(href) icon=Some(lu::LuPackage)>
            <Figure text void />
        </Row>
    }
    .into_any()
}

/// The lines, what is taken off or added, and the total.
pub(in crate::pages) fn breakdown(lines: &[Line], tally: &Tally) -> impl IntoView + use<> {
    let (items, amount) = (lines.iter().map(Line::item).chain(tally.adjustments()).collect(), tally.total);
    view! {
        <ItemTable items amount />
        <p class="flex justify-between gap-3 border-t border-line pt-3 text-lg font-bold">
            "Total"<span id="total" class="tabular-nums">
                {Reader::current().money(amount)}
            </span>
        </p>
    }
}

/// Its number and its state, then `facts`.
pub(in crate::pages) fn heading(
    order: &Order,
    mut facts: Vec<(&'static str, Option<String>)>,
) -> impl IntoView + use<> {
    let (reader, (tone, text), value) = (Reader::current(), badge(order), order.number());
    let place = if let Way::Pickup { address, .. } = &order.way {
        Some(address.clone())
    } else {
        order.shipping.as_ref().map(Address::line)
    };
    facts.splice(
        0..0,
        [
            ("When", Some(reader.moment(RawId::from(order.id).time()))),
            ("How", Some(way(order))),
            ("Where", place),
            ("The store’s note", order.note.clone()),
        ],
    );
    view! {
        <Card>
            <Headline label="Order number" value status=(tone, text) />
            <Facts facts />
        </Card>
    }
}

pub(in crate::pages) async fn list(visit: Visit) -> Result<Page, Failure> {
    let page = orders::list(&visit, &visit.consumer()?, visit.cursor()).await?;
    let empty = page.items.is_empty().then(|| {
        view! {
            <Empty icon=lu::LuPackage text="What you order from a store, or pay for at its till, shows here.">
                <Button href="/shop">"Go to the stores"</Button>
            </Empty>
        }
    });
    let rows = page
        .items
        .iter()
        .map(|order| row(order, order.store_name.clone(), format!("/shop/orders/{}", order.id)))
        .collect_view();
    Ok(Page::new(
        "Orders",
        view! {
            {super::tabs(&visit)}
            <Narrow>
                <Card>{empty}<Rows>{rows}</Rows></Card>
                <Pager next=page.next />
            </Narrow>
        },
    ))
}

pub(in crate::pages) async fn page(visit: Visit) -> Result<Page, Failure> {
    let (me, reader) = (visit.consumer()?, Reader::current());
    let order = orders::view(&visit, &me, visit.id()?).await?;
    let receipt =
        history::entry(&visit, &me, order.payment.into()).await?.receipt.map(|id| format!("/receipts/{id}"));
    let told = dotted([order.disclosed.name.clone(), order.disclosed.email.clone()]);
    let points = (order.points != 0)
        .then(|| format!("{}{}", if order.points < 0 { "−" } else { "+" }, reader.count(order.points)));
    let (heading, table) = (
        heading(
            &order,
            vec![("You told them", Some(told).filter(|told| !told.is_empty())), ("Points", points)],
        ),
        breakdown(&order.lines, &order.tally),
    );
    let news = match (order.status, &order.way) {
        (Status::Fulfilled, Way::Till) => {
            Some(("Paid", "The till shows the same number. The receipt is your proof of purchase."))
        }
        (Status::Ready, _) => Some(("It is ready", "Give the order number at the counter.")),
        (Status::Placed, _) => {
            Some(("The store has your order", "Your items are set aside, and the money is on hold."))
        }
        _ => None,
    };
    let (id, payment, can_cancel) = (order.id, format!("/activity/{}", order.payment), order.is_cancellable);
    let again = (order.status >= Status::Fulfilled && order.lines.iter().any(|line| line.product.is_some()))
        .then(|| vec![("order", id.to_string()), ("_once", visit.unique_text())]);
    let body = view! {
        {news
            .map(|(title, detail)| view! { <Callout tone=Tone::Good icon=lu::LuCircleCheck title detail /> })}
        <Columns>
            <Stack>
                {heading}
                <div class="flex flex-wrap gap-2">
                    {receipt
                        .map(|href| {
                            view! {
                                <Button href look=Look::Primary icon=lu::LuReceipt>
                                    "See the receipt"
                                </Button>
                            }
                        })} <Button href=payment>"See the payment"</Button>
                    {again
                        .map(|with| {
                            view! {
                                <Press action=OrderAgain::PATH with>
                                    "Order again"
                                </Press>
                            }
                        })}
                    {can_cancel
                        .then(|| {
                            view! {
                                <Button href=open("cancel") look=Look::Danger>
                                    "Cancel the order"
                                </Button>
                            }
                        })}
                </div>
            </Stack>
            <Stack>
                <Card title="Items">{table}</Card>
            </Stack>
        </Columns>
    };
    Ok(Page::new(order.store_name, body).back("Orders", "/shop/orders").dialog(
        "cancel",
        "Cancel this order?",
        || {
            view! {
                <AreYouSure action=CancelOrder::PATH submit="Cancel the order" with=("order", id.to_string())>
                    "The money is released, and your coupons and points come back."
                </AreYouSure>
            }
        },
    ))
}

#[server(endpoint = "cancel_order", input = Json)]
async fn cancel_order(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    orders::cancel(&visit, &visit.consumer()?, fields.id("order")?).await?;
    Ok(Done::saying("Cancelled."))
}

#[server(endpoint = "order_again", input = Json)]
async fn order_again(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let (me, id) = (visit.consumer()?, fields.id("order")?);
    let message = if carts::refill(&visit, &me, id, &fields.once()?).await? == 0 {
        "It is all in your cart."
    } else {
        "Some of it cannot be had now."
    };
    Ok(Done::saying(message).at(format!("/shop/carts/{}", orders::view(&visit, &me, id).await?.store)))
}
