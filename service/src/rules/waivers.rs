//! "Allow it once": an owner's rules stand aside for the next payment to one payee, up to one amount.

use billfold_domain::{
    id::{PersonId, RawId},
    money::Money,
};
use jiff::SignedDuration;

use crate::{Result, db::Conn, tx::Tx};

const GOOD_FOR: SignedDuration = SignedDuration::from_hours(24);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Waiver {
    id: RawId,
    pub(crate) owner: PersonId,
}

pub(crate) fn grant(tx: &mut Tx<'_>, owner: PersonId, payer: PersonId, payee: RawId, up_to: Money) {
    let (id, expires_at): (RawId, _) = (tx.new_id(), tx.now() + GOOD_FOR);
    tx.defer(sql!(
        "INSERT INTO waivers (payer_id, id, owner_id, payee, amount, currency, expires_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7)",
        payer,
        id,
        owner,
        payee,
        up_to.minor,
        up_to.currency,
        expires_at,
    ));
}

/// At most one for each owner: the smallest that covers the amount.
pub(crate) async fn covering(
    tx: &mut Tx<'_>,
    payer: PersonId,
    payee: RawId,
    amount: Money,
) -> Result<Vec<Waiver>> {
    let query = sql!(
        "SELECT id, owner_id FROM waivers
         WHERE payer_id = $1 AND payee = $2 AND amount >= $3 AND currency = $4 AND expires_at > $5
         ORDER BY owner_id, amount",
        payer,
        payee,
        amount.minor,
        amount.currency,
        tx.now(),
    );
    let mut waivers =
        tx.all(query, |row| Ok(Waiver { id: row.get("id")?, owner: row.get("owner_id")? })).await?;
    waivers.dedup_by_key(|waiver| waiver.owner);
    Ok(waivers)
}

pub(crate) async fn use_up(conn: &mut Conn, payer: PersonId, waiver: Waiver) -> Result<()> {
    conn.execute(sql!("DELETE FROM waivers WHERE payer_id = $1 AND id = $2", payer, waiver.id))
        .await
        .map(drop)
}

pub(crate) async fn withdraw(conn: &mut Conn, owner: PersonId, payer: PersonId) -> Result<()> {
    conn.execute(sql!("DELETE FROM waivers WHERE payer_id = $1 AND owner_id = $2", payer, owner))
        .await
        .map(drop)
}

pub(crate) async fn sweep(tx: &mut Tx<'_>) -> Result<()> {
    let now = tx.now();
    tx.execute(sql!("DELETE FROM waivers WHERE expires_at <= $1", now)).await.map(drop)
}
