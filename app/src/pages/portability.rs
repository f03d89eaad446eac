//! Taking your data with you, and closing the wallet.

use axum::http::header;
use billfold_domain::input::Invalid;
use billfold_service::portability::{self, Section as Part};
use serde_json::{Map, Value};

use super::{prelude::*, security::proved, settings};
use crate::{style, web::Sheet};

const PATH: &str = "/settings/data";
const EVERYTHING: &str = "billfold.json";

fn downloads() -> AnyView {
    let link = |part: &Part| {
        let (href, label) =
            (format!("{PATH}/{}.csv", part.name()), capitalised(&part.name().replace('_', " ")));
        view! {
            <li>
                <a
                    href=href
                    download=""
                    class=format!("inline-block py-1.5 text-sm underline {}", style::LINK)
                >
                    {label}
                </a>
            </li>
        }
    };
    view! {
        <div>
            <Button href=format!("{PATH}/{EVERYTHING}") look=Look::Primary icon=lu::LuDownload download=true>
                "Everything, as JSON"
            </Button>
        </div>
        <More summary="Or one part at a time, as CSV for a spreadsheet" open=false>
            <ul class="columns-2 sm:columns-3">{Part::ALL.iter().map(link).collect_view()}</ul>
        </More>
    }
    .into_any()
}

pub(super) async fn page(visit: Visit) -> Result<Page, Failure> {
    let obstacles = portability::obstacles(&visit, &visit.consumer()?).await?;
    let downloads = proved(&visit, downloads).await?;
    let can_close = obstacles.is_empty();
    let obstacles = obstacles
        .into_iter()
        .map(|title| view! { <Row title icon=Some(lu::LuCircleAlert) tone=Tone::Warn /> })
        .collect_view();
    let body = view! {
        <Card title="Export">{downloads}</Card>
        <Card title="Close your wallet">
            <Note>
                "Your name, addresses, lists and notes are erased, and your bonds, connections and subscriptions end. Amounts and dates stay in the ledger, under no name. A refund that comes later cannot reach you, so wait for any that you expect."
            </Note>
            <Rows>{obstacles}</Rows>
            {can_close
                .then(|| {
                    view! {
                        <div>
                            <Button href=open("close") look=Look::Danger>
                                "Close wallet"
                            </Button>
                        </div>
                    }
                })}
        </Card>
    };
    Ok(settings::frame(&visit, body).still().dialog("close", "Close your wallet for good?", || {
        view! {
            <Form action=CloseWallet::PATH submit="Close wallet" look=Look::Danger>
                <Field
                    name="login"
                    label="Type your e-mail or username"
                    hint="This cannot be undone. Export what you want to keep first."
                />
            </Form>
        }
    }))
}

pub(super) async fn download(visit: Visit) -> Result<Page, Failure> {
    visit.consumer()?;
    let user = visit.user()?;
    if !user.is_fresh() {
        return Err(Failure::Elsewhere(PATH.into()));
    } else if visit.parameter() == EVERYTHING {
        let parts = portability::export(&visit, user, Part::ALL).await?.into_iter();
        let whole: Map<_, _> = parts.map(|(part, rows)| (part.name().to_owned(), rows.into())).collect();
        let headers =
            [(header::CONTENT_TYPE, "application/json"), (header::CONTENT_DISPOSITION, "attachment")];
        return Ok(Page::file((headers, format!("{:#}\n", Value::from(whole)))));
    }
    let part = visit.parameter().strip_suffix(".csv").and_then(Part::from_name).ok_or(Failure::NotFound)?;
    let (_, rows) = portability::export(&visit, user, &[part]).await?.pop().ok_or(Failure::NotFound)?;
    Ok(Page::file(Sheet::of_objects(part.name(), &rows)))
}

#[server(endpoint = "close_wallet", input = Json)]
async fn close_wallet(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let me = visit.consumer()?;
    if me.login != Some(fields.text("login").trim().to_lowercase()) {
        return Err(Invalid::new("login", "That is not what you sign in with.").into());
    }
    portability::close(&visit, &me).await?;
    visit.set_session(None);
    Ok(Done::saying("Your wallet is closed.").at("/sign-in"))
}
