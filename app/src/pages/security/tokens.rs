//! Personal API tokens.

use billfold_domain::id::RawId;
use billfold_service::security::tokens::{self, Scope, Token};
use secrecy::ExposeSecret;

use crate::pages::prelude::*;

fn label(scope: Scope) -> &'static str {
    match scope {
        Scope::Activity => "Read activity",
        Scope::Balances => "Read balances",
        Scope::Lists => "Read and edit lists",
    }
}

pub(super) fn row(token: Token) -> AnyView {
    let made = format!("made {}", Reader::current().on_day(RawId::from(token.id).time()));
    let detail = dotted(token.scopes.iter().map(|&scope| Some(label(scope).to_owned())).chain([Some(made)]));
    let href = open_item("revoke-token", token.id);
    view! {
        <Row title=token.label detail icon=Some(lu::LuTerminal)>
            <Button href>"Revoke"</Button>
        </Row>
    }
    .into_any()
}

pub(super) fn revoke_form(id: String) -> impl IntoView {
    view! {
        <AreYouSure action=RevokeToken::PATH submit="Revoke" with=("token", id)>
            "Whatever uses it stops working at once."
        </AreYouSure>
    }
}

pub(super) fn form() -> impl IntoView {
    view! {
        <Form action=CreateToken::PATH submit="Create token">
            <Field name="label" label="What it is for" />
            <Checks name="scopes" label="It may" choices=choices(label) hint="No token can spend." />
        </Form>
    }
}

#[server(endpoint = "create_token", input = Json)]
async fn create_token(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let token =
        tokens::create(&visit, &visit.consumer()?, fields.text("label"), &fields.choices("scopes")?).await?;
    Ok(Done::saying("Copy this token now. It is not shown again.").revealing(token.expose_secret()))
}

#[server(endpoint = "revoke_token", input = Json)]
async fn revoke_token(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    tokens::revoke(&visit, &visit.consumer()?, fields.id("token")?).await?;
    Ok(Done::saying("Token revoked."))
}
