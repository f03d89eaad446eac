//! Signing up, in and out.

use billfold_domain::{
    input::Invalid,
    locale::Locale,
    money::Currency,
    people::{Email, Profile, Role},
};
use billfold_service::people::{
    self, SignUp as Details,
    enrolments::{self, Enrolment},
};
use jiff::tz::{self, TimeZone};

use super::{oidc, prelude::*};
use crate::{islands::ZoneGuess, style, web::DemoSignIn};

pub(super) fn start_page(role: Role) -> &'static str {
    match role {
        Role::Consumer => "/",
        Role::PartnerStaff => "/partner",
        Role::Admin => "/admin",
    }
}

/// Where to go after signing in. Only a path on this site will do, or a link could lead anywhere.
fn destination(visit: &Visit, role: Role) -> String {
    let next = visit.query().text("next");
    let is_local = next.starts_with('/')
        && !next.starts_with("//")
        && next.bytes().all(|b| b.is_ascii_graphic() && b != b'\\');
    if is_local { next } else { start_page(role) }.to_owned()
}

pub(super) fn require_signed_out(visit: &Visit) -> Result<(), Failure> {
    // A partner can ask for a fresh sign-in.
    visit
        .user()
        .ok()
        .filter(|_| !visit.query().has("again"))
        .map_or(Ok(()), |user| Err(Failure::Elsewhere(destination(visit, user.role))))
}

/// Says what signing in is for, when it is a step on the way somewhere.
fn in_context(visit: &Visit, page: Page) -> Page {
    match visit.query().text("next") {
        next if next.starts_with("/invitations/") => {
            page.subtitle("Sign in or create a wallet to see your invitation.")
        }
        next if next.starts_with("/checkout/") => {
            page.subtitle("Then you review your order and pay.").on_the_way_out()
        }
        next if next.starts_with(oidc::PATH) => {
            page.subtitle("Then you choose what the site that sent you may see.").on_the_way_out()
        }
        _ => page.still(),
    }
}

/// The other of the two pages, keeping where to go next.
fn switch(visit: &Visit, question: &'static str, label: &'static str, path: &str) -> impl IntoView + use<> {
    let href = visit.link(&[]).replacen(visit.path(), path, 1);
    view! { <Note>{question} " " <a href=href class=format!("underline {}", style::LINK)>{label}</a></Note> }
}

pub(super) async fn sign_in_page(visit: Visit) -> Result<Page, Failure> {
    require_signed_out(&visit)?;
    let demo = |person: &DemoSignIn| {
        let DemoSignIn { role, name, email, password } = person.clone();
        let label = format!("as {role}");
        view! {
            <Row title=name detail=email.clone()>
                <Press action=SignIn::PATH with=vec![("email", email), ("password", password)]>"Sign in " {label}</Press>
            </Row>
        }
    };
    let demo: Vec<_> = visit.console().demo.iter().map(demo).collect();

    let switch = switch(&visit, "New here?", "Create a wallet", "/sign-up");
    let page = Page::new(
        "Sign in",
        view! {
            <Card>
                <Form action=SignIn::PATH submit="Sign in">
                    <Field name="email" label="E-mail or username" autocomplete="username" inputmode="email"/>
                    <Field name="password" label="Password" kind="password" autocomplete="current-password"/>
                </Form>
                {switch}
            </Card>
            {(!demo.is_empty()).then(|| view! { <Card title="Or try the demo"><Rows>{demo}</Rows></Card> })}
        },
    );
    Ok(in_context(&visit, page))
}

#[server(endpoint = "sign_in", input = Json)]
async fn sign_in(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let session =
        people::sign_in(&visit, fields.text("email"), &fields.secret("password"), visit.address()).await?;
    visit.set_session(Some(&session));
    Ok(Done::default().at(destination(&visit, session.user.role)))
}

#[server(endpoint = "sign_out", input = Json)]
pub(crate) async fn sign_out() -> Result<Done, Failure> {
    let visit = Visit::current();
    people::sign_out(&visit, &visit.session_token().ok_or(Failure::SignIn)?).await?;
    visit.set_session(None);
    Ok(Done::saying("You are signed out.").at("/sign-in"))
}

pub(super) fn zone_choices() -> Vec<Choice> {
    let is_place = |name: &String| name.contains('/') && !name.starts_with("Etc/");
    let mut names: Vec<_> = tz::db().available().map(|name| name.to_string()).filter(is_place).collect();
    names.sort();
    ["UTC".to_owned()].into_iter().chain(names).map(|name| choice(&name, name.replace('_', " "))).collect()
}

/// Whatever is left out gets a default that Settings can change.
pub(super) fn profile_from(fields: &Fields) -> Result<Profile, Invalid> {
    let zone = |fields: &Fields, name: &str| {
        let zone = TimeZone::get(fields.text(name)).ok().filter(|zone| zone.iana_name().is_some());
        zone.ok_or_else(|| Invalid::new(name, "Choose a time zone from the list."))
    };
    Ok(Profile {
        name: fields.text("name").to_owned(),
        zone: fields.optional("zone", zone)?.unwrap_or(TimeZone::UTC),
        locale: fields.optional("locale", Fields::choice)?.unwrap_or(Locale::EnUs),
        currency: fields.optional("currency", Fields::parse)?.unwrap_or(Currency::USD),
    })
}

pub(super) fn details_from(fields: &Fields) -> Result<Details, Invalid> {
    let profile = profile_from(fields)?.checked()?;
    Ok(Details { profile, email: Email::parse(fields.text("email"))?, password: fields.secret("password") })
}

#[component]
pub(super) fn AccountFields() -> impl IntoView {
    view! {
        <Field name="name" label="Name" autocomplete="name"/>
        <Field name="email" label="E-mail" kind="email" autocomplete="email"/>
        <Field name="password" label="Password" kind="password" autocomplete="new-password" hint="At least 10 characters."/>
        <Select name="zone" label="Time zone" choices=zone_choices() value="UTC"/>
        <ZoneGuess/>
    }
}

pub(super) async fn sign_up_page(visit: Visit) -> Result<Page, Failure> {
    require_signed_out(&visit)?;
    let switch = switch(&visit, "Have a wallet already?", "Sign in", "/sign-in");
    let is_browsing = !visit.query().has("next");
    let page = Page::new(
        "Create a wallet",
        view! {
            <Card>
                <Form action=SignUp::PATH submit="Create wallet">
                    <AccountFields/>
                    <Select name="currency" label="Home currency" choices=currency_choices() value="USD"/>
                </Form>
                {switch}
                {is_browsing.then(|| view! { <Note>"A business? " <a href="/apply" class=format!("underline {}", style::LINK)>"Apply to be a partner"</a></Note> })}
            </Card>
        },
    );
    Ok(in_context(&visit, page))
}

#[server(endpoint = "sign_up", input = Json)]
async fn sign_up(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let session = people::sign_up(&visit, details_from(&fields)?, visit.address()).await?;
    visit.set_session(Some(&session));
    Ok(Done::saying("Your wallet is ready.").at(destination(&visit, session.user.role)))
}

pub(super) async fn join_page(visit: Visit) -> Result<Page, Failure> {
    let token = visit.parameter().to_owned();
    let title = match enrolments::describe(&visit, &token.as_str().into()).await.map_err(Failure::from) {
        Ok(Enrolment::Admin) => "Create the first admin".to_owned(),
        Ok(Enrolment::Staff { partner_name }) => format!("Join {partner_name}"),
        Err(Failure::NotFound) => {
            return Err(Failure::refused(
                Failure::NotFound.status(),
                "This link has been used or has expired. Ask for a new one.",
            ));
        }
        Err(failure) => return Err(failure),
    };
    let form = view! { <Narrow><Card><Form action=Join::PATH submit="Create account"><Hidden name="token" value=token/><AccountFields/></Form></Card></Narrow> };
    Ok(Page::new(title, form).subtitle("This link works once.").still())
}

#[server(endpoint = "join", input = Json)]
async fn join(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let session =
        enrolments::redeem(&visit, &fields.secret("token"), details_from(&fields)?, visit.address()).await?;
    visit.set_session(Some(&session));
    Ok(Done::saying("Your account is ready.").at(start_page(session.user.role)))
}
