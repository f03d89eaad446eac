//! Moves a checkout's page on when it is paid or answered somewhere else.

use std::time::Duration;

use leptos::{prelude::*, server_fn::codec::Json, task::spawn_local};

use crate::failure::Failure;

const POLL_EVERY: Duration = Duration::from_secs(2);

/// It polls, because a guest has no session for the live stream.
#[island]
pub fn AwaitCheckout(target: String, status: String) -> impl IntoView {
    let known = StoredValue::new((target, status));
    Effect::new(move || {
        let poll = move || {
            let (target, status) = known.get_value();
            spawn_local(async move {
                if checkout_status(target).await.is_ok_and(|now| now != status) {
                    // Not a reload, which would send a refused form again.
                    let location = window().location();
                    let _leaving = location.href().and_then(|here| location.replace(&here));
                }
            });
        };
        set_interval(poll, POLL_EVERY);
    });
    view! { <span hidden></span> }
}

/// Anyone with the checkout's link may ask.
#[server(endpoint = "checkout_status", input = Json)]
async fn checkout_status(target: String) -> Result<String, Failure> {
    use billfold_domain::Named;
    let id = target.parse().map_err(|_| Failure::NotFound)?;
    Ok(billfold_service::checkouts::summary(&crate::web::Visit::current(), id)
        .await?
        .status
        .name()
        .to_owned())
}
