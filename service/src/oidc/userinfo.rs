//! What an access token may read: whatever both its scopes and the person's present choices allow.

use billfold_domain::{
    connections::Scope,
    id::{CustomerId, ReferenceId},
    money::Currency,
    people::{Address, Email, Profile},
};
use secrecy::SecretString;

use super::{TokenKind, tokens};
use crate::{
    Error, Result, Service,
    connections::{self, Connection},
    people::{self, addresses},
};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claims {
    pub subject: CustomerId,
    pub profile: Option<Profile>,
    pub email: Option<Email>,
    pub address: Option<Address>,
    pub reference: Option<(ReferenceId, Currency)>,
}

pub async fn userinfo(service: &Service, token: &SecretString) -> Result<Claims> {
    let mut conn = service.snapshot().await?;
    let found =
        tokens::find(&mut conn, token, service.now()).await?.filter(|found| found.kind == TokenKind::Access);
    let found = found.ok_or(Error::Unauthenticated)?;
    let (connection, scopes) = (Connection::get(&mut conn, found.customer).await?, found.asked.scopes);
    let (person, sharing) =
        (people::get(&mut conn, connection.person).await?, connection.sharing.within(&scopes));
    let address = match sharing.address {
        Some(id) => addresses::get(&mut conn, person.id, id).await?,
        None => None,
    };
    let reference =
        connections::describe(&mut conn, &[connection]).await?.pop().and_then(|customer| customer.reference);
    Ok(Claims {
        subject: found.customer,
        email: person.email().filter(|_| sharing.email),
        profile: sharing.profile.then_some(person.profile),
        address,
        reference: reference.filter(|_| scopes.contains(&Scope::Payments)),
    })
}
