//! The stream that tells an open page to refresh.

use std::{convert::Infallible, time::Duration};

use axum::{
    http::StatusCode,
    response::{
        IntoResponse, Response, Sse,
        sse::{Event, KeepAlive},
    },
};
use billfold_service::outbox::live;
use futures_util::{StreamExt, stream};

use super::Visit;

/// The browser then reconnects, which checks the session again.
const STREAM_LIFE: Duration = Duration::from_mins(10);

pub(super) async fn revisions(visit: Visit) -> Response {
    // 204 is how an event stream says "do not reconnect".
    let Some(receiver) = visit.user().ok().and_then(|user| live::watch(&visit, user).ok()) else {
        return StatusCode::NO_CONTENT.into_response();
    };
    let since: i64 = visit.query().text("since").parse().unwrap_or(0);
    let events = stream::unfold((receiver, since), |(mut receiver, since)| async move {
        let revision = *receiver.wait_for(|&revision| revision > since).await.ok()?;
        Some((Ok::<_, Infallible>(Event::default().data(revision.to_string())), (receiver, revision)))
    });
    let opening = stream::iter([Ok(Event::default().comment("open"))]);
    Sse::new(opening.chain(events).take_until(tokio::time::sleep(STREAM_LIFE)))
        .keep_alive(KeepAlive::default())
        .into_response()
}
