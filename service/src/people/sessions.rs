//! Signing in and out.

use std::net::IpAddr;

use billfold_domain::id::PersonId;
use jiff::SignedDuration;
use secrecy::SecretString;

use super::{Person, accounts};
use crate::{
    Error, Result, Service, User,
    secrets::{self, Digest},
    throttle::Throttle,
    tx::Tx,
};

pub const SESSION_LENGTH: SignedDuration = SignedDuration::from_hours(30 * 24);

const FAILURE_WINDOW: SignedDuration = SignedDuration::from_mins(15);
const FAILURES_PER_LOGIN_MAX: i64 = 10;
const FAILURES_PER_ADDRESS_MAX: i64 = 100;

/// A new sign-in. The token is known only here and in the cookie.
#[derive(Debug)]
pub struct Session {
    pub user: User,
    pub token: SecretString,
}

pub(crate) fn start(tx: &mut Tx<'_>, person: Person) -> Session {
    let (token, now) = (secrets::token(tx.service.entropy(), ""), tx.now());
    tx.defer(sql!(
        "INSERT INTO sessions (token_hash, person_id, created_at, expires_at) VALUES ($1, $2, $3, $4)",
        Digest::of_token(&token),
        person.id,
        now,
        now + SESSION_LENGTH,
    ));
    Session { user: User { person, signed_in_at: now }, token }
}

/// `login` is an e-mail address or a child's username, in any case.
pub async fn sign_in(
    service: &Service,
    login: &str,
    password: &SecretString,
    from: IpAddr,
) -> Result<Session> {
    let login = login.trim().to_lowercase().replace('\0', "\u{fffd}");
    let throttles = [
        Throttle::new("sign in from", from, FAILURES_PER_ADDRESS_MAX, FAILURE_WINDOW),
        Throttle::new("sign in as", &login, FAILURES_PER_LOGIN_MAX, FAILURE_WINDOW),
    ];
    for throttle in &throttles {
        throttle.attempt(service).await?;
    }

    let query = sql!("SELECT * FROM people WHERE login = $1", login);
    let found = service
        .read()
        .await?
        .optional(query, |row| Ok((Person::from_row(row)?, row.get("password_hash")?)))
        .await?;
    let (person, hash) = found.unzip();
    let matches = secrets::password_matches(service, password, hash).await?;
    let Some(person) = person.filter(|_| matches) else {
        return Err(Error::invalid("password", "That e-mail and password do not match."));
    };

    let mut tx = service.begin().await?;
    for throttle in &throttles {
        throttle.forgive(&mut tx).await?;
    }
    let session = start(&mut tx, person);
    tx.commit().await?;
    Ok(session)
}

pub async fn authenticate(service: &Service, token: &SecretString) -> Result<User> {
    let query = sql!(
        "SELECT p.*, s.created_at AS signed_in_at FROM sessions s JOIN people p ON p.id = s.person_id
         WHERE s.token_hash = $1 AND s.expires_at > $2",
        Digest::of_token(token),
        service.now(),
    );
    service
        .look_up()
        .await?
        .optional(query, |row| {
            Ok(User { person: Person::from_row(row)?, signed_in_at: row.get("signed_in_at")? })
        })
        .await?
        .ok_or(Error::Unauthenticated)
}

pub async fn sign_out(service: &Service, token: &SecretString) -> Result<()> {
    let mut tx = service.begin().await?;
    tx.execute(sql!("DELETE FROM sessions WHERE token_hash = $1", Digest::of_token(token))).await?;
    tx.commit().await
}

pub(crate) async fn end_all(tx: &mut Tx<'_>, person: PersonId) -> Result<()> {
    tx.execute(sql!("DELETE FROM sessions WHERE person_id = $1", person)).await.map(drop)
}

/// Signs every other browser out.
pub async fn change_password(
    service: &Service,
    user: &User,
    current: &SecretString,
    new: &SecretString,
) -> Result<Session> {
    let throttle = Throttle::new("change password", user.id, FAILURES_PER_LOGIN_MAX, FAILURE_WINDOW);
    throttle.attempt(service).await?;
    let query = sql!("SELECT password_hash FROM people WHERE id = $1", user.id);
    let hash = service.read().await?.one(query, |row| row.optional("password_hash")).await?;
    if !secrets::password_matches(service, current, hash).await? {
        return Err(Error::invalid("current", "That is not your password."));
    }
    let hash = accounts::hash_new_password(service, new).await?;

    let mut tx = service.begin().await?;
    throttle.forgive(&mut tx).await?;
    accounts::set_password(&mut tx, user.id, &hash);
    end_all(&mut tx, user.id).await?;
    let session = start(&mut tx, user.person.clone());
    tx.commit().await?;
    Ok(session)
}
