//! One-time links that create the first admin, or a member of a partner's staff.

use std::net::IpAddr;

use billfold_domain::{
    id::{PartnerId, PersonId},
    partners::TeamRole,
    people::Role,
};
use jiff::SignedDuration;
use secrecy::SecretString;

use super::{
    Session, SignUp,
    accounts::{self, NewPerson},
    sessions,
};
use crate::{
    Admin, Result, Service, partners,
    secrets::{self, Digest},
    tx::Tx,
};

const LINK_LIFE: SignedDuration = SignedDuration::from_hours(7 * 24);

/// What a link will make its holder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Enrolment {
    Admin,
    Staff { partner_name: String },
}

/// With no `job`, the link makes an admin.
pub(crate) fn issue(
    tx: &mut Tx<'_>,
    job: Option<(PartnerId, TeamRole)>,
    invited_by: Option<PersonId>,
) -> SecretString {
    let (token, expires_at) = (secrets::token(tx.service.entropy(), ""), tx.now() + LINK_LIFE);
    let (role, (partner, team_role)) =
        (if job.is_some() { Role::PartnerStaff } else { Role::Admin }, job.unzip());
    tx.defer(sql!(
        "INSERT INTO enrolments (token_hash, role, partner_id, team_role, invited_by, expires_at) VALUES ($1, $2, $3, $4, $5, $6)",
        Digest::of_token(&token), role, partner, team_role, invited_by, expires_at,
    ));
    token
}

pub async fn has_admin(service: &Service) -> Result<bool> {
    Ok(super::count(&mut service.read().await?, Role::Admin).await? > 0)
}

/// A token that makes the first admin, unless there is one already.
pub async fn first_admin(service: &Service) -> Result<Option<SecretString>> {
    let mut tx = service.begin().await?;
    tx.lock_named(&first_admin_lock()).await?;
    if super::count(&mut tx, Role::Admin).await? > 0 {
        return Ok(None);
    }
    let token = issue(&mut tx, None, None);
    tx.commit().await?;
    Ok(Some(token))
}

fn first_admin_lock() -> Digest {
    Digest::of(&[b"first admin"])
}

/// A link that makes an owner, who can invite the rest of the team.
pub async fn invite_staff(service: &Service, _admin: &Admin, partner: PartnerId) -> Result<SecretString> {
    let mut tx = service.begin().await?;
    partners::get(&mut tx, partner).await?;
    let token = issue(&mut tx, Some((partner, TeamRole::Owner)), None);
    tx.commit().await?;
    Ok(token)
}

pub async fn describe(service: &Service, token: &SecretString) -> Result<Enrolment> {
    let mut conn = service.read().await?;
    let query = sql!(
        "SELECT * FROM enrolments WHERE token_hash = $1 AND expires_at > $2",
        Digest::of_token(token),
        service.now()
    );
    Ok(match conn.one(query, |row| row.optional("partner_id")).await? {
        Some(partner) => Enrolment::Staff { partner_name: partners::get(&mut conn, partner).await?.name },
        None => Enrolment::Admin,
    })
}

/// Uses the link up, makes the account and signs it in.
pub async fn redeem(
    service: &Service,
    token: &SecretString,
    sign_up: SignUp,
    from: IpAddr,
) -> Result<Session> {
    describe(service, token).await?;
    let person = NewPerson::from_sign_up(service, sign_up, from).await?;

    let mut tx = service.begin().await?;
    tx.lock_named(&first_admin_lock()).await?;
    let query = sql!("DELETE FROM enrolments WHERE token_hash = $1 RETURNING *", Digest::of_token(token));
    let (role, job) = tx
        .one(query, |row| Ok((row.get("role")?, row.optional("partner_id")?.zip(row.optional("team_role")?))))
        .await?;
    if role == Role::Admin {
        // Every start printed a link of its own.
        tx.execute(sql!("DELETE FROM enrolments WHERE role = $1", role)).await?;
    }
    let person = accounts::insert(&mut tx, NewPerson { role, job, ..person }).await?;
    let session = sessions::start(&mut tx, person);
    tx.commit().await?;
    Ok(session)
}
