//! Closing a wallet. Amounts, dates and ids stay, so the ledger is untouched. All that says who it was goes.

use billfold_domain::{
    bonds::Kind,
    devices::Backing,
    id::{CustomerId, PersonId},
};
use jiff::Timestamp;

use crate::{
    Consumer, Error, Result, Service,
    audit::Act,
    bonds, connections,
    db::Conn,
    devices::{self, DeviceView},
    disputes, payments, people, security,
};

/// Each takes the person's id. They are here, and not with their tables, so that one list shows all that is erased.
const ERASURE: &[&str] = &[
    "UPDATE people SET name = 'Closed wallet', search_text = '', login = NULL, password_hash = NULL,
         email_verified = 0, handle = NULL, zone = 'UTC', standing = 'closed' WHERE id = $1",
    "DELETE FROM addresses WHERE person_id = $1",
    "DELETE FROM mail WHERE person_id = $1",
    "DELETE FROM preferences WHERE person_id = $1",
    "DELETE FROM nicknames WHERE person_id = $1",
    "DELETE FROM public_links WHERE person_id = $1",
    "DELETE FROM list_members WHERE person_id = $1 OR list_id IN (SELECT id FROM lists WHERE person_id = $1)",
    "DELETE FROM list_items WHERE added_by = $1 AND is_private = 1",
    "UPDATE list_items SET added_by = NULL WHERE added_by = $1",
    "DELETE FROM list_items WHERE list_id IN (SELECT id FROM lists WHERE person_id = $1)",
    "DELETE FROM lists WHERE person_id = $1",
    "DELETE FROM suggestion_feedback WHERE person_id = $1",
    "DELETE FROM favourites WHERE person_id = $1",
    "DELETE FROM gift_addresses WHERE person_id = $1",
    "DELETE FROM gift_claims WHERE $1 IN (recipient_id, giver_id)",
    "DELETE FROM cart_lines WHERE person_id = $1",
    "DELETE FROM check_ins WHERE person_id = $1",
    "DELETE FROM offer_subscribers WHERE person_id = $1",
    "DELETE FROM coupons WHERE person_id = $1",
    "DELETE FROM redemptions WHERE person_id = $1",
    "DELETE FROM swaps WHERE $1 IN (asker_id, other_id)",
    "DELETE FROM watches WHERE person_id = $1",
    "UPDATE orders SET lines = '[]', shipping = NULL, disclosed = NULL, note = NULL WHERE person_id = $1",
    "UPDATE orders SET shipping = NULL, note = NULL WHERE gift_for = $1",
    "DELETE FROM permissions WHERE owner = $1",
    "DELETE FROM access_log WHERE person_id = $1",
    "DELETE FROM entitlements WHERE person_id = $1",
    "DELETE FROM bulletins WHERE person_id = $1",
    "DELETE FROM card_enrolments WHERE person_id = $1",
    "DELETE FROM balance_transfers WHERE person_id = $1",
    "DELETE FROM detail_versions WHERE person_id = $1",
    "DELETE FROM relay_rules WHERE person_id = $1",
    "DELETE FROM relays WHERE person_id = $1",
    "DELETE FROM linked_wallets WHERE person_id = $1",
    "DELETE FROM add_on_ratings WHERE person_id = $1",
    "DELETE FROM add_on_requests WHERE person_id = $1",
    "DELETE FROM notices WHERE person_id = $1",
    "DELETE FROM notice_choices WHERE person_id = $1",
    "DELETE FROM approvals WHERE approver_id = $1",
    "DELETE FROM rules WHERE owner_id = $1",
    "DELETE FROM waivers WHERE payer_id = $1",
    "DELETE FROM checkout_guests WHERE person_id = $1",
    "UPDATE checkouts SET attempt = NULL WHERE id IN (SELECT checkout_id FROM payments WHERE payer_id = $1)",
    "DELETE FROM device_pictures WHERE device_id IN (SELECT id FROM devices WHERE owner_id = $1)",
    "DELETE FROM sold_products WHERE receipt_id IN (SELECT id FROM receipts WHERE person_id = $1)",
    "DELETE FROM receipts WHERE person_id = $1",
    "DELETE FROM file_parts WHERE person_id = $1",
    "DELETE FROM imports WHERE person_id = $1",
    "DELETE FROM import_choices WHERE person_id = $1",
    "DELETE FROM statement_rows WHERE person_id = $1",
    "DELETE FROM repeated_rows WHERE person_id = $1",
    "DELETE FROM filings WHERE person_id = $1",
    "DELETE FROM item_marks WHERE person_id = $1",
    "DELETE FROM filing_rules WHERE person_id = $1",
    "DELETE FROM custom_labels WHERE person_id = $1",
    "UPDATE reallocations SET item = '' WHERE person_id = $1",
    "UPDATE cards SET name = 'Closed', number = NULL WHERE person_id = $1",
    "UPDATE card_tokens SET label = '' WHERE person_id = $1",
    "UPDATE card_messages SET merchant_name = '', body = NULL WHERE person_id = $1",
    "DELETE FROM card_setups WHERE owner_id = $1",
    "DELETE FROM top_ups WHERE owner_id = $1",
    "DELETE FROM autopays WHERE person_id = $1",
    "DELETE FROM bills WHERE person_id = $1 AND partner_id IS NULL",
    "DELETE FROM payees WHERE $1 IN (owner_id, person_id)",
    "DELETE FROM money_requests WHERE $1 IN (asker_id, payer_id)",
    "UPDATE devices SET name = 'Closed', card = NULL, card_token = NULL, picture_id = NULL, backing = NULL,
         removed = 1 WHERE owner_id = $1",
    "UPDATE payments SET payee_name = 'Nobody'
     WHERE payer_id = $1 AND merchant_id IS NULL AND recipient_id IS NULL",
    "UPDATE fundings SET note = '', card_token = NULL WHERE owner_id = $1",
    "UPDATE fundings SET status = 'rejected' WHERE owner_id = $1 AND status = 'proposed'",
    "UPDATE payments SET description = NULL, own_note = NULL, items = '[]', shipping = NULL
     WHERE payer_id = $1",
    "UPDATE payments SET payee_name = 'Closed wallet' WHERE recipient_id = $1",
    "DELETE FROM payment_words WHERE payer_id = $1
         OR payer_id IN (SELECT payer_id FROM payments WHERE recipient_id = $1)",
    "UPDATE disputes SET reason = '', reply = NULL, ruling = NULL WHERE person_id = $1",
    "UPDATE flags SET status = 'closed' WHERE person_id = $1",
    "UPDATE bonds SET invitee_name = '', invitee_email = NULL WHERE $1 IN (grantor_id, member_id)",
];

async fn find_obstacles(conn: &mut Conn, me: PersonId, now: Timestamp) -> Result<Vec<&'static str>> {
    let owned = devices::owned_views(conn, me).await?;
    let holds_money = |device: &DeviceView| match device.backing {
        Backing::Credit(_) => device.owed().is_some_and(|owed| owed.minor < 0),
        Backing::Points { .. } => false,
        _ => device.available().is_some_and(|available| available.minor > 0),
    };
    let is_a_child = bonds::active(conn, me, now)
        .await?
        .iter()
        .any(|bond| bond.grant.kind == Kind::Family && bond.member == Some(me));
    let is_topping_up = crate::funding::any_pending(conn, me).await?;
    let obstacles = [
        (
            owned.iter().any(|device| device.owed().is_some_and(|owed| owed.minor > 0)),
            "A credit line is not paid off yet.",
        ),
        (
            owned.iter().any(|device| device.available().is_some_and(|left| left.minor < 0)),
            "A device is overdrawn.",
        ),
        (owned.iter().any(holds_money), "A device still holds money. Spend it, send it or have it paid out."),
        (
            payments::any_open(conn, me).await?
                || owned.iter().any(|device| device.held().is_some_and(|held| held.minor > 0)),
            "A payment is still on hold.",
        ),
        (
            disputes::raised_by(conn, me).await?.iter().any(disputes::Dispute::is_undecided),
            "A dispute or a refund request is still open.",
        ),
        (is_topping_up, "Money from a card is still on its way."),
        (
            !crate::balance_transfers::unfinished(conn, me).await?.is_empty(),
            "A balance transfer is not finished.",
        ),
        (is_a_child, "You have a parent here. Leave that bond first."),
        (
            people::get(conn, me).await?.standing != billfold_domain::people::Standing::Active,
            "This service has frozen the wallet.",
        ),
    ];
    Ok(obstacles.into_iter().filter(|obstacle| obstacle.0).map(|obstacle| obstacle.1).collect())
}

/// What must be settled before the wallet can close.
pub async fn obstacles(service: &Service, me: &Consumer) -> Result<Vec<&'static str>> {
    find_obstacles(&mut service.read().await?, me.id, service.now()).await
}

/// Ends its bonds, connections and subscriptions, and erases it. This cannot be undone.
pub async fn close(service: &Service, me: &Consumer) -> Result<()> {
    me.assurance.require_fresh()?;
    let (mut tx, now) = (service.begin().await?, service.now());
    let ending = bonds::lock_all(&mut tx, me.id).await?;
    let owned: Vec<_> = devices::owned_by(&mut tx, me.id).await?.iter().map(|device| device.id).collect();
    tx.lock(&[], &owned).await?;
    if let Some(&obstacle) = find_obstacles(&mut tx, me.id, now).await?.first() {
        return Err(Error::conflict(obstacle));
    }
    for device in devices::owned_by(&mut tx, me.id).await? {
        devices::retire(&mut tx, &device).await?;
    }
    Box::pin(crate::issuing::cancel_all(&mut tx, me.id)).await?;
    Box::pin(bonds::end_all(&mut tx, me.id, ending)).await?;
    Box::pin(connections::revoke_all(&mut tx, me)).await?;

    security::forget(&mut tx, me.id).await?;
    for &statement in ERASURE {
        tx.execute(sql!(statement, me.id)).await?;
    }
    // These are keyed by something other than the person.
    for customer in tx
        .all(sql!("SELECT id FROM connections WHERE person_id = $1", me.id), |row| {
            row.get::<CustomerId>("id")
        })
        .await?
    {
        tx.execute(sql!("DELETE FROM idempotency_keys WHERE answer LIKE $1", format!("%{customer}%")))
            .await?;
    }
    tx.execute(sql!("DELETE FROM mail WHERE recipient = $1 ", me.login)).await?;
    tx.execute(sql!("UPDATE audit_log SET origin = NULL WHERE subject = $1", me.id.to_string())).await?;
    tx.audit(me, Act::ClosedWallet, me.id);
    tx.commit().await
}
