//! The people who have connected to a merchant, and charging one by hand.

use billfold_domain::{money::Currency, payments::Capture, spend::Channel};
use billfold_service::{
    Error,
    connections::{self, Customer, Handle},
    payments::{self, Charge},
};

use super::payments::confirmed_amount;
use crate::pages::prelude::*;

pub(in crate::pages) async fn page(visit: Visit) -> Result<Page, Failure> {
    let merchant = visit.merchant().await?;
    let page = connections::customers(&visit, &merchant, visit.cursor()).await?;
    let chosen = if visit.query().has("item") {
        Some(connections::customer(&visit, &merchant, visit.query().id("item")?).await?)
    } else {
        None
    };
    let row = |Customer { id, name, reference, since, .. }| {
        let pays =
            reference.map_or("May not be charged".to_owned(), |(_, currency)| format!("Pays in {currency}"));
        let (title, detail) = (
            name.unwrap_or("Name not shared".to_owned()),
            format!("{pays} · since {}", Reader::current().date(since)),
        );
        let ids = view! { <p class="text-xs text-muted"><code class="select-all">{id.to_string()}</code> " " <code class="select-all">{reference.map(|(id, _)| id.to_string())}</code></p> };
        let charge = reference.map(|_| view! { <Button href=open_item("charge", id)>"Charge"</Button> });
        view! { <Row title detail below=Some(ids.into_any())>{charge}</Row> }
    };
    let rows: Vec<_> = page.items.into_iter().map(row).collect();
    let text = "People appear here when they sign in to you with Billfold, or connect from their wallet.";
    let empty = rows.is_empty().then(|| view! { <Empty icon=lu::LuUsers text/> });
    let title = format!(
        "Charge {}",
        chosen.as_ref().and_then(|customer| customer.name.as_deref()).unwrap_or("this customer")
    );
    let chosen =
        chosen.and_then(|customer| customer.handle().zip(customer.reference.map(|(_, currency)| currency)));
    Ok(Page::new("Customers", view! { <Card>{empty}<Rows>{rows}</Rows></Card><Pager next=page.next/> })
        .subtitle("With the customer id and reference that the API takes.")
        .dialog_for(chosen, "charge", title, |customer| charge_form(customer, merchant.channel)))
}

pub(in crate::pages) fn channel_choices() -> Vec<Choice> {
    Channel::ALL.iter().map(|channel| choice(channel.name(), capitalised(channel.phrase()))).collect()
}

fn charge_form((handle, currency): (Handle, Currency), channel: Channel) -> impl IntoView {
    let captures =
        choices(
            |capture: Capture| {
                if capture == Capture::Immediate { "Take it now" } else { "Hold it, to capture later" }
            },
        );
    view! {
        <Form action=ChargeCustomer::PATH submit="Continue">
            <Hidden name="customer" value=handle.customer/>
            <Hidden name="reference" value=handle.reference/>
            <Hidden name="currency" value=currency/>
            <Amount currency/>
            <Field name="description" label="Description (optional)"/>
            <Radios name="channel" label="The customer is buying" choices=channel_choices() value=channel.name()/>
            <Radios name="capture" label="The money" choices=captures value=Capture::Immediate.name()/>
        </Form>
    }
}

#[server(endpoint = "charge_customer", input = Json)]
async fn charge_customer(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let merchant = visit.merchant().await?;
    let (amount, _) = confirmed_amount(&visit, &fields, |shown| format!("Charge this customer {shown}?"))?;
    let mut charge =
        Charge::new(Handle { customer: fields.id("customer")?, reference: fields.id("reference")? }, amount);
    (charge.capture, charge.channel) = (fields.choice("capture")?, Some(fields.choice("channel")?));
    charge.description = Some(fields.text("description").to_owned());
    let (payment, message) = match payments::charge(&visit, &merchant, charge, &fields.once()?).await {
        Ok(sale) => (sale.id, "Charge sent."),
        // The payment's own page says so.
        Err(Error::Declined { payment, .. }) => (payment, ""),
        Err(error) => return Err(error.into()),
    };
    Ok(Done::saying(message).at(format!("/partner/payments/{payment}")))
}
