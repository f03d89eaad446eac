//! The address book.

use billfold_domain::{countries::Country, id::AddressId, people::Address};
use billfold_service::people::addresses;

use crate::pages::prelude::*;

pub(in crate::pages) async fn page(visit: Visit) -> Result<Page, Failure> {
    let me = visit.consumer()?;
    let book = addresses::list(&visit, &me).await?;
    let chosen = book.iter().find(|(id, _)| id.to_string() == visit.query().text("item")).cloned();
    let row = |(id, address): &(AddressId, Address)| {
        let Address { label, recipient, street, city, region, postal_code, country } = address.clone();
        let parts = [
            recipient,
            street,
            city,
            format!("{region} {postal_code}").trim().to_owned(),
            country.name().to_owned(),
        ];
        let detail = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ");
        view! { <Row title=label detail href=Some(open_item("edit", id)) icon=Some(lu::LuMapPin)><Icon icon=lu::LuChevronRight/></Row> }
    };
    let rows: Vec<_> = book.iter().map(row).collect();
    let empty = rows.is_empty().then(
        || view! { <Empty icon=lu::LuMapPin text="Keep your addresses here. A merchant sees only one that you pick for it."/> },
    );
    let blank = Address {
        label: "Home".into(),
        recipient: me.profile.name.clone(),
        street: String::new(),
        city: String::new(),
        region: String::new(),
        postal_code: String::new(),
        country: book.first().map_or(Country::US, |(_, address)| address.country),
    };
    let card = view! { <Card title="Address book" link=Some(("Add an address", open("new")))>{empty}<Rows>{rows}</Rows></Card> };
    Ok(super::frame(&visit, card)
        .dialog("new", "New address", || form(None, blank))
        .dialog_for(chosen.clone(), "edit", "Edit address", |(id, address)| {
            view! { {form(Some(id), address)}<Button href=open_item("remove", id) look=Look::Danger>"Remove"</Button> }
        })
        .dialog_for(chosen, "remove", "Remove this address?", |(id, address)| {
            view! {
                <Form action=RemoveAddress::PATH submit="Remove" look=Look::Danger>
                    <Hidden name="address" value=id/>
                    <Note>{address.label} " will be deleted from your address book."</Note>
                </Form>
            }
        }))
}

fn form(id: Option<AddressId>, address: Address) -> impl IntoView {
    view! {
        <Form action=SaveAddress::PATH submit="Save address">
            {id.map(|id| view! { <Hidden name="address" value=id/> })}
            <Field name="label" label="Label" value=address.label/>
            <Field name="recipient" label="Recipient" value=address.recipient autocomplete="name"/>
            <Field name="street" label="Street" value=address.street autocomplete="address-line1"/>
            <Field name="city" label="City" value=address.city autocomplete="address-level2"/>
            <Field name="region" label="State or region (optional)" value=address.region autocomplete="address-level1"/>
            <Field name="postal_code" label="Postal code (optional)" value=address.postal_code autocomplete="postal-code"/>
            <Select name="country" label="Country" choices=country_choices() value=address.country.to_string()/>
        </Form>
    }
}

#[server(endpoint = "save_address", input = Json)]
async fn save_address(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let (me, text) = (visit.consumer()?, |name| fields.text(name).to_owned());
    let address = Address {
        label: text("label"),
        recipient: text("recipient"),
        street: text("street"),
        city: text("city"),
        region: text("region"),
        postal_code: text("postal_code"),
        country: fields.parse("country")?,
    };
    addresses::save(&visit, &me, fields.has("address").then(|| fields.id("address")).transpose()?, address)
        .await?;
    Ok(Done::saying("Address saved."))
}

#[server(endpoint = "remove_address", input = Json)]
async fn remove_address(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    addresses::remove(&visit, &visit.consumer()?, fields.id("address")?).await?;
    Ok(Done::saying("Address removed."))
}
