//! API keys.

use billfold_service::{
    oidc::redirects,
    partners::keys::{self, ApiKey},
};
use secrecy::ExposeSecret;

use super::{oidc, webhooks};
use crate::pages::prelude::*;

pub(in crate::pages) fn describe(key: &ApiKey) -> String {
    let reader = Reader::current();
    dotted([
        Some(format!("Ends in {}", key.hint)),
        Some(format!("made {}", reader.date(key.created_at))),
        key.requests_per_minute.map(|limit| format!("{} requests a minute", reader.count(limit.into()))),
    ])
}

pub(in crate::pages) async fn page(visit: Visit) -> Result<Page, Failure> {
    let merchant = visit.merchant().await?;
    let keys = keys::list(&visit, &merchant).await?;
    let sign_in = oidc::card(&visit, &merchant, redirects::list(&visit, &merchant).await?);
    let endpoints = webhooks::card(billfold_service::webhooks::list(&visit, &merchant).await?);
    let chosen = keys.iter().find(|key| key.id.to_string() == visit.query().text("item")).cloned();
    let row = |key: ApiKey| {
        let (detail, revoke) = (describe(&key), open_item("revoke", key.id));
        view! { <Row title=key.label detail icon=Some(lu::LuKeyRound)><Button href=revoke look=Look::Danger>"Revoke"</Button></Row> }
    };
    let rows: Vec<_> = keys.into_iter().map(row).collect();
    let empty = rows
        .is_empty()
        .then(|| view! { <Empty icon=lu::LuKeyRound text="Your server needs a key to call the API."/> });
    let example = format!(
        "curl {}/v1/payments \\\n  -H \"Authorization: Bearer $KEY\" \\\n  -H \"Idempotency-Key: order-1\" \\\n  \
         -d '{{\"customer\": \"cus_…\", \"reference\": \"ref_…\", \"amount\": 1250, \"currency\": \"USD\"}}'",
        visit.public_url()
    );
    let body = view! {
        <Card title="API keys">{empty}<Rows>{rows}</Rows></Card>
        {sign_in}
        {endpoints}
        <Card title="Take a payment" link=Some(("OpenAPI description", "/openapi.json".into()))>
            <Note>"Amounts are in minor units. The two ids are on the Customers page."</Note>
            <pre class="rounded-lg bg-soft p-3 text-xs whitespace-pre-wrap">{example}</pre>
        </Card>
    };
    Ok(Page::new("Developers", body)
        .actions(view! { <Button href=open("new") look=Look::Primary icon=lu::LuPlus>"New key"</Button> })
        .dialog("redirect", "Add a redirect address", oidc::add_form)
.dialog("remove-redirect", "Remove this address?", || oidc::remove_form(visit.query().text("item").to_owned()))
.dialog("endpoint", "Add an endpoint", || webhooks::form(None))
.dialog("new", "New API key", || {
            view! { <Form action=CreateKey::PATH submit="Create key"><Field name="label" label="Label" hint="Where it will be used, such as Web shop."/></Form> }
        })
        .dialog_for(chosen, "revoke", "Revoke this key?", |key| {
            view! {
                <Form action=RevokeKey::PATH submit="Revoke" look=Look::Danger>
                    <Hidden name="key" value=key.id/>
                    <Note>"The next request made with " {key.label} " will be refused. This cannot be undone."</Note>
                </Form>
            }
        }))
}

#[server(endpoint = "create_key", input = Json)]
async fn create_key(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let key = keys::create(&visit, &visit.merchant().await?, fields.text("label")).await?;
    Ok(Done::saying("Copy this key now. It will not be shown again.").revealing(key.expose_secret()))
}

#[server(endpoint = "revoke_key", input = Json)]
async fn revoke_key(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    keys::revoke(&visit, &visit.merchant().await?, fields.id("key")?).await?;
    Ok(Done::saying("Key revoked."))
}
