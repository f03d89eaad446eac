//! A partner's settings for signing people in with Billfold.

use billfold_service::{Merchant, oidc::redirects};

use crate::pages::prelude::*;

pub(super) fn card(visit: &Visit, merchant: &Merchant, addresses: Vec<String>) -> impl IntoView + use<> {
    let facts = vec![
        ("Issuer", Some(visit.public_url().to_owned())),
        ("Client id", Some(merchant.id.to_string())),
        ("Client secret", Some("Any of your API keys".to_owned())),
    ];
    let row = |address: String| {
        let href = open_item("remove-redirect", &address);
        view! {
            <Row title=address icon=Some(lu::LuLink)>
                <Button href look=Look::Danger>
                    "Remove"
                </Button>
            </Row>
        }
    };
    let rows = addresses.into_iter().map(row).collect_view();
    view! {
        <Card title="Sign in with Billfold" link=Some(("Add a redirect address", open("redirect")))>
            <Facts facts />
            <Rows>{rows}</Rows>
        </Card>
    }
}

pub(super) fn add_form() -> impl IntoView {
    view! {
        <Form action=AddRedirect::PATH submit="Add address">
            <Field
                name="address"
                label="Redirect address"
                kind="url"
                hint="A request must name it exactly. Use https, or http on localhost."
            />
        </Form>
    }
}

pub(super) fn remove_form(address: String) -> impl IntoView {
    view! {
        <AreYouSure action=RemoveRedirect::PATH submit="Remove" with=("address", address.clone())>
            "Sign-ins that ask to return to "
            {address}
            " will be refused."
        </AreYouSure>
    }
}

#[server(endpoint = "add_redirect", input = Json)]
async fn add_redirect(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let address = redirects::add(&visit, &visit.merchant().await?, fields.text("address")).await?;
    Ok(Done::saying(format!("Added {address}")))
}

#[server(endpoint = "remove_redirect", input = Json)]
async fn remove_redirect(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    redirects::remove(&visit, &visit.merchant().await?, fields.text("address")).await?;
    Ok(Done::saying("Address removed."))
}
