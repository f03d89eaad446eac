//! What stands in for the post, a card terminal and a phone in a sandbox.

pub mod phone;
pub mod terminal;

use billfold_domain::{access::Action, id::CardId};

use super::{Card, Details, programmes::Programme};
use crate::{Consumer, Result, Service};

async fn own(service: &Service, me: &Consumer, id: CardId) -> Result<(Card, Programme)> {
    service.require_sandbox()?;
    Card::find(&mut service.read().await?, me.into(), Action::Manage, id).await
}

/// Runs the emboss job for one card now.
pub async fn print_now(service: &Service, me: &Consumer, id: CardId) -> Result<()> {
    own(service, me, id).await?;
    super::emboss(service, id).await
}

/// What is printed on the card that is in the post, if one is.
pub async fn envelope(service: &Service, me: &Consumer, id: CardId) -> Result<Option<Details>> {
    let (card, programme) = own(service, me, id).await?;
    let Some(posted) = card.state.posted() else { return Ok(None) };
    Details::of(service, &mut service.read().await?, (&card, &programme), posted.expiry).await.map(Some)
}
